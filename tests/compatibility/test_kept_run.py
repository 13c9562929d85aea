"""What the first release stored, and the config that it ran, must work in every later one.

Nothing in format-1/ or format-2/ is ever written again. A new format gets a folder of its own.
"""

import shutil
from pathlib import Path

import pytest

from program import chyle, results, run, series, summary
from studies import RESULT, convergence, rows

KEPT = Path(__file__).parent / "format-1"


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(KEPT / "run", tmp_path / "run")


def test_a_kept_config_gives_its_results(tmp_path):
    found = run(KEPT / "pump.toml", tmp_path)
    kept = results(KEPT / "run")
    assert set(kept) <= set(found)
    for key in ("pump.cmfr", "chambers.edd", "chambers.esd", "balance.inflow"):
        assert found[key] == pytest.approx(kept[key], rel=0.01)


def test_a_kept_run_gives_a_report(folder):
    chyle("report", folder)
    assert "A small pump" in (folder / "report.html").read_text()


def test_a_kept_run_goes_on_as_a_new_one_does(folder, tmp_path):
    chyle("resume", folder, "--set", "time.end=0.75 s")
    assert summary(folder)["time"] == 0.75
    for table in (KEPT / "run").glob("*.csv"):
        assert (folder / table.name).read_bytes().startswith(table.read_bytes())
    run(KEPT / "pump.toml", tmp_path / "new", "time.end=0.75 s")
    resumed, new = (series(each, "chambers") for each in (folder, tmp_path / "new"))
    assert resumed["time"] == new["time"]
    assert resumed["diameter_1"] == pytest.approx(new["diameter_1"], rel=1e-3)


def test_a_kept_study_has_nothing_left_to_run(tmp_path):
    folder = shutil.copytree(KEPT / "study", tmp_path / "study")
    chyle("report", folder)
    assert "nothing to run" in chyle("sweep", KEPT / "study.toml", "--out", folder).stderr
    found, kept = (rows(each / "results.csv") for each in (folder, KEPT / "study"))
    assert [row[RESULT] for row in found] == [row[RESULT] for row in kept]


def test_a_run_of_the_second_format_goes_on_with_its_warnings_as_a_new_one_does(tmp_path):
    kept = KEPT.with_name("format-2")
    folder = shutil.copytree(kept / "run", tmp_path / "run")
    chyle("report", folder)
    chyle("resume", folder, "--set", "time.end=0.4")
    new = run(kept / "tube.toml", tmp_path / "new", "time.end=0.4")
    for key in ("ball.drag", "outlet.flow"):
        assert results(folder)[key] == pytest.approx(new[key], rel=0.01)
    assert "unread_parameter" in [warning["code"] for warning in summary(folder)["warnings"]]


def test_a_kept_convergence_study_has_nothing_left_to_run(tmp_path):
    kept = KEPT.with_name("format-2")
    folder = shutil.copytree(kept / "convergence", tmp_path / "convergence")
    chyle("report", folder)
    assert "nothing to run" in chyle("converge", kept / "pipe.toml", "--out", folder).stderr
    found, before = (convergence(each)["results"] for each in (folder, kept / "convergence"))
    assert found["outlet"]["flow"]["values"] == before["outlet"]["flow"]["values"]
