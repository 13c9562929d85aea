"""Flows in 3D whose answers are known."""

import math

import pytest
from solid import box, results_of

from program import CONFIGS, run

DUCT = {side: "wall" for side in ("bottom", "top", "back", "front")}


def errors(name, folder, grids):
    config = CONFIGS / "verification" / f"{name}.toml"
    return [run(config, folder / str(n), f"parameters.cells={n}") for n in grids]


def test_the_abc_flow_is_of_second_order(tmp_path):
    coarse, fine = errors("abc_flow", tmp_path, [16, 32])
    for error in ("error.rms", "error.pressure_rms"):
        assert math.log2(coarse[error] / fine[error]) == pytest.approx(2, abs=0.1)


def test_ethier_and_steinman_s_flow_is_of_second_order(tmp_path):
    def pressure(x, y, z, a=math.pi / 4, d=math.pi / 2):
        terms = [
            math.exp(2 * a * x)
            + 2 * math.sin(a * x + d * y) * math.cos(a * z + d * x) * math.exp(a * (y + z))
            for x, y, z in ((x, y, z), (y, z, x), (z, x, y))
        ]
        return -(a**2) / 2 * math.exp(-2 * d**2 * 0.1) * sum(terms)

    coarse, fine = errors("ethier_steinman", tmp_path, [12, 24])
    drop = pressure(-0.5, 0, -0.5) - pressure(0.5, 0.5, 0.5)
    misses = [one["across.drop"] - drop for one in (coarse, fine)]
    assert math.log2(misses[0] / misses[1]) > 1.85
    assert math.log2(coarse["error.rms"] / fine["error.rms"]) > 1.85
    # Along the cube's edges the pressure's error is h^2 / distance, which adds a logarithm.
    assert math.log2(coarse["error.pressure_rms"] / fine["error.pressure_rms"]) > 1.65


def test_a_duct_is_of_second_order_and_its_pressure_is_exact(tmp_path):
    coarse, fine = errors("duct", tmp_path, [12, 24])
    ratio = (coarse["outlet.flow"] - 0.03514425) / (fine["outlet.flow"] - 0.03514425)
    assert ratio == pytest.approx(4, 0.03)
    assert fine["axis.p_1"] == pytest.approx(0.75, 1e-9)


def test_planes_discs_and_edges_gauge_a_uniform_stream(tmp_path):
    stream, normal = [1, 2, -3], [2, -1, 2]
    config = box(size=(2, 1, 1.5), end=0.01)
    config["source"] = {"start": {"type": "initial_velocity", "velocity": stream}}
    disc = {"through": [1.03, 0.52, 0.7], "normal": normal, "radius": 0.3}
    config["diagnostic"] = {
        "disc": {"type": "flow_rate", **disc},
        "plane": {"type": "flow_rate", "through": [0, 0.37, 0], "normal": [0, -1, 0]},
        "edge": {"type": "flow_rate", "edge": "front"},
    }
    found = results_of(tmp_path, config)
    assert found["disc.flow"] == pytest.approx(-2 * math.pi * 0.3**2, 2e-3)
    assert found["plane.flow"] == pytest.approx(-2 * 3)
    assert found["edge.flow"] == pytest.approx(-3 * 2)


def test_what_a_reservoir_gives_leaves_through_the_open_edge(tmp_path):
    config = box(left="wall", right="pressure", **DUCT)
    mouth = {"at": [0.3, 0.45, 0.6], "pressure": 2, "resistance": 30}
    config["source"] = {"feed": {"type": "reservoir", **mouth}}
    config["diagnostic"] = {
        "port": {"type": "port_flow", "source": "feed"},
        "edge": {"type": "flow_rate", "edge": "right"},
        "slant": {"type": "flow_rate", "through": [0.7, 0.5, 0.5], "normal": [1, 0.2, -0.1]},
    }
    found = results_of(tmp_path, config)
    assert 0.02 < found["port.flow"] < 2 / 30
    assert found["edge.flow"] == pytest.approx(found["port.flow"], 1e-9)
    assert found["slant.flow"] == pytest.approx(found["port.flow"], 1e-9)


