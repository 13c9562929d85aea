"""A script and a plugin in Python against 0.2.0, and the run folder that they made."""

import shutil
from pathlib import Path

import chyle
import pytest

KEPT = Path(__file__).with_name("release-0.2")


def test_the_kept_run_opens_whole():
    run = chyle.open(KEPT / "run")
    assert run.results["dye.drift"] == pytest.approx(100) and run.warnings == []
    assert run.results.units["dye.drift"] == "mm/s"
    assert run.series["dye"]["amount"].iloc[-1] == pytest.approx(50)
    assert float(run.fields["dye"].sel(time=0.2).mean()) == pytest.approx(0.05)
    assert run.curves.at(0.2)["ring"].position.shape == (52, 2)


def test_the_kept_run_goes_on_as_a_new_one_does(tmp_path):
    folder = shutil.copytree(KEPT / "run", tmp_path / "run")
    resumed = chyle.resume(folder, set={"time.end": 0.4})
    with chyle.Simulation(
        KEPT / "scripted.toml", {"time.end": 0.4}, tmp_path / "new"
    ) as simulation:
        simulation.advance(until=0.2)
        assert simulation.state.position == pytest.approx(resumed.curves[1].position, abs=1e-4)
        new = simulation.finish()
    assert dict(resumed.results) == pytest.approx(dict(new.results), rel=1e-4)


def test_the_kept_config_serves_both_kinds_of_study(tmp_path):
    study = {"config": KEPT / "scripted.toml", "vary": {"fluid.density": [1, 2]}}
    table = chyle.sweep(study, out=tmp_path / "sweep")
    assert list(table["dye.drift"]) == pytest.approx([100, 50])
    errors = chyle.converge(KEPT / "scripted.toml", out=tmp_path / "grids", coarser=0)
    assert errors.loc["dye.drift", "converges"] and errors.loc["dye.drift", "error"] < 1e-6
