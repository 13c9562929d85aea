"""The list of types, and their former names."""

import re

import pytest
from program import FAST, chyle, run


def test_every_type_has_a_job_and_those_for_imports_come_last():
    jobs = dict(block.split("\n", 1) for block in chyle("plugins").stdout.split("\n\n")[1:-1])
    assert "Other" not in jobs
    assert list(jobs)[-1].startswith("Imported") and "  beam_table " in list(jobs.values())[-1]
    assert re.match(
        r"  angle_bending +force .*\n +Prefer it .*\n  linear_bending ", jobs["Bending"]
    )


@pytest.mark.parametrize(
    "former, name",
    [
        ("bending", "linear_bending"),
        ("body", "body_motion"),
        ("capsule", "closed_vessel"),
        ("gravity", "lumen_weight"),
        ("muscle", "midline_muscle"),
    ],
)
def test_a_former_name_is_explained(former, name):
    assert chyle("plugins", former).stdout.startswith(f"{name}, a ")


def test_former_names_give_the_same_results(tmp_path):
    short = ["lymphangions=1", "time.end=0.3 s"]
    former = ["structure.vessel.type=capsule", "force.muscle.type=muscle"]
    assert run(FAST, tmp_path / "old", *short, *former) == run(FAST, tmp_path / "new", *short)
