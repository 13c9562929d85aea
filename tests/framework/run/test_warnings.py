"""Where warnings appear, and how a config accepts them."""

import re

import pytest

from framework.store.killing import reached, start, wait_for
from plugins.box import written
from program import FAST, RUBBER_BAND, chyle, overrides, results, series, summary

# Its points are too far apart from the start, and it leaks as it runs.
LEAKY = {
    "structure.ring": "ellipse, centre = [1, 0.5], semi_axes = [0.25, 0.25], points = 12",
    "force.taut": 'tension, on = "ring", stiffness = 1, rest_fraction = 0',
    "diagnostic.ring": 'enclosed_area, on = "ring"',
}
SMALL_PUMP = ["lymphangions=1", "domain.spacing=0.03125 mm", "output.fields=false"]


def leaky(folder, *flags, status=0):
    config = written(folder, LEAKY)
    return chyle("run", config, "--out", folder / "run", "--set=time.end=2", *flags, status=status)


def codes(folder, key="warnings"):
    return [each["code"] for each in summary(folder)[key]]


def pump(folder, *settings):
    return chyle("run", FAST, "--out", folder, *overrides([*SMALL_PUMP, *settings]))


def test_a_warning_is_printed_once_and_marks_the_results(tmp_path):
    done = leaky(tmp_path)
    found = summary(tmp_path / "run")
    assert codes(tmp_path / "run") == ["sparse_points", "leak"]
    lines = [line for line in done.stderr.splitlines() if "warning" in line]
    assert lines == [f"warning [{each['code']}]: {each['text']}" for each in found["warnings"]]
    assert found["warnings"][0]["time"] == 0 < found["warnings"][1]["time"]
    assert found["results"]["ring"]["area"]["doubts"] == ["sparse_points", "leak"]
    assert re.search(r"^ring.area = .*\(in doubt: sparse_points, leak\)$", done.stdout, re.M)
    assert chyle("resume", tmp_path / "run").stderr.count("warning [") == 2


def test_a_healthy_run_has_an_empty_list(tmp_path):
    done = chyle("run", RUBBER_BAND, "--out", tmp_path, "--set=time.end=0.1", "--strict")
    assert summary(tmp_path)["warnings"] == []
    assert "warning" not in done.stderr + done.stdout


def test_an_accepted_warning_is_kept_with_its_reason_and_casts_no_doubt(tmp_path):
    flags = overrides(["accept.leak=It is a sieve.", "accept.sparse_points.ring=So it is."])
    assert "warning" not in leaky(tmp_path, *flags, "--strict").stderr
    found = summary(tmp_path / "run")
    assert [each["reason"] for each in found["accepted_warnings"]] == [
        "So it is.",
        "It is a sieve.",
    ]
    assert "doubts" not in found["results"]["ring"]["area"]


def test_accepting_one_place_leaves_the_others(tmp_path):
    leaky(tmp_path, "--set=accept.leak.other=Not this one.")
    assert "leak" in codes(tmp_path / "run")


@pytest.mark.parametrize("setting", ["accept.leak=true", 'accept.leak=" "', "accept.leak.ring=1"])
def test_an_acceptance_needs_a_reason(setting, tmp_path):
    assert "reason" in leaky(tmp_path, "--set", setting, status=2).stderr
    assert not (tmp_path / "run").exists()


def test_strict_stops_at_the_first_warning_and_the_run_can_go_on(tmp_path):
    chyle("check", written(tmp_path, LEAKY), "--strict", status=1)
    done = leaky(tmp_path, "--strict", "--set=accept.sparse_points=Known.", status=1)
    stopped = summary(tmp_path / "run")
    assert "accept.leak" in done.stderr
    assert stopped["status"] == "failed" and 0 < stopped["time"] < 2
    chyle("resume", tmp_path / "run", "--strict", "--set=accept.leak=Known too.")
    assert summary(tmp_path / "run")["time"] == 2
    assert codes(tmp_path / "run", "accepted_warnings") == ["sparse_points", "leak"]


