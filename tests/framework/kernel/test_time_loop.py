"""Steps, output times, instabilities and roll-backs."""

import re

import pytest

from program import FAST, PAPER, RUBBER_BAND, chyle, overrides, run, series, summary

ONE = ["lymphangions=1", "output.fields=false"]


def test_a_run_ends_exactly_at_an_end_that_is_no_multiple_of_the_step(tmp_path):
    run(PAPER, tmp_path, *ONE, "time.end=0.02003 s")
    assert summary(tmp_path)["time"] == 0.02003
    assert summary(tmp_path)["steps"] == 657
    assert series(tmp_path, "pump")["time"] == [0, 1 / 128, 2 / 128, 0.02003]


def test_a_run_shorter_than_a_cycle_has_no_results_for_cycles(tmp_path):
    assert "pump.cmfr" not in run(FAST, tmp_path, *ONE, "time.end=0.1 s")


def test_each_diagnostic_is_sampled_at_its_own_times(tmp_path):
    run(FAST, tmp_path, *ONE, "time.end=0.05 s", "diagnostic.valves.every=0.011 s")
    assert series(tmp_path, "valves")["time"] == [0, 0.011, 0.022, 0.033, 0.044, 0.05]


def test_a_run_that_blows_up_says_when_and_where_and_keeps_its_rows(tmp_path):
    settings = [*ONE, "time.type=euler", "time.step=${1/12000} s", "time.end=2 s"]
    done = chyle("run", PAPER, "--out", tmp_path, *overrides(settings), status=1)
    found = re.search(r"unstable at t = (\S+) s near \(\S+, \S+\) mm, on valves\[\d\]", done.stderr)
    assert found, done.stderr
    assert "Try time.step" in done.stderr
    assert summary(tmp_path)["status"] == "failed"
    assert "unstable" in summary(tmp_path)["error"]
    rows = series(tmp_path, "pump")
    assert 0 <= float(found[1]) - rows["time"][-1] < 2 / 128
    assert max(map(abs, rows["mean"])) < 1000


def test_a_force_that_is_not_finite_fails_the_automatic_step(tmp_path):
    source = [
        "source.bad.type=body_force",
        'source.bad.force=["(sqrt(0.05 - t)) N/m^3", "0 N/m^3"]',
    ]
    done = chyle("run", RUBBER_BAND, "--out", tmp_path, *overrides(source), status=1)
    assert "unstable at t = 0.05" in done.stderr


@pytest.mark.parametrize("stepper", ["euler", "midpoint"])
def test_roll_backs_leave_the_results_of_a_stable_run(stepper, tmp_path):
    settings = [*ONE, f"time.type={stepper}", "time.end=0.6 s", "fluid.precision=single"]
    run(PAPER, tmp_path / "stable", *settings)
    run(PAPER, tmp_path / "auto", *settings, "time.step=auto")
    stable, auto = summary(tmp_path / "stable"), summary(tmp_path / "auto")
    assert stable["rollbacks"] == 0
    assert auto["rollbacks"] >= 5
    assert auto["steps"] < stable["steps"]
    stable, auto = series(tmp_path / "stable", "pump"), series(tmp_path / "auto", "pump")
    assert auto["time"] == stable["time"]
    assert auto["mean"] == pytest.approx(stable["mean"], abs=0.01 * max(stable["mean"]))


def test_the_step_grows_again_once_the_stiffness_has_passed(tmp_path):
    def steps(end):
        folder = tmp_path / end
        run(RUBBER_BAND, folder, f"time.end={end}", "output.every=0.1 s", "output.fields=false")
        return summary(folder)["steps"]

    assert steps("12 s") - steps("11 s") < 0.7 * steps("1 s")


@pytest.mark.parametrize("config", [PAPER, FAST], ids=lambda path: path.stem)
def test_two_runs_give_the_same_bits_and_so_does_the_resolved_config(config, tmp_path):
    first = run(config, tmp_path / "first", *ONE, "time.end=0.05 s", "aapd=0.07 cmH2O")
    assert run(tmp_path / "first" / "config.toml", tmp_path / "second") == first
    for table in (tmp_path / "first").glob("*.csv"):
        assert table.read_bytes() == (tmp_path / "second" / table.name).read_bytes()


def test_mirrored_and_whole_runs_agree(tmp_path):
    # The wall starts on a row of nodes, where rounding would decide the mask; so it is moved off.
    settings = [*ONE, "time.end=0.1 s", "structure.vessel.radius=0.158 mm"]
    run(PAPER, tmp_path / "half", *settings)
    run(PAPER, tmp_path / "whole", *settings, "domain.mirror=false")
    for name in ("pump", "valves", "chambers", "balance"):
        half, whole = series(tmp_path / "half", name), series(tmp_path / "whole", name)
        for column, values in half.items():
            assert whole[column] == pytest.approx(values, rel=1e-6, abs=1e-7), column


def test_small_grids_keep_one_thread_and_large_ones_repeat_with_two(tmp_path):
    def threaded(name, count):
        settings = overrides([f"lymphangions={count}", "time.end=0.02 s", "output.fields=false"])
        chyle("run", FAST, "--out", tmp_path / name, "--threads", 2, *settings)
        return summary(tmp_path / name)["threads"], (tmp_path / name / "pump.csv").read_bytes()

    assert threaded("small", 4)[0] == 1
    first = threaded("first", 16)
    assert first[0] == 2
    assert threaded("second", 16) == first


def test_the_profile_has_a_share_for_each_component(tmp_path):
    run(PAPER, tmp_path, *ONE, "time.end=0.05 s")
    profile = summary(tmp_path)["profile"]
    assert sum(profile.values()) == pytest.approx(1, abs=1e-3)
    for key in ("fluid", "coupling", "time", "force.wall_tension", "diagnostic.pump"):
        assert profile[key] > 0


@pytest.mark.parametrize("modulus", ["2 MPa", "100 MPa"])
def test_the_automatic_step_recovers_from_a_mode_that_explodes(tmp_path, modulus):
    """The first step is many times too long for the flag. With the stiffer one it ends in NaN."""
    flag = RUBBER_BAND.with_name("turek_hron.toml")
    settings = ["cells=64", f"shear_modulus={modulus}", "time.end=0.01 s", "diagnostic.swing=false"]
    assert abs(run(flag, tmp_path, *settings)["tip.dy"]) < 1e-6


def test_a_body_that_leaves_by_an_open_edge_is_not_called_unstable(tmp_path):
    cell = RUBBER_BAND.with_name("squeezed_cell.toml")
    settings = ['structure.cell.centre=["56 um", "12 um"]', "domain.cells=[96, 36]"]
    done = chyle("run", cell, "--out", tmp_path, *overrides(settings), status=1)
    assert "cell left the box" in done.stderr
