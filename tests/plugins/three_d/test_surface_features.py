"""Seals, contact, pores, wrinkles, shared points, and the gauges of stress and load."""

import math

import pytest
from solid import box, results_of, written

from program import CONFIGS, chyle, run, summary

BALL = {"type": "ellipsoid", "centre": [0.5, 0.5, 0.5], "semi_axes": [0.25] * 3}
INSIDE = {"inside": {"type": "enclosed_area", "on": "ball"}}


def codes(folder):
    return {warning["code"] for warning in summary(folder / "run")["warnings"]}


def drop(cells=20, end=1.0, **edges):
    config = box((cells,) * 3, end=end, step=end / 20, **edges)
    config["time"]["type"] = "bdf2"
    config["structure"] = {"ball": BALL}
    config["force"] = {"film": {"type": "membrane", "on": "ball", "tension": 1}}
    return config | {"diagnostic": INSIDE}


def sheet(height, **more):
    position = ["1 * u", height, "1 * v"]
    return {"type": "parametric_surface", "position": position, **more}


@pytest.mark.parametrize("kernel", ["cosine", "composite_spline"])
def test_a_surface_under_pressure_keeps_its_volume_with_any_kernel(kernel, tmp_path):
    """Its pressure over the viscosity is 80 /s, so that 80 of its own times pass."""
    found = results_of(tmp_path, drop(), f"coupling.type={kernel}", "time.step=0.01 s")
    assert abs(found["inside.change"]) < 1e-3  # %


def test_a_surface_that_a_reservoir_fills_is_no_leak_but_one_of_too_long_steps_is(tmp_path):
    config = drop(end=0.2, left="pressure", right="pressure")
    mouth = {"at": [0.5, 0.5, 0.5], "width": 0.15, "pressure": 20, "resistance": 100}
    config["source"] = {"pipette": {"type": "reservoir", **mouth}}
    assert results_of(tmp_path / "filled", config)["inside.change"] == pytest.approx(17, 0.1)
    assert not codes(tmp_path / "filled")
    config = box(end=0.2, step=0.02) | {"structure": {"ball": BALL}}
    config["time"]["type"] = "euler"
    config["fluid"]["viscosity"] = 0.02
    eddies = ["sin(2*pi * (y + 0.1))", "-sin(2*pi * (x + 0.1))", 0]
    config["source"] = {"start": {"type": "initial_velocity", "velocity": eddies}}
    results_of(tmp_path / "spun", config)
    assert "leak" in codes(tmp_path / "spun")


def test_a_periodic_edge_is_nothing_to_a_surface(tmp_path):
    """Footprints that reach past the ghosts take the plain way, and the others the tuned one."""
    config = box(end=0.2, step=0.005)
    config["structure"] = {"ball": BALL | {"semi_axes": [0.3, 0.2, 0.25], "spacing": 0.2}}
    config["force"] = {"film": {"type": "membrane", "on": "ball", "tension": 0.2}}
    config["diagnostic"] = INSIDE | {"e": {"type": "energy"}}
    middle = results_of(tmp_path / "middle", config)
    corner = results_of(tmp_path / "corner", config, "structure.ball.centre=[0, 0.9375, 0.0625]")
    for name in ("inside.area", "e.kinetic"):
        assert corner[name] == pytest.approx(middle[name], 1e-9)


def test_a_porous_drop_shrinks_by_darcy_s_law(tmp_path):
    config = drop()
    config["force"]["pores"] = {"type": "porous_wall", "on": "ball", "permeability": 0.003}
    radius = math.sqrt(0.25**2 - 4 * 0.003)  # dR/dt = -2 k T / R
    found = results_of(tmp_path, config)
    assert found["inside.change"] == pytest.approx(100 * ((radius / 0.25) ** 3 - 1), 0.03)
    assert not codes(tmp_path)


