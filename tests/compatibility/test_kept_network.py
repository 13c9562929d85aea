"""A run with no grid, and its tables of beats. Nothing in networks/ is ever written again."""

import shutil
from pathlib import Path

import pytest

from program import chyle, results, run, series

KEPT = Path(__file__).with_name("networks")


def test_the_kept_network_goes_on_with_its_beats(tmp_path):
    folder = shutil.copytree(KEPT / "run", tmp_path / "run")
    chyle("report", folder)
    chyle("resume", folder, "--set", "time.end=14 s")
    new = run(KEPT / "chain.toml", tmp_path / "new", "time.end=14 s")
    for key in ("pump.cmfr", "pump.passed", "beats.esd", "beats.flow_steps"):
        assert results(folder)[key] == pytest.approx(new[key], rel=0.01)
    assert series(folder, "beats")["beat"] == series(tmp_path / "new", "beats")["beat"]
