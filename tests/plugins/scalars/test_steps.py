"""An automatic step respects the time of each term that is explicit or split."""

import math

import pytest

from plugins.box import measure
from program import series

WALLS = [f"domain.{side}=wall" for side in ("left", "right", "bottom", "top")]
STEPPERS = pytest.mark.parametrize("stepper", ["euler", "midpoint", "bdf2"])
RING = {"structure.wall": "ellipse, centre = [1, 0.5], semi_axes = [0.3, 0.3]"}
TOTAL = {"diagnostic.all": 'scalar_total, scalar = "dye"'}


def alone(end):
    """Nothing but the terms themselves bounds the step."""
    return ["time.step=auto", f"time.end={end}", f"output.every={end}"]


def layers(slope, diffusivity, ripple):
    """With N^2 = slope, in a box of 2 by 1."""
    return {
        "scalar.dye": f"solute, diffusivity = {diffusivity}, bottom = 0, top = {slope}, "
        f'initial = "{slope} * y + {ripple} * cos(pi * x) * sin(pi * y)"',
        "source.weight": 'buoyancy, scalar = "dye", expansion = 1, gravity = [0, -1]',
        "diagnostic.energy": "energy",
    }


@STEPPERS
def test_stable_layers_come_to_rest_however_little_damps_them(stepper, tmp_path):
    top = 'edge_transfer, scalar = "dye", edge = "top", length = 1, difference = 1'
    tables = layers(1, 2e-5, 1e-3) | {"diagnostic.top": top}
    clock = [f"time.type={stepper}", "time.step=auto", "time.end=1000", "domain.cells=[16, 8]"]
    found = measure(tmp_path, tables, *WALLS, *clock, "fluid.viscosity=4e-4")
    energy = series(tmp_path / "run", "energy")["kinetic"]
    assert max(energy[-20:]) < 0.1 * max(energy[:20])
    assert found["top.nusselt"] == pytest.approx(1, abs=2e-3)


@STEPPERS
def test_unstable_layers_overturn_from_rest_at_their_own_rate(stepper, tmp_path):
    box = [one.replace("wall", "mirror") for one in WALLS]
    box += ["domain.cells=[64, 32]", "fluid.viscosity=4e-6", f"time.type={stepper}"]
    found = measure(tmp_path, layers(-1, 1e-6, 1e-6), *box, *alone(6))
    # Each velocity has the amplitude ripple sinh(s t) / (2 s), with s^2 = 1/2; the mass is 4.
    speed = 1e-6 * math.sinh(6 / math.sqrt(2)) / math.sqrt(2)
    assert math.sqrt(found["energy.kinetic"]) == pytest.approx(speed, rel=0.03)


@pytest.mark.parametrize("step", ["auto", 0.2])
def test_diffusion_is_accurate_in_one_long_step(step, tmp_path):
    tables = {"scalar.dye": 'solute, diffusivity = 2, initial = "cos(pi * x / 2)"'} | TOTAL
    clock = [*alone(0.2), f"time.step={step}", "time.type=bdf2", "domain.cells=[128, 64]"]
    found = measure(tmp_path, tables, *WALLS, *clock)
    assert found["all.largest"] == pytest.approx(math.exp(-0.1 * math.pi**2), abs=0.007)


def test_a_reaction_and_diffusion_balance_as_they_should(tmp_path):
    tables = {
        "scalar.dye": 'solute, diffusivity = 1, left = 1, reaction = "= -4 1/s * dye"',
        **TOTAL,
    }
    found = measure(tmp_path, tables, *WALLS, *alone(5), "time.type=bdf2")
    assert found["all.mean"] == pytest.approx(math.tanh(4) / 4, rel=0.02)


@pytest.mark.parametrize(
    "flux", ["1 m/s * dye", "-3 m/s * dye^2", "1 m/s * other", "-2 m/s * dye / (0.3 + dye)"]
)
def test_a_secretion_that_reads_scalars_is_followed(flux, tmp_path):
    tables = RING | TOTAL
    tables |= {
        "scalar.dye": "solute, diffusivity = 0.5, initial = 1",
        "scalar.other": "solute, diffusivity = 0, initial = 3, decay = 4",
        "source.cells": f'secretion, on = "wall", scalar = "dye", flux = "= {flux}"',
    }
    settings = [*alone(0.7), "time.type=bdf2", "domain.cells=[16, 8]"]
    long = measure(tmp_path / "long", tables, *settings)["all.mean"]
    short = measure(tmp_path / "short", tables, *settings, "time.step=2e-4")["all.mean"]
    assert long == pytest.approx(short, rel=0.02) and abs(short - 1) > 0.4


def test_a_muscle_follows_kinetics_that_swing_between_two_samples(tmp_path):
    tables = RING | {
        "schedule.cells": 'kinetics, on = "wall", variables = ["a", "b"], initial = [1, 0], '
        'rates = ["= -16 * pi * b / 1 s", "= 16 * pi * a / 1 s"], activity = "= b^2"',
        "force.band": 'tension, on = "wall", stiffness = 0.01, active_length = 0.2, '
        'schedule = "cells"',
        "force.pores": 'porous_wall, on = "wall", permeability = 1',
        "diagnostic.ring": 'enclosed_area, on = "wall"',
    }

    def lost(name, *settings):
        measure(tmp_path / name, tables, *alone(1), *settings)
        areas = series(tmp_path / name / "run", "ring")["area"]
        return areas[0] - areas[-1]

    assert lost("long") == pytest.approx(lost("short", "time.step=1e-3"), rel=0.02)


@STEPPERS
@pytest.mark.parametrize(
    "drag", ["relaxation, velocity = [0, 0], rate = 1", "brinkman, damping = 4"]
)
def test_drag_stops_a_flow_in_its_own_time(stepper, drag, tmp_path):
    # bdf2 solves for a brinkman drag, and bounds the error of that in cells: so it must cross some.
    speed = 1 if stepper == "bdf2" and "brinkman" in drag else 1e-3
    tables = {
        "source.start": f"initial_velocity, velocity = [{speed}, 0]",
        "source.drag": drag,
        "diagnostic.mean": "mean_velocity",
    }
    found = measure(tmp_path, tables, *alone(1.5), f"time.type={stepper}")
    assert found["mean.u"] == pytest.approx(speed * math.exp(-1.5), abs=0.01 * speed)


@STEPPERS
def test_a_stiff_relaxation_keeps_up_with_its_target(stepper, tmp_path):
    tables = {
        "source.pull": 'relaxation, velocity = ["1e-3 * sin(t)", 0], rate = 1e4',
        "diagnostic.mean": "mean_velocity",
    }
    found = measure(tmp_path, tables, *alone(14), f"time.type={stepper}", "domain.cells=[8, 8]")
    assert found["mean.u"] == pytest.approx(1e-3 * math.sin(14), rel=0.02)
