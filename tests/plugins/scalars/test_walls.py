"""Walls give, take, hold and read scalars."""

import math

import pytest

from plugins.box import measure, refusal
from program import FAST, run

WALLS = ["domain.bottom=wall", "domain.top=wall"]
ROUND = ["domain.axisymmetric=true", "domain.depth=false"]
RING = {"structure.wall": "ellipse, centre = [1, 0.5], semi_axes = [0.3, 0.3]"}
TOTAL = {"diagnostic.all": 'scalar_total, scalar = "dye"'}


def line(y):
    return {"structure.wall": f'parametric_curve, position = ["2 * s", {y}], closed = true'}


def secretion(flux):
    return {"source.cells": f'secretion, on = "wall", scalar = "dye", flux = "= {flux}"'}


@pytest.mark.parametrize(
    "box, area",
    [([], 0.3 * math.pi), (["domain.mirror=true"], 0.3 * math.pi), (ROUND, 0.36 * math.pi)],
)
def test_a_wall_secretes_its_flux_times_its_area(box, area, tmp_path):
    tables = RING | {"scalar.dye": "solute, diffusivity = 0.1"} | secretion("2 m/s") | TOTAL
    found = measure(tmp_path, tables, *box, "time.end=0.01")
    assert found["all.total"] == pytest.approx(2 * area * 0.01, rel=3e-3)


@pytest.mark.parametrize("flux", ["-1e6 m/s * dye", "-1e3 m/s * dye / (0.01 + dye)"])
def test_no_uptake_takes_more_than_there_is(flux, tmp_path):
    dye = {"scalar.dye": "solute, diffusivity = 0.01, initial = 1"}
    found = measure(tmp_path, RING | dye | secretion(flux) | TOTAL, "time.step=0.5", "time.end=2")
    assert -1e-12 <= found["all.smallest"] < 0.01 and found["all.largest"] <= 1


def test_a_wall_secretes_by_the_shear_on_it(tmp_path):
    flow = {"source.start": 'initial_velocity, velocity = ["3 * y", 0]'}
    tables = line(0.5) | {"scalar.dye": "solute, diffusivity = 0.1"} | flow | TOTAL
    tables |= secretion("shear * 1 m/s / 1 Pa")
    found = measure(tmp_path, tables, *WALLS, "domain.top_speed=3", "time.end=0.01")
    assert found["all.total"] == pytest.approx(0.3 * 0.01, rel=1e-3)


def test_a_wall_secretes_by_its_stretch(tmp_path):
    tables = RING | {"scalar.dye": "solute, diffusivity = 0.1"} | TOTAL
    tables |= {"force.band": 'tension, on = "wall", stiffness = 1, rest_fraction = 0'}
    tables |= {"force.pores": 'porous_wall, on = "wall", permeability = 0.05'}
    found = measure(tmp_path, tables | secretion("1 m/s / stretch"), "time.end=0.3")
    assert found["all.total"] == pytest.approx(0.3 * math.pi * 0.3, rel=5e-3)


@pytest.mark.parametrize("y", [0.5, 0.52, 0.53125, 0.55])
def test_a_held_wall_counts_to_a_part_of_a_cell(y, tmp_path):
    tables = line(y) | {
        "scalar.dye": "solute, diffusivity = 1, bottom = 0",
        "source.hot": 'held_value, on = "wall", scalar = "dye", value = 1',
        "diagnostic.floor": 'edge_transfer, scalar = "dye", edge = "bottom", length = 1, '
        "difference = -1",
    }
    found = measure(tmp_path, tables, *WALLS, "time.step=0.1", "time.end=3")
    assert 1 / found["floor.nusselt"] == pytest.approx(y, abs=0.06 / 16)


def test_a_heavy_solute_sinks_as_its_weight_says(tmp_path):
    tables = {
        "scalar.dye": 'solute, unit = "mM", diffusivity = 0, initial = "3 mM", decay = 2',
        "source.weight": 'buoyancy, scalar = "dye", expansion = "-0.1 1/mM", reference = "1 mM", '
        "gravity = [0, -10]",
        "diagnostic.mean": "mean_velocity",
    }
    found = measure(tmp_path, tables, "time.step=0.01", "time.end=0.5", "time.type=midpoint")
    assert found["mean.v"] == pytest.approx(0.5 - 1.5 * (1 - math.exp(-1)), rel=1e-3)


