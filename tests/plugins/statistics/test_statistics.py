"""A uniform body force makes the mean velocity any function of time that a test wants."""

import math

import pytest
from plugins.box import measure, refusal
from pytest import approx

from program import summary


def follow(folder, rate, table="", *settings):
    """`rate` is the derivative of the mean velocity, which starts at zero."""
    tables = {
        "source.push": f'body_force, force = ["4 * ({rate})", 0]',
        "diagnostic.mean": "mean_velocity",
        "diagnostic.s": f'statistics, series = "mean.u"{table}',
    }
    timing = ["domain.cells=[8, 8]", "time.step=2 ms", "time.end=6 s", "output.every=10 ms"]
    return measure(folder, tables, *timing, *settings)


def headlines(folder):
    found = summary(folder / "run")["results"]["mean"]
    return {name for name, result in found.items() if result.get("headline")}


def warnings(folder):
    return [warning["code"] for warning in summary(folder / "run")["warnings"]]


@pytest.mark.parametrize("frequency", [0.57, 1.37, 4.1])
def test_a_sinusoid_has_its_mean_amplitude_and_frequency(tmp_path, frequency):
    omega = 2 * math.pi * frequency
    found = follow(tmp_path, f"0.1 * {omega} * sin({omega} * t)", ", speed = 2, length = 0.5")
    assert found["s.u_frequency"] == approx(frequency, rel=1e-4)
    assert found["s.u_strouhal"] == approx(frequency / 4, rel=1e-4)
    assert [found["s.u_mean"], found["s.u_amplitude"]] == approx([0.1, 0.1], rel=2e-3)
    assert headlines(tmp_path) == {"u_mean", "u_amplitude"}
    assert found["mean.u_mean"] == found["s.u_mean"]
    assert warnings(tmp_path) == []


def test_the_main_frequency_is_the_strongest_not_the_lowest(tmp_path):
    found = follow(tmp_path, "0.2 * cos(2 * pi * t) + cos(6 * pi * t)", ", from = 1, to = 5.3")
    assert found["s.u_frequency"] == approx(3, rel=1e-3)


def test_a_gauge_gives_a_frequency_only_for_what_repeats(tmp_path):
    pulses = "cos(2 * pi * t) * max(0, sin(2 * pi * t))^7"
    assert follow(tmp_path / "pulses", pulses)["mean.u_frequency"] == approx(1, rel=0.01)
    chirp = follow(tmp_path / "chirp", "(t - 2.5) * cos(4 * (t - 2.5)^2) * (t > 2.5)")
    assert "mean.u_amplitude" in chirp and "mean.u_frequency" not in chirp


def test_what_settles_keeps_its_last_value_and_has_no_frequency(tmp_path):
    found = follow(tmp_path, "0.1 * exp(-t)", ", from = 0, to = 1")
    assert found["s.u_mean"] == approx(0.1 / math.e, rel=1e-3)
    assert found["s.u_frequency"] is None
    assert headlines(tmp_path) == {"u"}


def test_a_window_that_the_run_never_reaches_says_so(tmp_path):
    assert follow(tmp_path, "0.1", ", from = 7")["s.u_mean"] is None
    assert "no sample" in summary(tmp_path / "run")["results"]["s"]["u_mean"]["text"]


@pytest.mark.parametrize(
    "rate, code", [("0.1 * t * cos(8 * t)", "drift"), ("cos(400 * t)", "few_samples")]
)
def test_a_swing_that_cannot_be_trusted_is_warned_of(tmp_path, rate, code):
    follow(tmp_path, rate)
    assert code in warnings(tmp_path)


def test_samples_in_step_with_a_swing_do_not_hide_it(tmp_path):
    found = follow(tmp_path, "0.2 * pi * sin(2 * pi * t)", "", "output.every=1 s")
    assert [found["s.u_mean"], found["s.u_amplitude"]] == approx([0.1, 0.1], rel=2e-3)
    assert [found["mean.u_mean"], found["mean.u_amplitude"]] == approx([0.1, 0.1], rel=2e-3)
    assert warnings(tmp_path) == []


@pytest.mark.parametrize(
    "table, words",
    [
        ('series = "mean.w"', "names no column: 'mean.w'"),
        ('series = "maen.u"', "Did you mean 'mean'?"),
        ('series = ["mean", "mean.u"]', "would share their names"),
        ('series = "mean", from = 2, to = 1', "must come after `from`"),
    ],
)
def test_what_cannot_be_followed_is_refused(tmp_path, table, words):
    tables = {"diagnostic.mean": "mean_velocity", "diagnostic.s": f"statistics, {table}"}
    assert words in refusal(tmp_path, tables)
