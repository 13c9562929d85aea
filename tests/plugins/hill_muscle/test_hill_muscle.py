"""Hill's laws of length and of speed, on a ring that shrinks through its pores or cannot shrink."""

import math

import pytest

from program import CONFIGS, run

CIRCLE = CONFIGS / "verification" / "porous_circle.toml"


def ring(folder, muscle, *settings):
    laws = [f"force.tension.{key}={value}" for key, value in muscle.items()]
    probes = ["diagnostic.probes.type=probes", "diagnostic.probes.at=[[0.5, 0.5], [0, 0]]"]
    return run(CIRCLE, folder, *laws, *probes, *settings)


def held_tension(folder, muscle, *settings):
    found = ring(folder, muscle, "force.pores.permeability=0", "time.type=bdf2", *settings)
    return 0.3 * (found["probes.p_1"] - found["probes.p_2"])


def test_held_it_pulls_by_its_length(tmp_path):
    muscle = {"optimal_length": 1.25, "width": 0.4, "top_speed": 3}
    assert held_tension(tmp_path, muscle, "time.end=0.1") == pytest.approx(
        math.exp(-0.25), rel=0.01
    )


@pytest.mark.parametrize("stepper", ["midpoint", "bdf2"])
def test_it_shortens_at_the_speed_that_its_load_allows(stepper, tmp_path):
    """The pores ask for a tension of R |dR/dt| / L."""
    radius, dt = 0.3, 1e-4
    for _ in range(5000):
        load = radius * 0.3 * 0.5 / 0.02  # at the top speed
        v = (math.sqrt((load + 1) ** 2 + 16 * load) - load - 1) / (8 * load)
        radius -= dt * v * 0.3 * 0.5
    clock = [f"time.type={stepper}", "time.end=0.5", "time.step=auto", "cells=32"]
    found = ring(tmp_path, {"top_speed": 0.5}, *clock)
    assert 0.3 - found["ring.perimeter"] / (2 * math.pi) == pytest.approx(0.3 - radius, rel=0.04)


def test_a_spring_in_series_delays_the_tension(tmp_path):
    """dT/dt = stiffness top_speed (1 - T) / (1 + 4 T), which takes (-5 ln(1 - T) - 4 T) / 10."""
    muscle = {"top_speed": 2, "series_stiffness": 5}
    end = (-5 * math.log(0.5) - 2) / 10
    assert held_tension(tmp_path, muscle, f"time.end={end}") == pytest.approx(0.5, rel=0.02)


@pytest.mark.parametrize("series", [{}, {"series_stiffness": 1e4}])
def test_stretched_fast_it_pulls_its_eccentric_most_and_its_parallel_spring(series, tmp_path):
    muscle = {"top_speed": 1e-3, "parallel_stiffness": 2} | series
    pump = [
        f"source.pump.{setting}"
        for setting in ("type=reservoir", "at=[0.5, 0.5]", "pressure=1e7", "resistance=1e8")
    ]
    edges = [f"domain.{side}=pressure" for side in ("left", "right", "bottom", "top")]
    places = "diagnostic.probes.at=[[0.5, 0.7], [0.5, 0.95]]"
    found = ring(
        tmp_path, muscle, *pump, *edges, places, "force.pores.permeability=0", "time.type=bdf2"
    )
    radius = found["ring.perimeter"] / (2 * math.pi)
    tension = radius * (found["probes.p_1"] - found["probes.p_2"])
    assert radius > 0.34 and tension == pytest.approx(1.5 + 2 * (radius / 0.3 - 1), rel=0.02)