@pytest.mark.parametrize("moment", [0.05, 1.3])
def test_a_killed_run_resumes_to_the_same_warnings(moment, tmp_path):
    leaky(tmp_path / "whole")
    folder = tmp_path / "killed"
    flags = overrides(["time.end=2", "checkpoint.every=0"])
    process = start("run", written(tmp_path, LEAKY), "--out", folder, *flags)
    assert wait_for(process, lambda: reached(folder) >= moment)
    process.kill()
    process.communicate()
    assert chyle("resume", folder).stderr.count("warning [") == 2
    assert summary(folder)["warnings"] == summary(tmp_path / "whole/run")["warnings"]


def test_a_run_says_that_no_cycle_was_whole_and_then_that_the_first_is_not_settled(tmp_path):
    assert "No cycle of 2.5 s was whole" in pump(tmp_path, "time.end=1 s").stderr
    assert codes(tmp_path) == ["no_whole_cycle"]
    chyle("resume", tmp_path, "--set=time.end=2.5 s")
    assert set(codes(tmp_path)) == {"drift"}
    assert summary(tmp_path)["results"]["pump"]["cmfr"]["doubts"] == ["drift"]
    chyle("resume", tmp_path, "--set=time.end=12.5 s")
    assert codes(tmp_path) == []


def test_tracers_that_reached_the_outlet_have_no_speed(tmp_path):
    pump(tmp_path, "time.end=15 s", "aapd=0")
    found = results(tmp_path)
    assert found["tracers.mean_speed"] == [None, None]
    assert all(2.5 < time < 15 for time in found["tracers.left_at"])
    assert min(found["tracers.largest_mean_speed"]) > 0.05


def test_contractions_that_pile_up_are_named():
    printed = chyle("check", FAST, "--set=schedule.contraction.period=0.8 s").stderr
    assert re.search(r"overlapping_contractions.* to 3\.06", printed)


def test_each_chamber_keeps_its_timing_when_another_has_no_muscle(tmp_path):
    settings = ["lymphangions=3", "lag=0.516", "time.end=2.5 s"]
    pump(tmp_path / "all", *settings)
    driven = 'force.muscle.on=["vessel.contractile[0]", "vessel.contractile[2]"]'
    pump(tmp_path / "two", *settings, driven)
    whole, dead = (series(tmp_path / name, "chambers") for name in ("all", "two"))

    def systole(chambers):
        return min(zip(chambers["diameter_3"], chambers["time"]))[1]

    assert systole(dead) == pytest.approx(systole(whole), abs=0.15)
    assert max(dead["activity_2"]) == 0
    assert dead["activity_3"] == whole["activity_3"]


def test_a_bursting_pump_says_so_and_points_to_the_config_for_such_pressures(tmp_path):
    done = pump(tmp_path, "aapd=1 cmH2O", "time.end=2.5 s")
    assert "physiological.toml" in done.stderr
    assert {"out_of_range", "stretched"} <= set(codes(tmp_path))
    assert re.search(r"^pump.cmfr = .*in doubt", done.stdout, re.M)


@pytest.mark.parametrize("command", [["check"], ["run", "--out", "never"]])
def test_a_run_that_cannot_fit_on_its_disk_is_refused_by_name(command, tmp_path):
    flags = overrides(["output.every=1e-7", "domain.cells=[2048, 2048]"])
    refusal = chyle(*command, RUBBER_BAND, *flags, status=2, cwd=tmp_path).stderr
    assert re.search(r"TB, most of it from diagnostic.fields.*Raise output.every", refusal)
    assert not any(tmp_path.iterdir())


def test_a_missing_plugin_is_told_where_its_folder_goes():
    assert "--plugin-path" in chyle("check", FAST, "--set=force.muscle.type=mine", status=2).stderr
