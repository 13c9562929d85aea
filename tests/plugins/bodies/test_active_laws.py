"""Rest lengths, curvatures and targets that follow formulas and schedules."""

import math

import numpy as np
import pytest
from plugins.box import measure, refusal
from pytest import approx

from program import CONFIGS, run, series

ROD = {
    "structure.rod": 'parametric_curve, position = ["0.6 + 0.8 * s", 0.5]',
    "schedule.half": 'formula_schedule, activity = "0.5"',
    "diagnostic.ends": 'gap, across = ["rod.start", "rod.end"]',
}
SETTLED = ["time.type=bdf2", "time.step=auto", "time.end=3"]


@pytest.mark.parametrize("more, length", [("", 0.6), (', schedule = "half"', 0.7)])
def test_a_rod_takes_its_active_length(tmp_path, more, length):
    tables = {
        **ROD,
        "force.pull": f'tension, on = "rod", stiffness = 50, active_length = 0.75{more}',
    }
    assert measure(tmp_path, tables, *SETTLED)["ends.gap"] == approx(length, rel=0.005)


def test_a_rod_takes_its_active_curvature_and_turns_left(tmp_path):
    tables = {
        **ROD,
        "force.pull": 'tension, on = "rod", stiffness = 500',
        "force.c": 'angle_bending, on = "rod", stiffness = 0.5, active_curvature = "min(2*t, 2)"',
        "diagnostic.end": 'path, at = "rod.end"',
    }
    found = measure(tmp_path, tables, *SETTLED)
    assert found["ends.gap"] == approx(math.sin(0.8), rel=0.005)
    assert found["end.dy"] > 0.03


@pytest.mark.parametrize(
    "law, table, keys, force",
    [
        (
            "spring_table",
            "0 1 2 0.25\n1 2 2 0.25",
            "active_length = 0.5, active_rows = [2, 2]",
            (-0.25, 0),
        ),
        (
            "damped_spring_table",
            "1 2 2 0.25 0",
            'active_length = 0.5, schedule = "half"',
            (-0.125, 0),
        ),
        ("beam_table", "0 1 2 3 0 0", 'active_curvature = [0, "x / 10"]', (0, 0.3)),
        ("torsion_table", "0 1 2 4 0", "active_curvature = 0.5", (0, 0.5)),
        ("target_table", "2 2", 'target = ["x + 0.5", "2 * y"]', (1, 1)),
    ],
)
def test_a_table_follows_its_formula(tmp_path, law, table, keys, force):
    (tmp_path / "points").write_text("3\n0.75 0.5\n1 0.5\n1.25 0.5\n")
    (tmp_path / "law").write_text(f"{len(table.splitlines())}\n{table}\n")
    (tmp_path / "links").write_text("i,j\n0,1\n1,2\n")
    tables = {
        "structure.rod": 'point_table, file = "points", links = "links"',
        "schedule.half": ROD["schedule.half"],
        "force.law": f'{law}, on = "rod", file = "law", {keys}',
        "diagnostic.end": 'path, at = ["rod", 1.25, 0.5]',
    }
    found = measure(
        tmp_path,
        tables,
        "time.step=1e-4",
        "time.end=1e-4",
        "time.type=euler",
        "domain.cells=[128, 64]",
    )
    moved = np.array([found["end.dx"], found["end.dy"]])
    # In so short a step, a point moves by its force over the mass of the fluid under its kernel.
    mass = 4 * 0.5 * (8 / 3 / 64) ** 2 * 2
    assert moved * mass / 1e-8 == approx(force, abs=0.1 * np.hypot(*force))


@pytest.mark.parametrize("name, sign", [("swimmer", -1), ("jellyfish", 1)])
def test_a_swimmer_moves_with_no_net_force(tmp_path, name, sign):
    run(CONFIGS / f"{name}.toml", tmp_path, "cells=16", "time.end=1 s", "output.fields=false")
    x = series(tmp_path, "worm" if name == "swimmer" else "bell")["x"]
    assert sign * (x[-1] - x[0]) > 2e-5
    assert max(np.abs(series(tmp_path, "net")[axis]).max() for axis in "xy") < 1e-15


@pytest.mark.parametrize(
    "keys, words",
    [
        ('schedule = "half"', "has nothing to drive"),
        ('active_length = "1 / (x - x)"', "is not finite"),
        ('active_length = "y"', "is not symmetric"),
    ],
)
def test_activity_that_makes_no_sense_is_refused(tmp_path, keys, words):
    tables = {
        "structure.ring": "ellipse, centre = [1, 0.5], semi_axes = [0.2, 0.2]",
        "schedule.half": ROD["schedule.half"],
        "force.pull": f'tension, on = "ring", stiffness = 1, {keys}',
    }
    assert words in refusal(tmp_path, tables, "--set=domain.mirror=true")


def test_a_mirror_takes_only_the_curvature_that_is_its_own_image(tmp_path):
    def pair(curvature):
        return {
            "structure.low": 'parametric_curve, position = ["0.6 + 0.8 * s", 0.25]',
            "structure.high": 'parametric_curve, position = ["0.6 + 0.8 * s", 0.75]',
            "force.c": 'angle_bending, on = ["low", "high"], stiffness = 1e-3, '
            f'active_curvature = "{curvature}"',
            "diagnostic.end": 'path, at = "high.end"',
        }

    mirror = "domain.mirror=true"
    whole = measure(tmp_path / "whole", pair("y - 0.5"))["end.dy"]
    assert measure(tmp_path / "half", pair("y - 0.5"), mirror)["end.dy"] == approx(whole, rel=1e-6)
    assert whole > 0 and "not symmetric" in refusal(tmp_path, pair("1"), "--set", mirror)
    on_midline = ROD | {"force.c": 'angle_bending, on = "rod", stiffness = 1, active_curvature = 1'}
    assert "not symmetric" in refusal(tmp_path, on_midline, "--set", mirror)


def test_a_curve_that_a_schedule_would_pass_over_is_refused(tmp_path):
    tables = ROD | {
        "structure.cells": "disc, centre = [0.5, 0.2], radius = 0.1, repeat = [2, 1], "
        "pitch = [1, 0]",
        "force.pull": 'tension, on = ["rod", "cells"], stiffness = 1, active_length = 0.5, '
        'schedule = "half"',
    }
    assert "a curve of rod that is in none of its parts" in refusal(tmp_path, tables)