def test_a_heavy_fibre_gives_the_fluid_its_weight(tmp_path):
    config = box(step=0.002)
    ring = {"type": "ellipse", "centre": [0.5, 0.5, 0.5], "semi_axes": [0.25, 0, 0.25]}
    weight = {"density": 6, "thickness": 0.05, "gravity": [0, -2, 0]}
    config["structure"] = {"ring": ring}
    config["force"] = {"mass": {"type": "mass", "on": "ring", **weight}}
    config["diagnostic"] = {
        "mean": {"type": "mean_velocity"},
        "ring": {"type": "extent", "on": "ring"},
    }
    extra = 5 * math.pi * 0.025**2 * math.pi * 0.5  # kg. It holds a few percent of the momentum.
    assert results_of(tmp_path, config)["mean.v"] == pytest.approx(-2 * extra * 0.1, 0.15)


@pytest.mark.parametrize("mirrors", [["mirror"], ["mirror_z"], ["mirror", "mirror_z"]])
def test_mirrors_give_the_whole_box_s_answer(mirrors, tmp_path):
    config = box((20, 16, 18), (1.5, 1, 1), step=0.005, left="pressure", right="pressure", **DUCT)
    config["domain"] |= {"left_pressure": 3, "right_resistance": 2}
    line = ["0.2 + 0.3 * s", 0.5, 0.5]
    config["structure"] = {
        "hoop": {"type": "ellipse", "centre": [0.7, 0.5, 0.5], "semi_axes": [0, 0.3, 0.2]},
        "flat": {"type": "ellipse", "centre": [1.1, 0.5, 0.5], "semi_axes": [0.2, 0.25, 0]},
        "axis": {"type": "parametric_curve", "position": line},
    }
    curves = list(config["structure"])
    config["force"] = {
        "skin": {"type": "tension", "on": curves, "stiffness": 0.05, "rest_fraction": 0.7},
        "bend": {"type": "angle_bending", "on": curves, "stiffness": 1e-5},
        "hold": {"type": "tether", "on": ["hoop", "axis"], "stiffness": 1},
        "mass": {"type": "mass", "on": "flat", "density": 3, "thickness": 0.03},
    }
    config["scalar"] = {"dye": {"type": "solute", "diffusivity": 0.01, "left": 1, "initial": "x^2"}}
    mouth = {"at": [0.4, 0.5, 0.5], "pressure": 5, "resistance": 100}
    config["source"] = {"feed": {"type": "reservoir", **mouth}}
    disc = {"through": [0.7, 0.6, 0.55], "normal": [1, 0.3, 0.2], "radius": 0.2}
    config["diagnostic"] = {
        "probes": {"type": "probes", "at": [[0.9, 0.8, 0.7], [0.6, 0.48, 0.53]]},
        "marks": {"type": "tracers", "at": [0.5, 0.7, 0.6]},
        "disc": {"type": "flow_rate", **disc},
        "flux": {"type": "scalar_flux", "scalar": "dye", **disc},
        "budget": {"type": "scalar_budget", "scalar": "dye"},
        "outlet": {"type": "flow_rate", "edge": "right"},
        "port": {"type": "port_flow", "source": "feed"},
        "load": {"type": "total_force", "on": ["hoop", "axis"]},
        "flat": {"type": "extent", "on": "flat"},
        "energy": {"type": "energy"},
        "heat": {"type": "dissipation"},
        "mean": {"type": "mean_velocity"},
    }
    whole = results_of(tmp_path / "whole", config)
    part = results_of(tmp_path / "part", config, *(f"domain.{key}=true" for key in mirrors))
    assert len(whole) > 40
    for name, value in whole.items():
        assert part[name] == pytest.approx(value, 1e-8, 1e-11), name
