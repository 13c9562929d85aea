"""Solids, mass, joints and contact."""

import math

import numpy as np
import pytest
from plugins.box import measure, refusal
from pytest import approx

from program import series, summary

WALLS = ["domain.bottom=wall", "domain.top=wall"]
SLOW = ["time.type=bdf2", "time.step=auto", "coupling.type=composite_spline"]


def codes(folder):
    return [warning["code"] for warning in summary(folder / "run")["warnings"]]


def hanging_bar(material):
    """A bar of 0.8 m hangs along x from its left end, under its weight."""
    return {
        "structure.bar": "rectangle, centre = [0.9, 0.5], size = [0.8, 0.2]",
        "force.hold": 'tether, on = "bar.left", stiffness = 1e7',
        "force.bar": f'neo_hookean, on = "bar", {material}',
        "force.weight": 'mass, on = "bar", density = 5, gravity = [10, 0]',
        "diagnostic.tip": 'path, at = ["bar", 1.3, 0.5]',
        "diagnostic.area": 'enclosed_area, on = "bar"',
    }


@pytest.mark.parametrize(
    "material, modulus",
    [
        ("shear_modulus = 100", 400),
        ("shear_modulus = 100, fibre_modulus = 400", 800),
        ('shear_modulus = 100, fibre_modulus = 400, fibre_angle = "90 deg"', 400),
    ],
)
def test_a_hanging_bar_stretches_by_its_modulus_in_plane_strain(tmp_path, material, modulus):
    settings = ["domain.cells=[112, 56]", "fluid.viscosity=3", "time.end=1", *WALLS, *SLOW]
    found = measure(tmp_path, hanging_bar(material), *settings)
    # The clamp keeps the root from thinning, which stiffens the bar by a few percent.
    assert found["tip.dx"] == approx(10 * 0.8**2 / 2 / modulus, rel=0.1)
    assert abs(found["area.change"]) < 0.05
    assert codes(tmp_path) == []


@pytest.mark.parametrize("stepper", ["midpoint", "euler", "bdf2"])
@pytest.mark.parametrize("shape", ["solid", "curve"])
def test_mass_and_fluid_share_an_impulse(tmp_path, stepper, shape):
    if shape == "solid":
        tables = {
            "structure.body": "rectangle, centre = [1, 0.5], size = [0.4, 0.25]",
            "force.body": 'neo_hookean, on = "body", shear_modulus = 100',
            "force.mass": 'mass, on = "body", density = 44, gravity = [1, 0]',
        }
    else:
        tables = {
            "structure.body": 'parametric_curve, position = ["1", "s"], closed = true',
            "force.mass": 'mass, on = "body", density = 44, thickness = 0.1, gravity = [1, 0]',
        }
    tables.update({"diagnostic.body": 'body, on = "body"', "diagnostic.mean": "mean_velocity"})
    found = measure(tmp_path, tables, "time.end=0.5", f"time.type={stepper}")
    excess = 40 * 0.1 * 0.5
    assert 4 * found["mean.u"] + excess * found["body.u"] == approx(excess * 0.5, rel=0.01)
    assert found["body.u"] > 0.16
    assert codes(tmp_path) == (["thin_solid"] if shape == "solid" else [])


def test_a_mass_that_cannot_follow_so_long_a_step_warns(tmp_path):
    tables = {
        "structure.rod": 'parametric_curve, position = ["0.5 + s", 0.5]',
        "force.shake": 'moving_tether, on = "rod", stiffness = 1e4,'
        ' target = ["x", "y + sin(20 * t) / 50"]',
        "force.mass": 'mass, on = "rod", density = 1000, thickness = 0.02',
    }
    measure(tmp_path, tables, "time.type=bdf2", "time.step=0.01", "time.end=4")
    assert "mass_lags" in codes(tmp_path)