def test_kinetics_follow_their_equations_and_feel_a_scalar(tmp_path):
    tables = RING | {
        "scalar.dye": "solute, diffusivity = 0, initial = 3",
        "schedule.cells": 'kinetics, on = "wall", variables = ["a", "b"], initial = [1, 0], '
        'rates = ["= -dye * b / 1 s", "= dye * a / 1 s"], activity = "= a^2 + stretch"',
        "diagnostic.cells": 'kinetics_gauge, schedule = "cells"',
    }
    found = measure(tmp_path, tables, "time.step=0.005", "time.end=1")
    assert found["cells.b_1"] == pytest.approx(math.sin(3), abs=1e-3)
    assert found["cells.activity_1"] == pytest.approx(math.cos(3) ** 2 + 1, abs=1e-3)


def test_a_law_reads_a_scalar_at_its_points(tmp_path):
    def pressure(name, law):
        tables = RING | {
            "scalar.dye": "solute, diffusivity = 0, initial = 0.25",
            "force.band": f'tension, on = "wall", stiffness = 1, {law}',
            "diagnostic.probe": "probes, at = [1, 0.5]",
        }
        return measure(tmp_path / name, tables)["probe.p_1"]

    driven = pressure("driven", 'active_length = 0.2, activity = "= 2 * dye"')
    assert driven == pytest.approx(pressure("given", "active_length = 0.6")) and driven > 1


@pytest.mark.parametrize(
    "table, words",
    [
        (secretion("dye"), "source.cells.flux"),
        ({"source.hot": 'held_value, on = "wall", scalar = "dye", value = 1'}, "diffusivity is 0"),
        (
            {
                "schedule.cells": 'kinetics, on = "wall", variables = ["dye"], rates = [0], '
                "activity = 1"
            },
            "'dye', which is taken",
        ),
        (
            {
                "schedule.cells": 'kinetics, on = "wall", variables = ["a", "b"], rates = [0], '
                "activity = 1"
            },
            "one entry for each of the 2 variables",
        ),
    ],
)
def test_bad_settings_are_refused_by_name(table, words, tmp_path):
    assert words in refusal(tmp_path, RING | {"scalar.dye": "solute, diffusivity = 0"} | table)


def test_kinetics_feel_the_shear_on_a_rigid_wall(tmp_path):
    tables = line(0.25) | {
        "schedule.cells": 'kinetics, on = "wall", variables = ["a"], '
        'rates = ["= 0 1/s"], activity = "= shear / 1 Pa"',
        "force.hold": 'rigid, on = "wall"',
        "diagnostic.cells": 'kinetics_gauge, schedule = "cells"',
    }
    steady = ["fluid.density=0.04", "time.type=bdf2", "time.step=0.25", "time.end=5"]
    found = measure(
        tmp_path, tables, *WALLS, *steady, "domain.top_speed=3", "domain.cells=[64, 32]"
    )
    assert found["cells.activity_1"] == pytest.approx(0.1 * 3 / 0.75, rel=0.03)


def test_a_wall_is_whole_where_a_valve_is_rooted(tmp_path):
    def secreted(name, on):
        config = tmp_path / f"{name}.toml"
        config.write_text(
            f'include = "{FAST}"\n'
            'scalar.dye = { type = "solute", diffusivity = "1e-9 m^2/s" }\n'
            f'source.cells = {{ type = "secretion", on = {on}, scalar = "dye", '
            'flux = "= 1 m/s" }\n'
            'diagnostic.all = { type = "scalar_total", scalar = "dye" }'
        )
        return run(config, tmp_path / name, "lymphangions=1", "time.end=1 ms")["all.total"]

    apart = secreted("tube", '"vessel.tube"') + secreted("valves", '"valves"')
    assert secreted("both", '["vessel.tube", "valves"]') > 0.999 * apart
