"""Rigid bodies that move."""

import math

import numpy as np
import pytest
from plugins.box import measure, refusal, written
from pytest import approx

from program import CONFIGS, chyle, overrides, results, run, series

DISC = {
    "structure.disc": "ellipse, centre = [1, 0.5], semi_axes = [0.15, 0.15]",
    "diagnostic.disc": 'body, on = "disc"',
}
FINE = ["domain.cells=[64, 32]"]
STEPPERS = ["midpoint", "euler", "bdf2"]
VOLUME = math.pi * 0.15**2 * 0.5


def body(settings):
    return {**DISC, "force.body": f'rigid_body, on = "disc", {settings}'}


def test_a_settling_disc_has_faxens_drag(tmp_path):
    config = CONFIGS / "verification" / "settling_disc.toml"
    assert run(config, tmp_path, "cells=48", "time.end=0.1 s")["disc.drag"] == approx(
        16.53, rel=0.02
    )


@pytest.mark.parametrize("stepper", STEPPERS)
@pytest.mark.parametrize("ratio", [0.5, 1.5, 100])
def test_a_disc_starts_to_fall_with_its_added_mass(tmp_path, stepper, ratio):
    """The box is periodic, so its fluid is pushed too, and the sum of the momenta is exact."""
    tables = body(f"density = {4 * ratio}, gravity = [1, 0]")
    tables["diagnostic.mean"] = "mean_velocity"
    settings = ["fluid.viscosity=1e-3", "time.step=0.002", "time.end=0.2", f"time.type={stepper}"]
    found = measure(tmp_path, tables, *FINE, *settings)
    excess = 4 * (ratio - 1) * VOLUME
    assert 4 * found["mean.u"] + excess * found["disc.u"] == approx(excess * 0.2, rel=0.02)
    # A grid of ten cells across makes the disc's added mass about half as much again.
    slip = found["disc.u"] / 0.2
    assert min(1, (ratio - 1) / (ratio + 0.9)) >= slip >= (ratio - 1) / (ratio + 2) or ratio < 1
    assert (ratio - 1) / (ratio + 2) >= slip >= (ratio - 1) / (ratio + 0.9) or ratio > 1
    changes = np.diff(series(tmp_path / "run", "disc")["u"][10:])
    assert (changes * (ratio - 1) > 0).all()


@pytest.mark.parametrize("stepper", STEPPERS)
def test_a_heavy_disc_swings_on_its_springs(tmp_path, stepper):
    mass = 4000 * VOLUME
    springs = f"stiffness = [{mass * 100}, 0], gravity = [1, 0], density = 4000"
    settings = ["time.step=0.002", f"time.end={math.pi / 10}", "fluid.viscosity=1e-3"]
    found = measure(tmp_path, body(springs), *settings, f"time.type={stepper}")
    assert found["disc.x"] - 1 == approx(0.02, rel=0.02)


def test_a_hinged_body_swings_as_a_pendulum(tmp_path):
    hinge = 'free = ["angle"], pivot = [1.02, 0.8], density = 4000, gravity = [0, -10]'
    length = math.hypot(0.02, 0.3)
    half_period = math.pi * math.sqrt((length**2 + 0.15**2 / 2) / (10 * length))
    settings = ["time.step=0.002", f"time.end={half_period}", "fluid.viscosity=1e-3"]
    assert measure(tmp_path, body(hinge), *settings)["disc.x"] - 1 == approx(0.04, rel=0.02)


def test_a_turning_disc_feels_couettes_torque(tmp_path):
    tables = {
        **body('displacement = [0, 0], angle = "0.01 * t"'),
        "structure.cup": "ellipse, centre = [1, 0.5], semi_axes = [0.4, 0.4]",
        "force.cup": 'rigid, on = "cup"',
        "diagnostic.load": 'fluid_force, on = "disc"',
    }
    found = measure(tmp_path, tables, *FINE, "time.type=euler", "time.step=1", "time.end=30")
    torque = 4 * math.pi * 0.1 * 0.01 * 0.5 / (0.15**-2 - 0.4**-2)
    assert found["disc.angle"] == approx(0.3)
    assert found["load.torque"] == approx(-torque, rel=0.03)


@pytest.mark.parametrize("stepper", STEPPERS)
def test_other_laws_move_a_free_body(tmp_path, stepper):
    tables = {
        **body('free = ["x", "y", "angle"]'),
        "force.lead": 'moving_tether, on = "disc", stiffness = 20, target = ["x + 0.1", "y"]',
    }
    found = measure(
        tmp_path,
        tables,
        "time.step=0.02",
        "time.end=8",
        f"time.type={stepper}",
        "domain.bottom=wall",
        "domain.top=wall",
    )
    assert found["disc.x"] == approx(1.1, abs=0.002)
    assert found["disc.deformation"] < 1e-9


def test_a_sphere_settles_along_a_tube_with_habermans_drag(tmp_path):
    tables = {
        **body("density = 8, gravity = [1, 0]"),
        "diagnostic.drag": 'stokes_drag, on = "disc"',
    }
    walls = [f"domain.{side}=wall" for side in ("left", "right", "bottom", "top")]
    settings = ["domain.axisymmetric=true", "domain.depth=false", "domain.cells=[128, 64]"]
    settings += ["fluid.viscosity=10", "time.type=euler", "time.step=0.1", "time.end=1"]
    found = measure(tmp_path, tables, *walls, *settings)
    assert found["drag.drag"] / (6 * math.pi * 0.15) == approx(2.37, rel=0.02)
    weight = 4 * 4 / 3 * math.pi * 0.15**3
    assert found["drag.drag"] * 10 * found["disc.u"] == approx(weight, rel=0.01)


@pytest.mark.parametrize("stepper", STEPPERS)
def test_all_kinds_of_body_resume_to_the_same_bits(tmp_path, stepper):
    config = CONFIGS.parent / "tests" / "sdk" / "cases" / "bodies.toml"
    settings = [f"time.type={stepper}", "output.every=0.05"]
    run(config, tmp_path / "halves", *settings, "time.end=0.1")
    chyle("resume", tmp_path / "halves", "--set=time.end=0.2")
    run(config, tmp_path / "whole", *settings, "time.end=0.2")
    assert results(tmp_path / "halves") == results(tmp_path / "whole")


@pytest.mark.parametrize(
    "settings, words",
    [
        ('displacement = ["1 + t", 0]', "must be 0 at the start"),
        ('angle = "t", free = ["angle"]', "which `angle` gives"),
        ("gravity = [0, -1]", "Give `density`"),
        ('free = ["z"]', "cannot be 'z'"),
    ],
)
def test_what_makes_no_sense_is_refused(tmp_path, settings, words):
    assert words in refusal(tmp_path, body(settings))


def test_a_mirrored_body_may_not_leave_the_midline(tmp_path):
    flags = overrides(["domain.mirror=true"])
    assert "off the midline" in refusal(tmp_path, body('angle = "t"'), *flags)
    chyle("check", written(tmp_path, body('displacement = ["t", 0]')), *flags)
