import math

import pytest
from plugins.box import measure, refusal
from pytest import approx

from program import ROOT, RUBBER_BAND, run, series

RING = {"structure.ring": "ellipse, centre = [1, 0.5], semi_axes = [0.4, 0.25], points = 400"}


def test_the_gauges_read_a_ring_in_a_stream(tmp_path):
    tables = {
        **RING,
        "force.pull": 'moving_tether, on = "ring", stiffness = 1e-6, target = ["x + 2", "y - 1"]',
        "force.taut": 'tension, on = "ring", stiffness = 1',
        "source.stream": "initial_velocity, velocity = [0.3, -0.4]",
        "diagnostic.probes": 'probes, at = ["ring.centre", [0, 0]]',
        "diagnostic.area": 'enclosed_area, of = "ring"',
        "diagnostic.energy": "energy",
        "diagnostic.pull": 'total_force, on = "ring", laws = "pull"',
        "diagnostic.taut": 'total_force, on = "ring", laws = "taut"',
    }
    found = measure(tmp_path, tables)
    length = 2.0694  # of the ellipse, by Ramanujan's formula
    assert [found["probes.u_1"], found["probes.v_2"]] == approx([0.3, -0.4])
    assert found["area.area"] == approx(math.pi / 10, rel=1e-4)
    assert found["area.perimeter"] == approx(length, rel=1e-3)
    assert found["energy.kinetic"] == approx(4 * 0.25 / 2)
    assert found["energy.elastic"] == approx(1e-6 * length * 5 / 2, rel=2e-3)
    assert [found["pull.x"], found["pull.y"]] == approx([2e-6 * length, -1e-6 * length], rel=2e-3)
    assert abs(found["taut.x"]) < 1e-12


def test_a_mirrored_run_reads_as_a_whole_one(tmp_path):
    case = ROOT / "tests" / "sdk" / "cases" / "formulas.toml"
    whole = run(case, tmp_path / "whole", "time.end=0.05 s")
    half = run(case, tmp_path / "half", "time.end=0.05 s", "domain.mirror=true")
    assert half == approx(whole, rel=1e-8, abs=1e-11)
    assert abs(whole["force.x"]) > 0.01 and abs(whole["probes.v_2"]) > 0.001


def test_the_rubber_band_loses_energy_down_to_that_of_a_circle(tmp_path):
    found = run(RUBBER_BAND, tmp_path)
    energy = series(tmp_path, "energy")["total"]
    assert all(later <= earlier for earlier, later in zip(energy, energy[1:]))
    length = series(tmp_path, "band")["perimeter"][0]
    assert energy[-1] == approx(2 * math.pi * found["band.area"] / length, rel=0.01)


@pytest.mark.parametrize(
    "table, words",
    [
        ("probes, at = [[1, 0.5], [1, 3]]", "puts probe 2 outside the domain"),
        ("probes, at = []", "needs a place"),
        ('enclosed_area, of = "rod"', "has a curve that is open"),
        ('enclosed_area, of = "rod.start"', "needs a closed curve"),
        ('total_force, on = "rod", laws = "hodl"', "Did you mean 'hold'?"),
    ],
)
def test_what_cannot_be_measured_is_refused(table, words, tmp_path):
    tables = {
        "structure.rod": 'parametric_curve, position = ["0.5 + s", 0.5]',
        "force.hold": 'tether, on = "rod", stiffness = 1',
        "diagnostic.gauge": table,
    }
    walls = ["domain.top=wall", "domain.bottom=wall", "fluid.type=sparse_projection"]
    assert words in refusal(tmp_path, tables, *(f"--set={wall}" for wall in walls))