@pytest.mark.parametrize("mirror", ["false", "true"])
def test_two_porous_sheets_bear_the_contact_s_pressure_at_half_its_gap(mirror, tmp_path):
    config = box((8, 16, 8), end=3, step=0.05)
    config["time"]["type"] = "bdf2"
    config["structure"] = {"low": sheet("0.47 + 0 * u"), "high": sheet("0.53 + 0 * u")}
    both = {"on": ["low", "high"]}
    config["force"] = {
        "skin": {"type": "membrane", "tension": 1, **both},
        "pores": {"type": "porous_wall", "permeability": 0.02, **both},
        "press": {"type": "surface_load", "traction": [0, "y < 0.5 ? 2 : -2", 0], **both},
        "touch": {"type": "contact", "gap": 0.02, "pressure": 2, **both},
    }
    config["diagnostic"] = {"low": {"type": "extent", "on": "low"}}
    found = results_of(tmp_path, config, f"domain.mirror={mirror}")
    assert found["low.y_max"] == pytest.approx(0.495, abs=1e-4)
    assert found["low.y_min"] == pytest.approx(0.495, abs=1e-4)
    assert not codes(tmp_path)


@pytest.mark.parametrize("rest, state", [(1.4, "slack"), (1.0, "wrinkled"), (0.7, "taut")])
def test_a_membrane_that_wrinkles_has_the_relaxed_energy(rest, state, tmp_path):
    """A flow shears a sheet that is too soft to resist it."""
    config = box((8, 8, 8), end=0.5, step=0.05, bottom="wall", top="wall", top_speed=[1, 0, 0])
    config["source"] = {"shear": {"type": "initial_velocity", "velocity": ["1 * y", 0, 0]}}
    position = ["0.3 + 0.4 * u", "0.4 + 0.2 * v", "0.5 + 0 * u"]
    config["structure"] = {"s": {"type": "parametric_surface", "position": position}}
    law = {"shear_modulus": 1e-6, "compression": 0.1, "rest_fraction": rest}
    config["force"] = {"skin": {"type": "membrane", "on": "s", **law}}
    config["diagnostic"] = {"e": {"type": "energy"}}
    a, b = ((math.hypot(1, 0.25) + sign * 0.25) / rest for sign in (1, -1))
    whole = (a * a + b * b + 1 / (a * b) ** 2 - 3) / 2
    relaxed = {"slack": 0, "wrinkled": (a * a + 2 / a - 3) / 2, "taut": whole}[state]
    expected = 1e-6 * 0.08 * rest**2 * (0.1 * whole + 0.9 * relaxed)
    assert results_of(tmp_path, config)["e.elastic"] == pytest.approx(expected, 0.01)


def test_a_total_force_is_shared_out_in_full(tmp_path):
    config = box(end=0.1, step=0.005) | {"structure": {"ball": BALL}}
    pull = {"force": [0.02, 0, "0.1 * t"], "where": "x > 0.6"}
    config["force"] = {"bead": {"type": "surface_load", "on": "ball", **pull}}
    config["diagnostic"] = {"mean": {"type": "mean_velocity"}}
    found = results_of(tmp_path, config)
    assert (found["mean.u"], found["mean.w"]) == pytest.approx((0.002, 0.0005), 1e-6)


def test_a_diaphragm_that_shares_a_tube_s_points_holds_a_pressure(tmp_path):
    config = box((32, 24, 24), (1.25, 1, 1), end=4, step=0.1, left="pressure", right="pressure")
    config["time"]["type"] = "bdf2"
    ends = {"from": [0.2, 0.5, 0.5], "to": [1, 0.5, 0.5]}
    across = ["0.6 + 0 * u", "0.5 + 0.3 * (2*u - 1) * sqrt(1 - (2*v - 1)^2 / 2)"]
    across.append("0.5 + 0.3 * (2*v - 1) * sqrt(1 - (2*u - 1)^2 / 2)")
    config["structure"] = {
        "tube": {"type": "tube_wall", "radius": 0.3, **ends},
        "drum": {"type": "parametric_surface", "position": across, "attach": "tube"},
    }
    config["force"] = {
        "hold": {"type": "tether", "on": "tube", "per_area": 1e4},
        "skin": {"type": "membrane", "on": "drum", "tension": 1, "shear_modulus": 0.01},
        "load": {"type": "surface_load", "on": "drum", "pressure": -1},
    }
    middle = {"drum": {"type": "path", "at": [["drum", 0.6, 0.5, 0.5]]}}
    moved = [
        results_of(
            tmp_path / load, config | {"diagnostic": middle}, f"force.load.pressure={load} Pa"
        )
        for load in ("0", "-1")
    ]
    bulge = moved[1]["drum.dx"] - moved[0]["drum.dx"]
    assert bulge == pytest.approx(0.3**2 / 4, 0.06)  # p R^2 / 4 T


