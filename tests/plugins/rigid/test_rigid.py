"""A rigid obstacle, against flows with known answers."""

import math

import numpy as np
import pytest
from plugins.box import measure, refusal, written
from pytest import approx

from program import CONFIGS, chyle, overrides, run, series

ARRAY = CONFIGS / "verification" / "rigid_array.toml"
STEPPERS = {
    "euler": [],
    "midpoint": ["time.type=midpoint", "time.step=auto"],
    "bdf2": ["time.type=bdf2", "time.step=auto"],
}
DISC = {
    "structure.disc": "ellipse, centre = [0.8, 0.5], semi_axes = [0.25, 0.2]",
    "force.hold": 'rigid, on = "disc"',
    "diagnostic.disc": 'fluid_force, on = "disc"',
}


def drag_error(folder, *settings):
    found = run(ARRAY, folder, "output.fields=false", *settings)
    return found["cylinder.drag"] / found["mean.u"] / 24.83 - 1


def test_the_drag_of_an_array_is_right_on_a_coarse_grid(tmp_path):
    coarse, fine = (drag_error(tmp_path / str(cells), f"cells={cells}") for cells in (32, 64))
    assert abs(coarse) < 0.005 and abs(fine) < 0.002


@pytest.mark.parametrize("stepper", STEPPERS)
@pytest.mark.parametrize("precision", ["single", "double"])
def test_with_any_stepper_the_force_rises_without_ringing(tmp_path, stepper, precision):
    error = drag_error(tmp_path, "cells=32", f"fluid.precision={precision}", *STEPPERS[stepper])
    assert abs(error) < 0.005
    drag = series(tmp_path, "cylinder")["drag"]
    rounding = 1e-4 if precision == "single" else 1e-5  # of a force that is a difference of flows
    assert np.diff(drag).min() > -rounding * drag[-1]
    assert drag[-1] == approx(0.1, rel=1e-4)  # all that the body force gives


@pytest.mark.parametrize("stepper", STEPPERS)
def test_after_a_sudden_start_the_force_only_falls(tmp_path, stepper):
    tables = {**DISC, "source.stream": "initial_velocity, velocity = [1, 0]"}
    found = measure(tmp_path, tables, "time.end=0.1 s", "output.every=2 ms", *STEPPERS[stepper])
    drag = np.array(series(tmp_path / "run", "disc")["drag"][4:])  # bdf2 recalls the first impulse
    assert drag.min() > 0 and np.diff(drag).max() < 0
    assert abs(found["disc.lift"]) < 1e-6 * found["disc.drag"]


@pytest.mark.parametrize("kernel", ["cosine", "peskin3", "peskin4", "peskin6", "composite_spline"])
@pytest.mark.parametrize("bottom", [0.125, 0.133])
def test_a_flat_wall_is_where_its_curve_is(tmp_path, kernel, bottom):
    """A wall that were a third of a cell off would change the flow by 4%."""
    tables = {
        "structure.floor": f'parametric_curve, position = ["2 * s", {bottom}], closed = true',
        "structure.roof": f'parametric_curve, position = ["2 * s", {bottom + 0.75}], closed = true',
        "force.hold": 'rigid, on = ["floor", "roof"]',
        "source.push": "body_force, force = [1, 0]",
        "diagnostic.flow": 'flow_rate, across = ["floor.start", "roof.start"]',
    }
    settings = ["domain.cells=[16, 64]", "time.type=euler", "time.step=0.5 s", "time.end=30 s"]
    found = measure(tmp_path, tables, *settings, f"coupling.type={kernel}")
    assert found["flow.flow"] == approx(0.5 * 0.75**3 / (12 * 0.1), rel=0.005)


def test_a_drum_bears_the_torque_on_the_fluid_within(tmp_path):
    stir = "exp(-((x - 1)^2 + (y - 0.5)^2) / 0.01)"
    tables = {
        "structure.drum": "ellipse, centre = [1, 0.5], semi_axes = [0.4, 0.4]",
        "force.hold": 'rigid, on = "drum"',
        "source.stir": f'body_force, force = ["(0.5 - y) * {stir}", "(x - 1) * {stir}"]',
        "diagnostic.drum": 'fluid_force, on = "drum"',
        "diagnostic.wall": 'wall_stress, on = "drum", side = "inside"',
    }
    settings = ["domain.cells=[96, 48]", "time.type=euler", "time.step=0.25 s", "time.end=25 s"]
    found = measure(tmp_path, tables, *settings)
    torque = 0.5 * math.pi * 0.01**2
    assert found["drum.torque"] == approx(torque, rel=0.003)
    assert found["wall.shear"] == approx(torque / (0.5 * 2 * math.pi * 0.4**2), rel=0.03)


def test_a_mirrored_run_reads_as_a_whole_one(tmp_path):
    clockwise = ["1 + 0.3 * sin(2 * pi * s)", "0.5 + 0.3 * cos(2 * pi * s)"]
    tables = {
        **DISC,
        "structure.disc": f"parametric_curve, closed = true, position = {clockwise}",
        "source.push": "body_force, force = [1, 0]",
        "diagnostic.mean": "mean_velocity",
    }
    settings = ["domain.cells=[64, 32]", "time.end=0.05 s"]
    whole = measure(tmp_path / "whole", tables, *settings)
    half = measure(tmp_path / "half", tables, *settings, "domain.mirror=true")
    assert half == approx(whole, rel=2e-3, abs=1e-4)


@pytest.mark.parametrize("stepper", STEPPERS)
def test_a_flag_pulls_on_the_point_that_holds_it(tmp_path, stepper):
    tables = {
        "structure.flag": 'parametric_curve, position = ["0.5 + 0.5 * s", 0.5]',
        "force.taut": 'tension, on = "flag", stiffness = 20',
        "force.pin": 'rigid, on = "flag.start"',
        "source.push": "body_force, force = [0.1, 0]",
        "diagnostic.flag": 'fluid_force, on = "flag"',
        "diagnostic.extent": "extent",
    }
    quick = ["fluid.density=0.04", "time.step=auto", "time.end=1.5 s", *STEPPERS[stepper][:1]]
    found = measure(tmp_path, tables, "time.type=euler", *quick)
    assert found["extent.x_min"] == 0.5 and found["extent.x_max"] > 1.0005
    assert found["flag.drag"] == approx(0.1, rel=0.01)


@pytest.mark.parametrize("stepper", STEPPERS)
def test_a_run_resumes_bit_for_bit(tmp_path, stepper):
    config = written(
        tmp_path, {**DISC, "source.push": 'body_force, force = ["40 * cos(9 * t)", 3]'}
    )
    settings = ["output.every=0.05 s", "output.fields=false", *STEPPERS[stepper]]
    run(config, tmp_path / "whole", *settings, "time.end=0.6 s")
    run(config, tmp_path / "parts", *settings, "time.end=0.3 s")
    chyle("resume", tmp_path / "parts", *overrides(["time.end=0.6 s"]))
    assert series(tmp_path / "parts", "disc") == series(tmp_path / "whole", "disc")


def test_points_cannot_be_held_twice(tmp_path):
    words = refusal(tmp_path, {**DISC, "force.again": 'rigid, on = "disc"'})
    assert "has points that force.hold holds already" in words


def test_a_body_of_a_few_cells_is_warned_of(tmp_path):
    speck = "ellipse, centre = [0.8, 0.5], semi_axes = [0.1, 0.1]"
    done = chyle("check", written(tmp_path, {**DISC, "structure.disc": speck}))
    assert "[small_body]" in done.stderr + done.stdout
