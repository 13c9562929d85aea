"""The gauge of beats, on made-up traces and on a lumped vessel."""

import numpy as np
import pytest
from pytest import approx

from program import CONFIGS, run, series, summary

CHAIN = CONFIGS / "network" / "chain.toml"
SHAPES = {
    "cosine": lambda t: np.sin(np.pi * np.clip(t / 2, 0, 1)) ** 2,
    "twitch": lambda t: (t / 0.45) ** 3 * np.exp(3 * (1 - t / 0.45)) * np.clip(3 - t, 0, 1),
}


def read_trace(folder, times, diameters, gauge=""):
    rows = np.c_[times, diameters]
    np.savetxt(
        folder / "trace.csv", rows, "%.4f", ",", header="time (s),diameter (um)", comments=""
    )
    text = 'table.seen.file = "trace.csv"\ntime.end = "1 s"\n'
    text += f'[diagnostic.beats]\ntype = "beats"\ntrace = "seen"\nlength = "1 mm"\n{gauge}'
    (folder / "config.toml").write_text(text)
    return run(folder / "config.toml", folder / "run")


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("noise, rate", [(0, 30), (1, 30), (2, 100)])
def test_the_indices_of_a_noisy_trace_are_those_put_in(tmp_path, shape, noise, rate):
    dice = np.random.default_rng(1)
    starts = 1 + np.r_[0, np.cumsum(dice.uniform(3.5, 4.5, 30))]
    times = np.arange(0, starts[-1] + 3, 1 / rate)
    since = np.clip(times - starts[np.maximum(np.searchsorted(starts, times) - 1, 0)], 0, None)
    diameters = 100 - 35 * SHAPES[shape](since) + dice.normal(0, noise, times.size)
    diameters[dice.integers(0, times.size, 10)] = 40  # the tracker loses the wall
    found = read_trace(tmp_path, times, diameters, 'passive_diameter = "125 um"')
    frequency, ejected = np.mean(60 / np.diff(starts)), 1 - 0.65**2
    put_in = {"edd": 0.1, "esd": 0.065, "amplitude": 0.035, "tone": 20, "frequency": frequency}
    put_in |= {"ejection_fraction": 100 * ejected, "fractional_pump_flow": frequency * ejected}
    put_in["stroke_volume"] = np.pi / 4 * 0.01 * ejected
    assert {name: found[f"beats.{name}"] for name in put_in} == approx(put_in, rel=0.01)
    assert series(tmp_path / "run", "beats")["beat"] == list(range(1, 31))
    assert summary(tmp_path / "run")["warnings"] == []


def test_noise_alone_is_no_beat(tmp_path):
    times = np.arange(0, 600, 1 / 30)
    found = read_trace(
        tmp_path, times, np.round(100 + np.random.default_rng(2).normal(0, 0.7, times.size))
    )
    assert (found["beats.frequency"], found["beats.ejection_fraction"]) == (0, 0)


def test_each_step_of_a_protocol_has_the_means_of_a_run_at_its_pressure(tmp_path):
    steps = "(t < 15 ? 2 : t < 30 ? 5 : 3) cmH2O"
    settings = [
        f"{key}={steps}"
        for key in (
            "part.inlet.pressure",
            "part.outlet.pressure",
            "diagnostic.beats.inlet_pressure",
        )
    ]
    found = run(
        CHAIN,
        tmp_path / "steps",
        "lymphangions=1",
        "aapd=false",
        "tone=0.1",
        "time.end=47 s",
        *settings,
    )
    assert series(tmp_path / "steps", "beats.steps")["inlet_pressure"] == approx([2, 5, 3])
    assert found["beats.tone_steps"] == approx([10] * 3, abs=0.5)
    for step, filling in enumerate([2, 5, 3]):
        alone = run(
            CHAIN,
            tmp_path / str(filling),
            "lymphangions=1",
            "aapd=0",
            "tone=0.1",
            f"filling={filling}",
        )
        for name in ("edd", "esd", "frequency", "flow"):
            assert found[f"beats.{name}_steps"][step] == approx(alone[f"beats.{name}"], rel=0.01)


def test_a_measured_trace_and_a_model_share_one_table(tmp_path):
    trace = f"table.seen.file={CONFIGS / 'protocols/made_up_trace.csv'}"
    found = run(CHAIN, tmp_path, "lymphangions=2", trace, "diagnostic.beats.trace=seen")
    assert set(series(tmp_path, "beats")["chamber"]) == {0, 1, 2}
    assert found["beats.measured_amplitude"] == approx(0.052, rel=0.02)


def test_a_run_that_ends_within_its_first_beat_has_no_means(tmp_path):
    assert run(CHAIN, tmp_path, "time.end=0.9 s")["beats.edd"] is None
    assert "no_whole_cycle" in [warning["code"] for warning in summary(tmp_path)["warnings"]]


@pytest.mark.parametrize("lag", [0.25, -0.25])
def test_the_map_gives_the_speed_of_conduction(tmp_path, lag):
    # Chambers between open valves each follow their own muscle, at nearly one pressure.
    settings = [
        "aapd=0",
        "part.valve.type=tube",
        "valve_resistance=1e9",
        "pipette_resistance=1e9",
        "lymphangions=6",
        f"lag={lag}",
    ]
    found = run(
        CHAIN, tmp_path, *settings, 'diagnostic.map={type="diameter_map", chambers="lymphangion"}'
    )
    assert found["map.conduction_speed"] == approx(1 / lag, rel=0.03)


def test_the_means_do_not_depend_on_the_samples(tmp_path):
    often, seldom = (
        run(CHAIN, tmp_path / every, "lymphangions=1", f"output.every={every} s")
        for every in ("0.01", "1.1")
    )
    for name in ("edd", "esd", "frequency", "ejection_fraction", "flow"):
        assert seldom[f"beats.{name}"] == approx(often[f"beats.{name}"], rel=0.005)


def test_a_vessel_that_stops_beating_warns(tmp_path):
    times = np.arange(0, 60, 1 / 30)
    diameters = 100 - 35 * SHAPES["cosine"](times % 3) * (times < 30)
    read_trace(tmp_path, times, diameters)
    assert "no beat in the last 9 s" in summary(tmp_path / "run")["warnings"][0]["text"]
    (tmp_path / "late").mkdir()
    assert read_trace(tmp_path / "late", times, diameters, 'from = "31 s"')["beats.frequency"] == 0


def test_means_over_beats_and_twitches_warn(tmp_path):
    times = np.arange(0, 120, 1 / 30)
    diameters = 100 - 35 * SHAPES["cosine"](times % 30) - 5 * SHAPES["cosine"]((times + 10) % 30)
    read_trace(tmp_path, times, diameters)
    assert "uneven_beats" in [one["code"] for one in summary(tmp_path / "run")["warnings"]]
