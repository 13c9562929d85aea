"""Walls that hold a solute."""

import numpy as np
import pytest
from pytest import approx

from program import CONFIGS, chyle, overrides, run, series

GAUGES = """diagnostic.held = { type = "wall_contents", scalar = "dye" }
diagnostic.total = { type = "scalar_total", scalar = "dye" }
diagnostic.budget = { type = "scalar_budget", scalar = "dye" }
"""
TUBE = """units = "SI"
domain = { size = [0.25, 1], cells = [8, 32], axisymmetric = true, bottom = "wall", top = "wall" }
fluid = { density = 1, viscosity = 1 }
time = { end = 20, step = 0.1 }
structure.low = { type = "parametric_curve", position = ["0.25 * s", "0.5 - 0.23"], closed = true }
structure.high = { type = "parametric_curve", position = ["0.25 * s", "0.5 + 0.23"], closed = true }
[scalar.dye]
type = "solute"
diffusivity = 0.1
initial = 1
outside = 0
bottom = 0
top = 0
wall = ["low", "high"]
permeability = 0.002
"""
DROP = """units = "SI"
domain = { size = [1, 1], cells = [32, 32] }
fluid = { density = 1, viscosity = 0.05 }
coupling.type = "composite_spline"
time = { type = "bdf2", end = 2 }
structure.drop = { type = "ellipse", centre = [0.7, 0.8], semi_axes = [0.15, 0.3] }
force.skin = { type = "tension", on = "drop", stiffness = 0.5, rest_fraction = 0 }
source.push = { type = "body_force", force = [0.3, 0.2] }
scalar.dye = { type = "solute", diffusivity = 0.01, initial = "1 + x", outside = 0, wall = "drop" }
diagnostic.line = { type = "scalar_flux", scalar = "dye", across = [[0.5, 0], [0.5, 1]] }
"""


def run_text(folder, text, *settings):
    head, mark, rest = text.partition("\n[")
    (folder / "config.toml").write_text(head + "\n" + GAUGES + mark + rest)
    return run(folder / "config.toml", folder / "run", *settings)


@pytest.mark.parametrize("radius", [0.23, 0.25])  # within cells, and on their faces
@pytest.mark.parametrize("decay", [0, 0.03])
def test_a_resting_tube_loses_it_at_four_times_the_permeability_over_the_diameter(
    tmp_path, radius, decay
):
    found = run_text(tmp_path, TUBE.replace("0.23", str(radius)), f"scalar.dye.decay={decay}")
    rate = -np.log(found["held.mean"]) / 20 - decay
    assert rate == approx(4 * 0.002 / (2 * radius), rel=0.02)
    assert abs(found["budget.imbalance"]) < 1e-12


def test_a_drop_takes_it_across_both_seams_and_loses_none(tmp_path):
    found = run_text(tmp_path, DROP)
    held, total = series(tmp_path / "run", "held"), series(tmp_path / "run", "total")
    assert held["inside"][0] == approx(np.pi * 0.15 * 0.3 * 1.7, rel=0.02)
    assert held["inside"][-1] == approx(held["inside"][0], rel=1e-3)
    assert (
        np.ptp(total["total"]) < 1e-10
        and min(total["smallest"]) >= 0
        and max(total["largest"]) <= 2
    )
    assert found["total.largest"] == approx(1.7, rel=0.02)  # it is well mixed, and not diluted


def test_a_porous_wall_lets_it_out_with_the_fluid(tmp_path):
    pores = 'force.pores={type="porous_wall", on="drop", permeability=0.005}'
    found = run_text(
        tmp_path,
        DROP,
        pores,
        "scalar.dye.initial=1",
        'diagnostic.area={type="enclosed_area", on="drop"}',
    )
    area = series(tmp_path / "run", "area")["area"]
    assert (
        found["held.escaped"] == approx(area[0] - area[-1], rel=0.05) and area[-1] < 0.9 * area[0]
    )


def test_a_beating_vessel_keeps_it(tmp_path):
    solute = (
        'scalar.dye={type="solute", diffusivity="6e-11 m^2/s", initial=1, outside=0, wall="vessel"}'
    )
    gauges = [f"{line.replace(' = ', '=', 1)}" for line in GAUGES.splitlines()]
    found = run(
        CONFIGS / "lymphangion/isolated.toml",
        tmp_path,
        "cells=32",
        "time.end=3 s",
        "output.fields=false",
        solute,
        *gauges,
    )
    inside = series(tmp_path, "held")["inside"][0]
    assert abs(found["held.escaped"]) < 0.002 * inside and found["held.mean"] == approx(
        1, rel=0.002
    )
    assert found["total.largest"] <= 1 + 1e-12 and abs(found["budget.imbalance"]) < 1e-4 * inside


def test_a_wall_with_a_free_end_is_refused(tmp_path):
    (tmp_path / "config.toml").write_text(TUBE)
    settings = [f"structure.{name}.closed=false" for name in ("low", "high")]
    assert (
        "would go round it"
        in chyle("check", tmp_path / "config.toml", *overrides(settings), status=2).stderr
    )
