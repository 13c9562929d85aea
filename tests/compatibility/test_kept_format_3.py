"""Checkpoints of format 3, and second opinions. Nothing in format-3/ is ever written again."""

import shutil
from pathlib import Path

import pytest

from program import chyle, results, run
from studies import convergence

KEPT = Path(__file__).with_name("format-3")


def test_the_kept_run_goes_on_with_its_budgets(tmp_path):
    folder = shutil.copytree(KEPT / "run", tmp_path / "run")
    chyle("report", folder)
    chyle("resume", folder, "--set", "time.end=0.4")
    new = run(KEPT / "stream.toml", tmp_path / "new", "time.end=0.4")
    for key in ("load.drag", "outlet.passed", "gift.given", "budget.change"):
        assert results(folder)[key] == pytest.approx(new[key], rel=0.01)


def test_the_kept_second_opinion_gives_its_report(tmp_path):
    folder = shutil.copytree(KEPT / "methods", tmp_path / "methods")
    chyle("report", folder)
    assert "half_step" in (folder / "report.html").read_text()
    assert convergence(folder)["results"] == convergence(KEPT / "methods")["results"]
