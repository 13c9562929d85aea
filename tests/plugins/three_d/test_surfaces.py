"""Membranes, shells and rigid surfaces whose answers are known."""

import math

import pytest
from solid import box, results_of, written

from program import CONFIGS, chyle, run, summary

KNOWN = CONFIGS / "verification"
CAPSULE = CONFIGS / "3d/capsule.toml"
BALL = {"type": "ellipsoid", "centre": [0.5, 0.5, 0.5], "semi_axes": [0.25] * 3}


def codes(folder):
    return {warning["code"] for warning in summary(folder)["warnings"]}


def test_a_drop_holds_laplace_s_pressure_and_its_volume(tmp_path):
    found = run(KNOWN / "drop.toml", tmp_path)
    assert found["jump.drop"] == pytest.approx(8, 0.005)
    assert abs(found["inside.change"]) < 0.02  # %


@pytest.mark.parametrize("law", ["neo_hookean", "skalak"])
def test_a_capsule_in_weak_shear_follows_the_theory_of_small_deformations(law, tmp_path):
    found = run(CAPSULE, tmp_path, "parameters.capillary=0.01", f"force.membrane.law={law}")
    assert found["capsule.deformation"] == pytest.approx(25 / 12 * 0.01, 0.1)
    assert found["capsule.tilt"] == pytest.approx(math.pi / 4, 0.06)


def test_a_capsule_in_strong_shear_is_near_the_published_range(tmp_path):
    found = run(CAPSULE, tmp_path)
    assert 0.382 * 0.97 < found["capsule.deformation"] < 0.392 * 1.03
    assert abs(found["inside.change"]) < 0.2 and not codes(tmp_path)


def test_a_clamped_plate_bends_as_kirchhoff_s_does(tmp_path):
    found = run(KNOWN / "plate.toml", tmp_path, "parameters.cells=24")
    assert found["middle.dy"] == pytest.approx(0.00126532, 0.015)


def test_a_tube_collapses_by_the_ring_s_law(tmp_path):
    found = run(CONFIGS / "3d/collapsing_tube.toml", tmp_path)
    assert 1 + found["wall.change"] / 100 == pytest.approx(0.5664, 0.03)


def test_a_red_cell_has_evans_and_fung_s_area_volume_and_energy(tmp_path):
    config = box((40, 40, 40), (10, 10, 10), end=1e-9, step=1e-9)
    config["structure"] = {"c": {"type": "red_cell", "centre": [5, 5, 5], "radius": 3.91}}
    config["structure"]["c"]["spacing"] = 0.2
    config["force"] = {"bend": {"type": "helfrich", "on": "c", "stiffness": 1}}
    config["diagnostic"] = {"c": {"type": "enclosed_area", "on": "c"}, "e": {"type": "energy"}}
    found = results_of(tmp_path, config)
    assert found["c.volume"] == pytest.approx(94.09, 1e-3)
    assert found["c.area"] == pytest.approx(134.09, 2e-3)
    assert found["e.elastic"] == pytest.approx(1.929 * 8 * math.pi, 0.01)


def test_fibres_round_a_tube_hold_their_tension_over_its_radius(tmp_path):
    config = box((8, 32, 32), (0.25, 1, 1), end=0.05, step=0.005)
    config["coupling"] = {"type": "composite_spline"}
    ends = {"from": [0, 0.5, 0.5], "to": [0.25, 0.5, 0.5]}
    config["structure"] = {"wall": {"type": "tube_wall", "radius": 0.25, **ends}}
    hoops = {"fibres": [0, "0.5 - z", "y - 0.5"], "active_tension": 0.1}
    config["force"] = {"muscle": {"type": "membrane", "on": "wall", "shear_modulus": 0.1, **hoops}}
    taps = {"upstream": [0.1, 0.5, 0.5], "downstream": [0.1, 0, 0]}
    config["diagnostic"] = {"jump": {"type": "pressure_drop", **taps}}
    assert results_of(tmp_path, config)["jump.drop"] == pytest.approx(0.1 / 0.25, 0.01)


