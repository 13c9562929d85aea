"""chyle converge --methods names what moves, and leaves the rest alone."""

import math

import pytest

from program import chyle
from studies import converge, convergence

# A wave of shear decays as exp(-4 pi^2 nu t).
WAVE = """units = "SI"
domain = { size = [1, 1], cells = [32, 32] }
fluid = { density = 1, viscosity = 0.02 }
time = { type = "euler", end = 1 }
source.start = { type = "initial_velocity", velocity = ["sin(2 * pi * y)", 0] }
diagnostic.crest = { type = "probes", at = [[0.5, 0.25]] }
diagnostic.mean = { type = "mean_velocity" }
"""
# A gap of four cells, which each kernel narrows in its own way.
SLIT = """units = "SI"
domain = { size = [1, 1], cells = [24, 24], bottom = "wall", top = "wall" }
fluid = { density = 1, viscosity = 1 }
time = { type = "bdf2", end = 0.5 }
structure.wall = { type = "parametric_curve", position = [0.5, "0.8 * s"] }
force.hold = { type = "tether", on = "wall", stiffness = 1e5 }
source.push = { type = "body_force", force = [1, 0] }
diagnostic.through = { type = "flow_rate", across = [[0, 0], [0, 1]] }
"""


def opinion(tmp_path, text, *settings, **options):
    (tmp_path / "config.toml").write_text(text)
    done = converge(
        tmp_path / "config.toml", tmp_path / "out", *settings, flags=["--methods"], **options
    )
    return convergence(tmp_path / "out"), done.stdout


def test_a_sound_run_agrees_and_its_zeros_are_left_alone(tmp_path):
    found, _ = opinion(tmp_path, WAVE)
    crest = found["results"]["crest"]["u_1"]
    assert crest["value"] == pytest.approx(math.exp(-0.08 * math.pi**2), rel=0.02)
    assert crest["verdict"] == "agrees" and crest["methods_agree"]
    assert set(crest["methods"]) == {"stepper", "half_step", "kernel", "output_times"}
    assert len(set(crest["methods"].values())) > 2  # the runs do differ
    assert found["results"]["mean"]["u"]["verdict"] == "rounding"
    assert found["format"] == 2
    assert "crest" in (tmp_path / "out" / "report.html").read_text()


def test_a_long_step_is_named(tmp_path):
    long = ["fluid.viscosity=0.06", "time.step=0.05", "output.every=0.25"]
    found, printed = opinion(tmp_path, WAVE, *long)
    crest = found["results"]["crest"]["u_1"]
    assert {"stepper", "half_step"} <= set(crest["moved_by"])
    assert "kernel" not in crest["moved_by"] and not crest["methods_agree"]
    assert "crest.u_1" in printed


def test_a_narrow_gap_is_moved_by_the_kernel_alone(tmp_path):
    found, _ = opinion(tmp_path, SLIT)
    assert found["results"]["through"]["flow"]["moved_by"] == ["kernel"]


def test_single_precision_is_tried_in_double(tmp_path):
    found, _ = opinion(tmp_path, WAVE, "fluid.precision=single")
    crest = found["results"]["crest"]["u_1"]
    assert 0 < crest["moves"]["double_precision"] < 1e-3
    assert found["results"]["mean"]["u"]["methods_agree"]


def test_grids_leave_a_zero_alone_too(tmp_path):
    (tmp_path / "config.toml").write_text(WAVE)
    converge(tmp_path / "config.toml", tmp_path / "out", "time.end=0.1")
    assert convergence(tmp_path / "out")["results"]["mean"]["u"]["verdict"] == "unchanged"


def test_levels_make_no_sense_with_methods(tmp_path):
    (tmp_path / "config.toml").write_text(WAVE)
    done = chyle("converge", tmp_path / "config.toml", "--methods", "--levels", "4", status=2)
    assert "--levels" in done.stderr


def test_python_gives_the_same(tmp_path):
    import chyle as package

    found, _ = opinion(tmp_path, WAVE)
    table = package.converge(tmp_path / "config.toml", methods=True, out=tmp_path / "again")
    assert (
        table.loc["crest.u_1", "stepper"] == found["results"]["crest"]["u_1"]["methods"]["stepper"]
    )
    assert table.loc["crest.u_1", "methods_agree"]
