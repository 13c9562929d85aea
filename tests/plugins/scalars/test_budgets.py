"""Gauges sum what the scheme really moved, so budgets close to rounding."""

import math

import pytest

from plugins.box import measure, refusal
from program import series

WALLS = ["domain.bottom=wall", "domain.top=wall"]
CLOSED = [*WALLS, "domain.left=wall", "domain.right=wall"]
ROUND = ["domain.axisymmetric=true", "domain.depth=false"]
PULSING = [
    "domain.left=velocity",
    'domain.left_velocity=["(0.3 + sin(9 * t)) * 4 * y * (1 - y)", 0]',
    "domain.right=pressure",
]
STIR = {"source.stir": 'body_force, force = ["40 * cos(2*pi*y) * sin(pi*x + 9*t)", 0]'}
RING = {"structure.wall": "ellipse, centre = [1, 0.5], semi_axes = [0.3, 0.3]"}
CLOCK = ["time.step=0.03", "time.end=0.6", "output.every=0.3", "time.type=bdf2"]
TOTAL = {"diagnostic.all": 'scalar_total, scalar = "dye"'}
DYE = 'solute, initial = "1 + (abs(x - 0.9) < 0.5) * (abs(y - 0.5) < 0.3)"'


def gain(folder):
    totals = series(folder / "run", "all")["total"]
    return totals[-1] - totals[0]


def lines(corners):
    """The sides of an anticlockwise polygon, and the sign by which each counts inwards."""
    sides = list(zip(corners, corners[1:] + corners[:1]))
    signs = [
        math.copysign(1, c - a) if abs(c - a) > abs(d - b) else -math.copysign(1, d - b)
        for (a, b), (c, d) in sides
    ]
    return [list(end) for side in sides for end in side], signs


def entered(found, gauge, signs):
    amounts = [sign * found[f"{gauge}.passed_{n + 1}"] for n, sign in enumerate(signs)]
    assert max(map(abs, amounts)) > 1e-4
    return sum(amounts)


@pytest.mark.parametrize("step", ["auto", 0.25])
def test_a_steady_flux_is_the_same_on_every_line_up_to_the_outlet(step, tmp_path):
    ends = [[0, 0], [0, 1], [0.8, 0], [1.31, 1], [1.97, 0], [1.97, 1], [2, 0], [2, 1]]
    tables = {
        "scalar.dye": "solute, diffusivity = 2e-3, left = 1, right = 0",
        "diagnostic.x": f'scalar_flux, scalar = "dye", across = {ends}',
    }
    plug = ["domain.left=velocity", "domain.left_velocity=[1, 0]", "domain.right=pressure"]
    found = measure(tmp_path, tables, *plug, f"time.step={step}", "time.end=8")
    assert [found[f"x.flux_{n}"] for n in (1, 2, 3, 4)] == pytest.approx([0.5] * 4, rel=1e-6)


@pytest.mark.parametrize("box", [[], ["domain.mirror=true"], ROUND, ["domain.cells=[20, 24]"]])
@pytest.mark.parametrize("diffusivity", [1e-4, 0.3, 1e3])
def test_a_total_changes_by_what_passed_the_edges_and_what_walls_gave(box, diffusivity, tmp_path):
    edges = [[0, 0], [0, 1], [2, 0], [2, 1], [0, 0], [2, 0], [0, 1], [2, 1]]
    tables = RING | STIR | TOTAL
    tables |= {
        "scalar.dye": f'{DYE}, diffusivity = {diffusivity}, left = "2 + sin(5*t)", right = 0, '
        'bottom_flux = "0.1 * x", top_flux = "0.1 * x"',
        "source.hot": 'held_value, on = "wall", scalar = "dye", value = "3 + t"',
        "source.cells": 'secretion, on = "wall", scalar = "dye", flux = "= -dye^2 * 1 m/s"',
        "diagnostic.x": f'scalar_flux, scalar = "dye", across = {edges}',
        "diagnostic.hot": 'body_transfer, scalar = "dye", source = "hot"',
        "diagnostic.cells": 'body_transfer, scalar = "dye", source = "cells"',
        "diagnostic.outlet": 'edge_transfer, scalar = "dye", edge = "right", length = 1, at = 0.3, '
        "difference = 1",
    }
    found = measure(tmp_path, tables, *WALLS, *PULSING, *CLOCK, *box)
    signs = [1, -1, 1] if box == ROUND else [1, -1, 1, -1]  # a round box has one outer wall
    given = found["hot.given"] + found["cells.given"]
    size = abs(found["hot.given"]) + abs(found["x.passed_2"])
    assert entered(found, "x", signs) + given == pytest.approx(gain(tmp_path), abs=1e-10 * size)
    assert found["outlet.passed"] == pytest.approx(-found["x.passed_2"], rel=1e-12)
    assert found["cells.given"] < 0 < found["hot.given"]