def test_a_joint_lets_a_solid_tow_a_curve(tmp_path):
    tables = {
        "structure.tug": "disc, centre = [1.2, 0.5], radius = 0.15",
        "structure.rope": 'parametric_curve, position = ["1.03 - 0.6 * s", 0.5]',
        "force.tug": 'neo_hookean, on = "tug", shear_modulus = 100',
        "force.pull": 'moving_tether, on = "tug", stiffness = 1e3, target = ["x + t / 5", "y"]',
        "force.rope": 'tension, on = "rope", stiffness = 50',
        "force.knot": 'joint, on = "rope.start", to = "tug", stiffness = 1e5',
        "diagnostic.knot": 'gap, across = ["rope.start", ["tug", 1.05, 0.5]]',
        "diagnostic.end": 'path, at = "rope.end"',
    }
    found = measure(tmp_path, tables, "time.end=2", *WALLS, *SLOW)
    assert found["end.dx"] == approx(0.4, rel=0.02)
    assert found["knot.gap"] == approx(0.02, abs=0.002)


@pytest.mark.parametrize("target", ["wall", "curve"])
def test_contact_bears_its_pressure_with_half_of_the_gap_left(tmp_path, target):
    """An open plate, so that the fluid under it can drain. Its weight is the pressure."""
    floor = 0.25 if target == "curve" else 0
    tables = {
        "structure.plate": f'parametric_curve, position = ["0.7 + 0.6 * s", {floor + 0.21}]',
        "structure.floor": 'parametric_curve, position = ["0.2 + 1.6 * s", 0.25]',
        "force.floor": 'rigid, on = "floor"',
        "force.plate": 'rigid_body, on = "plate", free = ["y"]',
        "force.weight": 'mass, on = "plate", density = 5, thickness = 0.01, gravity = [0, -500]',
        "force.touch": 'contact, on = ["plate", "floor"], pressure = 5, gap = 0.2',
        "diagnostic.plate": 'body, on = "plate"',
    }
    if target == "wall":
        del tables["structure.floor"], tables["force.floor"]
        tables["force.touch"] = 'contact, on = "plate", pressure = 5, gap = 0.2'
    found = measure(tmp_path, tables, "time.end=4", "time.step=0.01", "time.type=euler", *WALLS)
    assert found["plate.y"] - floor == approx(0.1, rel=0.03)


def test_contact_leaves_a_lone_curve_alone(tmp_path):
    tables = {
        "structure.ring": "ellipse, centre = [1, 0.5], semi_axes = [0.3, 0.2]",
        "structure.rod": 'parametric_curve, position = ["2 * s", 0.9], closed = true',
        "force.touch": 'contact, on = ["ring", "rod"], pressure = 5',
        "diagnostic.energy": "energy",
    }
    assert measure(tmp_path, tables)["energy.kinetic"] == 0


def test_the_body_gauge_reads_a_shape_and_counts_whole_turns(tmp_path):
    tables = {
        "structure.egg": "disc, centre = [1, 0.5], radius = 0.3, aspect = 0.5, angle = 0.4",
        "force.spin": 'rigid_body, on = "egg", displacement = ["t / 100", 0], angle = "t"',
        "diagnostic.egg": 'body, on = "egg"',
    }
    found = measure(
        tmp_path, tables, "time.step=0.05", "time.end=7", "output.every=7", "time.type=euler"
    )
    assert found["egg.angle"] == approx(7) and found["egg.spin"] == approx(1, rel=0.01)
    assert found["egg.tilt"] == approx(7.4 - 2 * math.pi, abs=1e-3)
    assert found["egg.deformation"] == approx(1 / 3, rel=1e-3)
    assert (found["egg.x"], found["egg.u"]) == approx((1.07, 0.01), rel=1e-3)
    assert np.isclose(series(tmp_path / "run", "egg")["y"], 0.5).all()


@pytest.mark.parametrize(
    "law, words",
    [
        ('neo_hookean, on = "ring", shear_modulus = 1', "has no triangles"),
        ('mass, on = "ring", density = 9', "A curve needs one"),
        ('contact, on = "ring", pressure = 1, gap = 0.001', "could slip between"),
        ('joint, on = "ring", to = "far", stiffness = 1', "no point within four cells"),
    ],
)
def test_a_law_on_the_wrong_structure_is_refused(tmp_path, law, words):
    tables = {
        "structure.ring": "ellipse, centre = [0.5, 0.5], semi_axes = [0.2, 0.2]",
        "structure.far": "disc, centre = [1.5, 0.5], radius = 0.1",
        "force.law": law,
    }
    assert words in refusal(tmp_path, tables)
