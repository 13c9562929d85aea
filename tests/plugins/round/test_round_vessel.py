"""The round lymphatic, on a coarse grid, against the static law of its wall."""

import numpy as np
import pytest
from pytest import approx

from program import CONFIGS, FAST, chyle, overrides, run, series, summary

ROUND = CONFIGS / "lymphangion" / "round.toml"
QUICK = ["cells=32", "lymphangions=1", "time.end=6 s", "output.fields=false"]


def static_diameter(pressure, activity):
    """mm, for cmH2O. Written anew from the published law, so that it checks the config's."""
    x = np.linspace(0.33, 1.05, 20000)
    passive = -2.34457751 * (x - 1.1262924) ** 2 + 3.76013762 * np.exp(79.991135 * (x - 1.0028029))
    passive += 1.59133174 + 3.69692633 * (x - 0.20699868) - 0.0180867408 / x**3
    muscle = 1 / (1 + np.exp(-10 * (x - 0.85))) + 1 / (1 + np.exp(10 * (x - 2))) - 1
    held = 73.2 * passive + 2 * 0.21 * muscle * activity / (0.26e-3 * x)
    return 0.26 * np.interp(98.0665 * pressure, held, x)


@pytest.fixture(scope="module")
def usual(tmp_path_factory):
    return run(ROUND, tmp_path_factory.mktemp("usual"), *QUICK)


@pytest.mark.parametrize("filling, aapd", [(3, 0), (3, 9), (5, 1)])
def test_its_diameters_follow_the_law_and_its_wall_holds(tmp_path, filling, aapd):
    found = run(ROUND, tmp_path, *QUICK, f"filling={filling}", f"aapd={aapd}")
    assert found["chambers.edd"] == approx([static_diameter(filling, 0)], rel=0.04)
    assert found["chambers.esd"] == approx([static_diameter(filling + aapd, 1)], rel=0.05)
    assert found["pump.cmfr"] > 4 and abs(found["balance.lost_volume"]) < 1e-4  # µL
    assert found["valves.behaviour"] == [1, 1]


def test_a_smaller_vessel_is_the_same_one_scaled(tmp_path, usual):
    found = run(ROUND, tmp_path, *QUICK, "diameter=130 um")
    assert found["chambers.esd"][0] == approx(usual["chambers.esd"][0] / 2, rel=0.005)
    assert found["pump.cmfr"] == approx(usual["pump.cmfr"] / 8, rel=0.03)


@pytest.mark.parametrize("length", [0, 0.5])
@pytest.mark.parametrize("config", [ROUND, FAST])
def test_a_pump_with_a_short_or_absent_outlet_valve_leaks(tmp_path, config, length):
    settings = [*QUICK[config == FAST :], f"structure.valves.relative_lengths=[1, {length}]"]
    if config == ROUND:  # its inlet valve hardly opens, and 2.6 coarse cells would call it shut
        settings.append("diagnostic.valves.closed_below=0.02 mm")
    found = run(config, tmp_path, *settings, "aapd=3 Pa", "time.end=3 s")
    assert found["valves.behaviour"][1] == 2
    assert summary(tmp_path)["results"]["valves"]["failure_mode"]["text"].startswith("leaking")


@pytest.mark.parametrize("config, law", [(ROUND, "hoop"), (FAST, "muscle")])
def test_each_chamber_has_its_own_length_and_strength(tmp_path, config, law):
    settings = [*QUICK[config == FAST :], "lymphangions=2", "time.end=3 s"]
    settings += ['structure.vessel.chamber_lengths=["1.3 mm", "0.7 mm"]']
    found = run(config, tmp_path, *settings, f"force.{law}.relative_strengths=[1, 0]")
    valves = [label["at"][0] for label in summary(tmp_path)["labels"] if "Valve" in label["text"]]
    assert np.diff(valves) == approx([1.3e-3, 0.7e-3], abs=1e-5)
    diameters = series(tmp_path, "chambers")
    assert min(diameters["diameter_1"]) < 0.85 * diameters["diameter_1"][0]
    assert min(diameters["diameter_2"]) > 0.9 * diameters["diameter_2"][0]
    assert found["pump.forward"] > 0


@pytest.mark.parametrize(
    "setting, words",
    [
        ('structure.vessel.chamber_lengths=["1 mm"]', "needs 4 values, one for each, but has 1"),
        ('structure.vessel.chamber_lengths=["2 mm", "1 mm", "1 mm", "1 mm"]', "Lengthen domain"),
        ("structure.valves.relative_lengths=[1, 1, 2, 1, 1]", "across the midline"),
        ("force.hoop.relative_strengths=[1, 1]", "needs 4 values"),
        ("valve_length=0.1 mm", "within the leaflets' reach"),
        ("schedule.contraction.rise=1 s", 'is for the shape "tanh" alone'),
    ],
)
def test_a_vessel_that_cannot_be_is_refused(setting, words):
    assert words in chyle("check", ROUND, *overrides([setting]), status=2).stderr


def test_a_frequency_takes_the_place_of_the_period(tmp_path):
    settings = ["lymphangions=1", "time.end=4 s", "schedule.contraction.frequency=30 /min"]
    assert len(run(FAST, tmp_path, *settings)["pump.cmfr_cycles"]) == 2


def test_the_adaptive_schedule_beats_faster_in_a_fuller_round_vessel(tmp_path):
    adaptive = ROUND.with_name("round_adaptive.toml")
    low, high = (
        run(adaptive, tmp_path / str(filling), *QUICK, "time.end=7 s", f"filling={filling}")
        for filling in (3, 5)
    )
    assert high["rhythm.frequency"] > 1.1 * low["rhythm.frequency"] > 15


def test_a_stiffer_cushion_changes_little(tmp_path, usual):
    found = run(ROUND, tmp_path, *QUICK, "time.cushion=90 kPa")
    assert found["pump.cmfr"] == approx(usual["pump.cmfr"], rel=0.02)