@pytest.mark.parametrize(
    "box, corners",
    [
        ([], [(1.63, 0.71), (2.42, 0.93), (2.21, 1.37), (1.7, 1.1)]),  # across both seams
        (["domain.mirror=true", *CLOSED], [(0.2, 0.13), (1.51, 0.3), (0.9, 0.88)]),
        ([*ROUND, *CLOSED], [(0.2, 0.03), (1.51, 0.2), (1.3, 0.5), (0.55, 0.41)]),
        ([*WALLS, *PULSING, "domain.cells=[20, 24]"], [(0, 0), (2, 0.37), (2, 1), (0.4, 0.77)]),
    ],
)
def test_slanted_lines_round_a_region_balance(box, corners, tmp_path):
    ends, signs = lines(corners)
    tables = STIR | {
        "scalar.dye": "solute, diffusivity = 0.01, initial = 3",
        "diagnostic.x": f'scalar_flux, scalar = "dye", across = {ends}',
        "diagnostic.q": f"flow_rate, across = {ends}",
        "diagnostic.m": f"flow_meters, across = {ends}",
    }
    found = measure(tmp_path, tables, *CLOCK, *box)
    assert entered(found, "q", signs) == pytest.approx(0, abs=1e-13)
    volumes = [found[f"q.passed_{n + 1}"] for n in range(len(signs))]
    amounts = [found[f"x.passed_{n + 1}"] for n in range(len(signs))]
    assert amounts == pytest.approx([3 * volume for volume in volumes], abs=1e-13)
    assert found["m.passed"] == pytest.approx([3.6e12 / 3600 * one for one in volumes], abs=1e-4)


@pytest.mark.parametrize("tuned", ["true", "false"])
def test_a_blob_that_leaves_a_region_has_passed_its_slanted_sides(tuned, tmp_path):
    ends, signs = lines([(0.1, 0.11), (1.2, 0.03), (1.37, 0.9), (0.2, 0.95)])
    tables = STIR | TOTAL
    tables |= {
        "scalar.dye": f"solute, diffusivity = 0, tuned = {tuned}, "
        'initial = "(abs(x - 0.7) < 0.3) * (abs(y - 0.5) < 0.2)"',
        "diagnostic.x": f'scalar_flux, scalar = "dye", across = {ends}',
    }
    stream = ["domain.left=velocity", "domain.left_velocity=[3, 0]", "domain.right=pressure"]
    measured = measure(tmp_path, tables, *stream, *CLOCK, "time.end=3", "fluid.viscosity=4")
    first = series(tmp_path / "run", "all")["total"][0]
    assert entered(measured, "x", signs) == pytest.approx(-first, rel=1e-9)


@pytest.mark.parametrize("box", [[], [*WALLS, *PULSING], [*CLOSED, *ROUND]])
@pytest.mark.parametrize(
    "loss", ["decay = 3", "decay = 1e4", 'decay = 1, reaction = "= -dye^2 / 1 s"']
)
@pytest.mark.parametrize("diffusivity", [0.02, 1e3])
def test_a_budget_closes_with_reservoirs_and_reactions(box, loss, diffusivity, tmp_path):
    tables = RING | {
        "scalar.dye": f"{DYE}, diffusivity = {diffusivity}, inflow = 5, {loss}",
        "source.tap": 'reservoir, at = [1, 0.5], pressure = "50 * sin(9*t)", resistance = 1e3',
        "source.cells": 'secretion, on = "wall", scalar = "dye", flux = 2',
        "diagnostic.b": 'scalar_budget, scalar = "dye"',
    }
    found = measure(tmp_path, tables, *CLOCK, *box)
    assert found["b.reactions"] < -0.5 and found["b.sources"] > 1 and found["b.ports"] > 0.01
    assert found["b.imbalance"] == pytest.approx(0, abs=1e-9)


def test_what_a_reservoir_gives_leaves_through_lines_round_it(tmp_path):
    ends, signs = lines([(0.5, 0.2), (1.6, 0.23), (1.4, 0.77), (0.6, 0.8)])
    tables = {
        "source.tap": 'reservoir, at = [1, 0.5], pressure = "50 * cos(9*t)", resistance = 100',
        "diagnostic.tap": 'port_flow, source = "tap"',
        "diagnostic.q": f"flow_rate, across = {ends}",
    }
    found = measure(tmp_path, tables, *CLOCK)
    assert -entered(found, "q", signs) == pytest.approx(found["tap.passed"], rel=1e-11)


def test_a_flux_is_that_of_the_present_time_and_not_of_the_last_steps_middle(tmp_path):
    tables = {
        "scalar.dye": "solute, diffusivity = 0, initial = 2",
        "diagnostic.x": 'scalar_flux, scalar = "dye", across = [[1, 0], [1, 1]]',
    }
    plug = ["domain.left=velocity", 'domain.left_velocity=["sin(t)", 0]', "domain.right=pressure"]
    found = measure(tmp_path, tables, *plug, "time.step=0.05", "time.end=3")
    assert found["x.flux"] == pytest.approx(math.sin(3), abs=2e-3)  # half a step ago: 0.025 off


