"""Rigid bodies that move in 3D."""

import math

import pytest
from solid import box, results_of, written

from program import CONFIGS, chyle, results, run

RADII = [0.25, 0.2, 0.15]
VOLUME = 4 / 3 * math.pi * math.prod(RADII)


def body(stepper="midpoint", **law):
    config = box((20, 20, 20), end=0.2, step=0.004)
    config["time"]["type"] = stepper
    config["structure"] = {"b": {"type": "ellipsoid", "centre": [0.5] * 3, "semi_axes": RADII}}
    config["force"] = {"b": {"type": "rigid_body", "on": "b", **law}}
    config["diagnostic"] = {"b": {"type": "body_motion", "on": "b"}, "m": {"type": "mean_velocity"}}
    return config


@pytest.mark.parametrize("density", [0.5, 1.2, 100])
@pytest.mark.parametrize("stepper", ["euler", "midpoint", "bdf2"])
def test_the_body_and_the_fluid_gain_the_impulse_of_its_weight(stepper, density, tmp_path):
    gravity = [1, -2, 0.5]
    found = results_of(tmp_path, body(stepper, density=density, gravity=gravity))
    excess = (density - 1) * VOLUME
    for name, pull in zip("uvw", gravity):
        gained = found[f"m.{name}"] + excess * found[f"b.{name}"]
        assert gained == pytest.approx(excess * pull * 0.2, 0.02)
    assert found["b.deformation"] == pytest.approx(0.25, 1e-9)


def test_mirrors_give_the_whole_box_s_fall(tmp_path):
    config = body(density=3, gravity=[2, 0, 0])
    whole = results_of(tmp_path / "whole", config)
    part = results_of(tmp_path / "part", config, "domain.mirror=true", "domain.mirror_z=true")
    assert (part["b.u"], part["m.u"]) == pytest.approx((whole["b.u"], whole["m.u"]), 1e-3)


def test_the_pressure_inside_a_body_does_not_set_the_level(tmp_path):
    config = body("euler")
    config["force"] = {"b": {"type": "rigid", "on": "b"}}
    # It is a gradient, which raises the pressure well inside the body and moves nothing.
    bump = "100 * exp(-((x - 0.5)^2 + (y - 0.5)^2 + (z - 0.5)^2)^2 / 0.15^4)"
    slope = "-4 / 0.15^4 * ((x - 0.5)^2 + (y - 0.5)^2 + (z - 0.5)^2)"
    config["source"] = {"s": {"type": "body_force"}}
    config["source"]["s"]["force"] = [f"{bump} * {slope} * ({axis} - 0.5)" for axis in "xyz"]
    config["structure"]["b"]["semi_axes"] = [0.18] * 3
    config["diagnostic"] = {"p": {"type": "probes", "at": [0.05, 0.05, 0.05]}}
    whole_box = 100 * math.pi * math.gamma(0.75) * 0.15**3  # Pa: the bump's mean
    assert abs(results_of(tmp_path, config)["p.p_1"]) < 0.7 * whole_box


def test_formulas_move_and_turn_it(tmp_path):
    found = results_of(tmp_path, body(displacement=[0, "t^2", "0.5 * t"], angle="2 * t"))
    assert [found[f"b.{name}"] for name in ("y", "z", "tilt")] == pytest.approx([0.54, 0.6, 0.4])
    assert found["m.w"] > 0.5 * VOLUME


def test_a_tether_s_spring_bears_its_weight(tmp_path):
    config = body("bdf2", density=2, gravity=[0, 0, -1], free=["z"])
    config["domain"] |= {"back": "wall", "front": "wall"}
    config["time"] |= {"step": 0.02, "end": 3}
    config["force"]["hold"] = {"type": "tether", "on": "b", "per_area": 4}
    config["diagnostic"]["a"] = {"type": "enclosed_area", "on": "b"}
    found = results_of(tmp_path, config)
    assert 0.5 - found["b.z"] == pytest.approx(VOLUME / (4 * found["a.area"]), 0.01)


def test_a_spheroid_turns_as_jeffery_s_does(tmp_path):
    found = run(CONFIGS / "verification/spheroid.toml", tmp_path)
    late = found["body.tilt"] / 0.2  # s: along x it turns at 1 / (r^2 + 1)
    assert abs(late) < 0.03 * 3.927


def test_a_tumbling_body_resumes_to_the_same_bits(tmp_path):
    config = body(density=0.6, gravity=[1, 2, 3]) | {"output": {"every": 0.02}}
    swirl = ["sin(2*pi * y)", "sin(2*pi * z)", 0]
    config["source"] = {"start": {"type": "initial_velocity", "velocity": swirl}}
    whole = results_of(tmp_path / "whole", config)
    results_of(tmp_path / "halves", config, "time.end=0.1 s")
    chyle("resume", tmp_path / "halves/run", "--set", "time.end=0.2 s")
    assert results(tmp_path / "halves/run") == whole
    assert abs(whole["b.tilt"]) > 0.1


@pytest.mark.parametrize(
    "law, words",
    [
        ({"density": 2, "gravity": [0, 1, 0]}, "out of its mirror"),
        ({"angle": "1 * t", "free": ["angle"], "about": [0, 1, 0]}, "which `angle` gives"),
        ({"gravity": [1, 0, 0]}, "Give `density`"),
    ],
)
def test_a_motion_that_cannot_be_is_refused(law, words, tmp_path):
    config = written(tmp_path, body(**law))
    assert words in chyle("check", config, "--set", "domain.mirror=true", status=2).stderr