def test_a_rim_that_is_far_from_its_wall_is_refused(tmp_path):
    config = box() | {"structure": {"ball": BALL, "s": sheet("0.1 + 0 * u", attach="ball")}}
    assert "within half a cell" in chyle("check", written(tmp_path, config), status=2).stderr


@pytest.mark.parametrize("law", [{"type": "rigid"}, {"type": "tether", "per_area": 1e4}])
def test_the_shear_in_a_tube_is_poiseuille_s(law, tmp_path):
    config = box((8, 40, 40), (0.2, 1, 1), end=3, step=0.1, mirror=True, mirror_z=True)
    config["time"]["type"] = "bdf2"
    ends = {"from": [0, 0.5, 0.5], "to": [0.2, 0.5, 0.5]}
    config["structure"] = {"tube": {"type": "tube_wall", "radius": 0.3, **ends}}
    config["force"] = {"hold": law | {"on": "tube"}}
    config["source"] = {"push": {"type": "body_force", "force": [1, 0, 0]}}
    config["diagnostic"] = {"wall": {"type": "wall_stress", "on": "tube", "side": "inside"}}
    assert results_of(tmp_path, config)["wall.shear"] == pytest.approx(0.3 / 2, 0.04)


def test_the_load_on_a_free_body_is_its_mass_times_its_acceleration_less_its_weight(tmp_path):
    config = box((20, 20, 20), end=0.04, step=0.002) | {"structure": {"ball": BALL}}
    config["output"] = {"every": 0.002}
    body = {"type": "rigid_body", "on": "ball", "density": 3, "gravity": [1, 0, 0]}
    config["force"] = {"body": body}
    config["diagnostic"] = {
        name: {"type": name, "on": "ball"} for name in ("body_motion", "fluid_force")
    }
    speeds = [results_of(tmp_path / str(end), config, f"time.end={end} s") for end in (0.038, 0.04)]
    acceleration = (speeds[1]["body_motion.u"] - speeds[0]["body_motion.u"]) / 0.002
    volume = math.pi / 48
    assert speeds[1]["fluid_force.drag"] == pytest.approx(volume * (3 * acceleration - 2), 0.03)


def test_a_pressure_on_a_rigid_body_is_the_fluid_s_and_one_within_it_is_doubted(tmp_path):
    config = box((32, 32, 32), end=0.05, step=0.01, left="wall", right="wall")
    config["structure"] = {"ball": BALL}
    config["force"] = {"hold": {"type": "rigid", "on": "ball"}}
    config["source"] = {"weight": {"type": "body_force", "force": [2, 0, 0]}}
    taps = {"upstream": [0.75, 0.5, 0.5], "downstream": [0.25, 0.5, 0.5]}
    config["diagnostic"] = {"sides": {"type": "pressure_drop", **taps}}
    assert results_of(tmp_path / "on", config)["sides.drop"] == pytest.approx(1, 0.01)
    assert not codes(tmp_path / "on")
    results_of(tmp_path / "in", config, "diagnostic.sides.upstream=[0.5, 0.5, 0.5]")
    assert codes(tmp_path / "in") == {"pressure_level"}


def test_a_red_cell_in_tweezers_has_the_measured_size(tmp_path):
    found = run(CONFIGS / "3d/stretched_cell.toml", tmp_path, "cell=0.5 um")
    assert 2 * found["size.x_max"] == pytest.approx(14.3e-6, 0.1)