def test_means_over_time_do_not_depend_on_the_samples(tmp_path):
    across = "across = [[1, 0], [1, 1]]"
    tables = {
        "scalar.dye": "solute, diffusivity = 0, initial = 2",
        "diagnostic.x": f'scalar_flux, scalar = "dye", {across}',
        "diagnostic.q": f"flow_rate, {across}",
        "diagnostic.m": f'flow_meters, {across}, unit = "m^3/s"',
        "diagnostic.c": f'flow_meters, {across}, unit = "m^3/s", period = 0.5',
    }
    pulses = 'domain.left_velocity=["sin(2*pi*t)^2", 0]'
    plug = ["domain.left=velocity", pulses, "domain.right=pressure", "time.step=0.0125"]
    found = measure(tmp_path, tables, *plug, "time.end=4", "output.every=2")  # at its zeros alone
    means = [found[name] for name in ("q.flow_mean", "m.mean_flow", "c.cmfr")]
    assert [*means, found["x.flux_mean"] / 2] == pytest.approx([0.25] * 4, rel=1e-3)


@pytest.mark.parametrize(
    "box, known",
    [([], 2 / math.log(2.5)), (["domain.mirror=true"], 2 / math.log(2.5)), (ROUND, 2 / 0.6)],
)
def test_concentric_cylinders_and_spheres_have_their_nusselt_numbers(box, known, tmp_path):
    tables = {
        "structure.inner": "ellipse, centre = [0.5, 0.5], semi_axes = [0.18, 0.18]",
        "structure.outer": "ellipse, centre = [0.5, 0.5], semi_axes = [0.45, 0.45]",
        "scalar.heat": 'solute, unit = "K", diffusivity = 20, initial = 300',
        "source.hot": 'held_value, on = "inner", scalar = "heat", value = 310',
        "source.cold": 'held_value, on = "outer", scalar = "heat", value = 300',
        "diagnostic.hot": 'body_transfer, scalar = "heat", source = "hot", length = 0.36, '
        "ambient = 300",
        "diagnostic.cold": 'body_transfer, scalar = "heat", source = "cold"',
    }
    grid = ["domain.size=[1, 1]", "domain.cells=[64, 64]"]
    found = measure(tmp_path, tables, *grid, *box, "time.step=0.005", "time.end=0.05")
    assert found["hot.nusselt"] == pytest.approx(known, rel=0.01)
    assert found["cold.rate"] == pytest.approx(-found["hot.rate"], rel=1e-6)


def test_a_wall_that_secretes_has_the_nusselt_number_of_its_layer(tmp_path):
    tables = {
        "structure.wall": 'parametric_curve, position = ["2 * s", 0.53125], closed = true',
        "scalar.dye": "solute, diffusivity = 2, bottom = 1",
        "source.cells": 'secretion, on = "wall", scalar = "dye", flux = 3',
        "diagnostic.w": 'body_transfer, scalar = "dye", source = "cells", length = 1, ambient = 1',
    }
    found = measure(tmp_path, tables, *WALLS, "time.step=0.1", "time.end=4")
    assert found["w.flux"] == pytest.approx(3) and found["w.given"] == pytest.approx(12)
    assert found["w.nusselt"] == pytest.approx(1 / 0.53125, rel=1e-6)


@pytest.mark.parametrize(
    "gauge, words",
    [
        ('scalar = "dye", source = "hat"', "Did you mean 'hot'?"),
        ('scalar = "dye", source = "stir"', "exchanges no dye"),
        ('scalar = "other", source = "hot"', "exchanges no other"),
        ('scalar = "dye", source = "hot", length = 1', "both `length` and `ambient`"),
    ],
)
def test_a_transfer_that_would_mean_nothing_is_refused(gauge, words, tmp_path):
    tables = (
        RING | STIR | {name: "solute, diffusivity = 1" for name in ("scalar.dye", "scalar.other")}
    )
    tables |= {"source.hot": 'held_value, on = "wall", scalar = "dye", value = 1'}
    assert words in refusal(tmp_path, tables | {"diagnostic.w": "body_transfer, " + gauge})


@pytest.mark.parametrize("edges", ["bottom = 1, top = 1", "bottom_flux = 1, top_flux = 1"])
def test_a_periodic_edge_of_a_mirrored_box_holds_nothing(edges, tmp_path):
    dye = {"scalar.dye": f"solute, diffusivity = 1, {edges}"}
    assert "domain.bottom is periodic" in refusal(tmp_path, dye, "--set=domain.mirror=true")
