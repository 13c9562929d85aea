"""The hunt covers every type, its judges can fail, and its quick part finds nothing."""

import re
import subprocess
import sys
from functools import partial

import pytest
from budgets import check_network, watch_scalar, watch_volume
from composer import compose, other_pose
from pose import POSES, UPRIGHT, Pose
from solid import FIRST_SEED, TURNS, compose_solid
from symmetry import check_symmetry, in_pose

from program import ROOT, chyle

# Seeds with no finding, among which are loads on edges, pulses, dye, held solutes and networks.
QUICK = "20005 20008 20009 20012 20014 20023 20030 20031 20037"
# The audit, the default solver, one that reads along x alone, and those that know of no place.
NOT_IN_3D = {"scalar_budget", "fft_projection", "scalar_spread", "lumped", "network_view"}
NOT_IN_3D |= {"part_gauges", "statistics", "steady_cycle"}
AUDITS = {"scalar_budget"}  # budgets.py adds these


def types_in(config):
    tables = [table for table in config.values() if isinstance(table, dict)]
    members = [*tables, *(member for table in tables for member in table.values())]
    return {member.get("type") for member in members if isinstance(member, dict)}


def test_every_type_is_in_the_hunt():
    installed = set(re.findall(r"^  (\w+) ", chyle("plugins").stdout, re.MULTILINE))
    hunted = set().union(*(types_in(compose(seed, UPRIGHT).config) for seed in range(1000)))
    assert len(installed) > 80
    assert installed - hunted == AUDITS


def test_every_type_with_a_place_is_in_the_hunt_in_3d():
    listed = re.findall(r"^  (\w+) +(\w+)", chyle("plugins", "--3d").stdout, re.MULTILINE)
    installed = {name for name, kind in listed if kind not in ("part", "network", "coupling")}
    scenes = (compose_solid(FIRST_SEED + n, TURNS[0]) for n in range(300))
    assert installed - set().union(*(types_in(scene.config) for scene in scenes)) == NOT_IN_3D


@pytest.mark.parametrize("first", [0, 50, 100])
def test_the_scenes_are_valid(tmp_path, first):
    for seed in range(first, first + 50):
        chyle("check", compose(seed, other_pose(seed)).write(tmp_path / str(seed)), "--strict")


def test_the_quick_part_finds_nothing(tmp_path):
    command = [sys.executable, ROOT / "tests/hunt/run", *QUICK.split(), "--out", tmp_path]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_the_poses_differ():
    assert len({tuple(pose.place(0.25, 0.125)) for pose in [UPRIGHT, *POSES]}) == 8


def test_an_arrow_must_turn_with_the_box():
    entry = {"verdict": "agrees", "doubts": [], "size": 2.0}
    turned = partial(in_pose, pose=Pose(mirror_x=True, swap=True))
    for value, findings in ((-2.0, 0), (2.0, 1), (-1.9, 1)):
        posed = {"body_1.v": entry | {"value": value}}
        assert len(list(check_symmetry({"body_1.u": 2.0}, posed, turned))) == findings


def test_budgets_that_do_not_close_are_findings():
    scenes = (compose(seed, UPRIGHT) for seed in range(100))
    scene = next(one for one in scenes if one.flat and "source" not in one.config)
    volume, scalar = watch_volume(scene), watch_scalar(scene, "dye")

    class Ones(dict):
        def __missing__(self, name):
            return 2.0 if name.endswith("passed_2") else 1.0

    assert [fault.split(":")[0] for _, fault in volume(Ones())] == ["volume"]
    assert [fault.split(":")[0] for _, fault in scalar(Ones())] == ["scalar", "scalar"]
    assert list(check_network({"part_gauges_1.imbalance": 1e-15, "part_gauges_1.passed": [1e-11]}))