@pytest.mark.parametrize("stepper", ["euler", "midpoint", "bdf2"])
def test_an_array_of_rigid_spheres_has_zick_and_homsy_s_drag(stepper, tmp_path):
    step = "2e-5" if stepper == "midpoint" else "5e-4"
    flags = [f"time.type={stepper}", f"time.step={step} s", "time.end=5 ms", "parameters.cells=24"]
    found = run(KNOWN / "sphere_array.toml", tmp_path, *flags)
    radius = (3 * 0.125 / 4 / math.pi) ** (1 / 3)
    assert found["sphere.drag"] / (6 * math.pi * radius * found["mean.u"]) == pytest.approx(
        4.292, 0.01
    )


@pytest.mark.parametrize("stepper, tolerance", [("midpoint", 1e-8), ("bdf2", 2e-3)])
def test_mirrors_give_the_whole_box_s_surface(stepper, tolerance, tmp_path):
    config = box((20, 20, 20), end=0.1, step=0.005)
    config["time"]["type"] = stepper
    config["structure"] = {"ball": BALL | {"semi_axes": [0.3, 0.22, 0.17]}}
    config["force"] = {
        "skin": {"type": "membrane", "on": "ball", "shear_modulus": 0.2, "tension": 0.2},
        "bend": {"type": "shell_bending", "on": "ball", "stiffness": 1e-4, "rest_fraction": 0},
        "hold": {"type": "tether", "on": "ball", "per_area": "20 * x"},
    }
    config["source"] = {
        "push": {"type": "body_force", "force": [2, 0, 0]},
        "drag": {"type": "brinkman", "damping": 3},
    }
    config["diagnostic"] = {"ball": {"type": "body_motion", "on": "ball"}, "e": {"type": "energy"}}
    whole = results_of(tmp_path / "whole", config)
    part = results_of(tmp_path / "part", config, "domain.mirror=true", "domain.mirror_z=true")
    for name in ("ball.x", "ball.u", "ball.deformation", "e.kinetic", "e.elastic"):
        assert part[name] == pytest.approx(whole[name], tolerance), name


def test_a_coarse_mesh_follows_a_linear_flow_exactly(tmp_path):
    config = box(end=0.1, bottom="wall", top="wall", top_speed=[1, 0, 0])
    config["structure"] = {"ball": BALL | {"spacing": 0.25}}
    config["source"] = {"shear": {"type": "initial_velocity", "velocity": ["1 * y", 0, 0]}}
    config["diagnostic"] = {"ball": {"type": "body_motion", "on": "ball"}}
    found = results_of(tmp_path, config)
    assert found["ball.x"] == pytest.approx(0.55, 1e-9)
    assert found["ball.deformation"] == pytest.approx(0.1 / math.sqrt(4 + 0.1**2), 1e-7)


@pytest.mark.parametrize(
    "code, changes",
    [
        ("crossing", {"centre": [[0.4, 0.5, 0.5], [0.7, 0.5, 0.5]]}),
        ("stretched", {"flow": ["12 * sin(2*pi * y)", 0, 0]}),
    ],
)
def test_a_surface_that_cannot_be_trusted_is_warned_of(code, changes, tmp_path):
    config = box(end=0.2, step=0.001)
    config["fluid"]["viscosity"] = 0.01
    config["structure"] = {"ball": BALL | {k: v for k, v in changes.items() if k in BALL}}
    config["force"] = {"f": {"type": "membrane", "on": "ball", "tension": 0}}
    config["coupling"] = {"type": "cosine"}
    flow = changes.get("flow", [0, 0, 0])
    config["source"] = {"start": {"type": "initial_velocity", "velocity": flow}}
    results_of(tmp_path, config)
    assert code in codes(tmp_path / "run")


@pytest.mark.parametrize(
    "law, words",
    [
        ({"type": "tether", "stiffness": 1}, "per_area is missing"),
        ({"type": "tension", "stiffness": 1}, "has no curve"),
        ({"type": "membrane"}, "shear_modulus is missing"),
        ({"type": "membrane", "shear_modulus": 1, "dilation": 5}, "skalak"),
        ({"type": "membrane", "active_tension": 1}, "fibres is missing"),
        ({"type": "shell_bending", "stiffness": 1, "clamped": "ball"}, "no edge of the surface's"),
    ],
)
def test_a_law_that_makes_no_sense_is_refused(law, words, tmp_path):
    config = box() | {"structure": {"ball": BALL}, "force": {"law": law | {"on": "ball"}}}
    assert words in chyle("check", written(tmp_path, config), status=2).stderr
