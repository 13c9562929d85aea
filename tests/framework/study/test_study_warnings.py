"""What spoils a run is seen in its study."""

import json

import pytest
from program import summary
from studies import RESULT, SPOILED, rows, runs, sweep

FIT = f'[[fit]]\nx = "structure.band.points"\ny = "{RESULT}"\n'


def code_of(folder):
    return next(summary(one)["warnings"][0]["code"] for one in runs(folder) if "=8," in one.name)


def test_a_runs_warning_is_in_the_table_the_fits_and_on_standard_error(tmp_path):
    done = sweep(tmp_path, SPOILED + FIT)
    code = code_of(tmp_path / "out")
    assert [row["warnings"] for row in rows(tmp_path / "out" / "results.csv")] == [code, "", "", ""]
    assert rows(tmp_path / "out" / "fits.csv")[0]["points_in_doubt"] == "1"
    assert done.stderr.count(f"warning [{code}]: In the run with structure.band.points = 8") == 1
    assert "1 of 4 runs raised warnings" in done.stderr and "1 point in doubt" in done.stderr
    assert f"warning [{code}]" in sweep(tmp_path, SPOILED).stderr


def test_a_fit_leaves_out_points_in_doubt_on_request(tmp_path):
    sweep(tmp_path, SPOILED.replace("8, 64", "64") + FIT)
    (sound,) = rows(tmp_path / "out" / "fits.csv")
    sweep(tmp_path, SPOILED + FIT + 'leave_out = [{ warning = "any" }]')
    assert rows(tmp_path / "out" / "fits.csv") == [sound | {"points_left_out": "1"}]
    sweep(tmp_path, SPOILED + FIT + 'leave_out = [{ warning = "another" }]')
    assert rows(tmp_path / "out" / "fits.csv")[0]["points_in_doubt"] == "1"


def test_a_warning_about_other_results_puts_no_fit_in_doubt(tmp_path):
    study = SPOILED.replace("8, 64", "64") + FIT
    sweep(tmp_path, study)
    first = runs(tmp_path / "out")[0]
    for doubts, count in ((["dye.other", "dy"], "0"), (["dye"], "1"), ([RESULT], "1")):
        warnings = [{"code": "late", "text": "It came late.", "doubts": doubts}]
        (first / "summary.json").write_text(json.dumps(summary(first) | {"warnings": warnings}))
        assert "It came late." in sweep(tmp_path, study).stderr
        assert rows(tmp_path / "out" / "fits.csv")[0]["points_in_doubt"] == count
    sweep(tmp_path, study, "--strict", status=1)


def test_an_accepted_warning_is_no_alarm(tmp_path):
    sweep(tmp_path, SPOILED, out="first")
    accept = f"accept.{code_of(tmp_path / 'first')}=A coarse band"
    assert "warning" not in sweep(tmp_path, SPOILED + FIT, "--strict", "--set", accept).stderr
    index = json.loads((tmp_path / "out" / "study.json").read_text())
    assert index["runs"][0]["accepted_warnings"][0]["reason"] == "A coarse band"


def test_finished_runs_are_judged_by_what_the_study_accepts_now(tmp_path):
    def warned(*flags):
        sweep(tmp_path, SPOILED, *flags)
        return rows(tmp_path / "out" / "results.csv")[0]["warnings"]

    sweep(tmp_path, SPOILED, out="first")
    code = code_of(tmp_path / "first")
    accept = ["--strict", "--set", f"accept.{code}=A coarse band"]
    assert [warned(*accept), warned(), warned(*accept)] == ["", code, ""]


def test_an_accepted_warning_lends_no_doubt_to_another_of_its_code(tmp_path):
    study = SPOILED.replace("8, 64", "64") + FIT
    sweep(tmp_path, study)
    first = runs(tmp_path / "out")[0]
    both = [{"code": "late", "place": name, "doubts": [name]} for name in ("other", "dye")]
    (first / "summary.json").write_text(json.dumps(summary(first) | {"warnings": both}))
    sweep(tmp_path, study, "--set", "accept.late.dye=It is meant")
    assert rows(tmp_path / "out" / "fits.csv")[0]["points_in_doubt"] == "0"


def test_only_strictness_has_a_failed_run_tried_again(tmp_path):
    sweep(tmp_path, SPOILED)
    (first,) = (one for one in runs(tmp_path / "out") if "=8," in one.name)
    failure = {"status": "failed", "error": "force.stricture is not finite."}
    (first / "summary.json").write_text(json.dumps(summary(first) | failure))
    assert "nothing to run" in sweep(tmp_path, SPOILED, status=1).stderr


def test_a_strict_sweep_runs_nothing_if_checking_warns(tmp_path):
    assert "Nothing was run" in sweep(tmp_path, SPOILED, "--strict", status=1).stderr
    assert not (tmp_path / "out").exists()


def test_a_run_that_strictness_stopped_goes_on_without_it(tmp_path):
    study = '[set]\n"diagnostic.dye.period" = "1 s"\n'  # no cycle is whole
    sweep(tmp_path, study, "--strict", status=1)
    assert rows(tmp_path / "out" / "results.csv")[0]["status"] == "failed"
    assert "nothing to run" in sweep(tmp_path, study, "--strict", status=1).stderr
    sweep(tmp_path, study)
    (row,) = rows(tmp_path / "out" / "results.csv")
    assert row["status"] == "finished" and row["warnings"]


@pytest.mark.parametrize("stiffness", ["1", '"${1 + 0 * pull} N"'])
def test_varying_what_changes_no_setting_is_a_warning(tmp_path, stiffness):
    study = (
        f'[set]\n"force.rubber.stiffness" = {stiffness}\n[vary]\npull = [1, 2]\nwidth = [0.1, 0.2]'
    )
    lines = sweep(tmp_path, study).stderr.splitlines()
    (warning,) = [line for line in lines if line.startswith("warning [")]
    assert " pull" in warning.split(": ", 2)[-1] and lines.index(warning) == 0
    sweep(tmp_path, study, "--strict", status=1)


def test_a_sound_study_has_no_warning(tmp_path):
    study = "[vary]\nwidth = [0.2]\n[cases.kind]\na = { pull = 1 }\nb = { pull = 2 }"
    assert "warning" not in sweep(tmp_path, study, "--strict").stderr
