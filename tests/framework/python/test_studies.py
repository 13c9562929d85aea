"""Sweeps and convergence studies, from Python."""

import json
import signal
import subprocess
import sys
import time
from pathlib import Path

import chyle
import pandas
import pytest
from framework.study.slurm_cluster import obstacle
from hosted import TETHER, band
from program import ROOT

STUDY = {"config": band(), "vary": {"pull": ["1 N", "2 N", "3 N"]}}


def test_a_sweep_gives_a_row_for_each_run():
    table = chyle.sweep(STUDY | {"fit": [{"x": "pull", "y": "energy.kinetic"}]}, out="out", jobs=2)
    assert list(table["pull"]) == [1, 2, 3] and set(table["status"]) == {"finished"}
    assert table.attrs["units"]["pull"] == "N" and table.attrs["units"]["energy.kinetic"] == "J"
    slope = (table["energy.kinetic"][2] - table["energy.kinetic"][0]) / 2
    assert table.attrs["fits"][0]["slope"] == pytest.approx(slope)
    alone = chyle.run(band(), {"pull": "2 N"}).results["energy.kinetic"]
    assert table["energy.kinetic"][1] == pytest.approx(alone, rel=1e-11)
    assert chyle.open(table["folder"][1]).results["energy.kinetic"] == alone
    assert chyle.open_study("out").equals(table)
    with pytest.raises(chyle.InputError, match="open_study"):
        chyle.open("out")


def test_a_sweep_takes_its_rows_from_a_frame_in_their_order():
    rows = pandas.DataFrame({"pull (mN)": [3000, 1000]}, index=[7, 2])
    table = chyle.sweep({"config": band(), "rows": rows})
    alone = [chyle.run(band(), {"pull": pull}).results["energy.kinetic"] for pull in ("3 N", "1 N")]
    assert list(table["energy.kinetic"]) == pytest.approx(alone, rel=1e-11)


def test_a_network_is_stepped_and_its_beats_are_read():
    with chyle.Simulation(chyle.example("network/chain"), {"lymphangions": 2}) as simulation:
        simulation.advance("1 s")
        assert simulation.state.time == pytest.approx(1)
        run = simulation.finish()
    assert len(run.series["beats"]) == 8
    assert run.series["beats"]["flow"].iloc[-1] == pytest.approx(run.results["pump.cmfr"], rel=0.01)


def test_a_run_that_fails_is_a_warning_and_a_row_without_results():
    study = STUDY | {"vary": {"pull": ["1 N", "1e4 N"]}}
    with pytest.warns(chyle.RunWarning, match="1 of 2 runs did not finish"):
        table = chyle.sweep(study)
    assert list(table["energy.kinetic"].isna()) == [False, True] and "unstable" in table["error"][1]
    with pytest.raises(chyle.RunError):
        chyle.sweep(study, strict=True)


def test_a_varied_relation_reads_back_as_it_was_typed():
    rates = ["= -dye / 1 s", "= -dye / 2 s"]
    config = band(scalar={"dye": {"type": "solute", "diffusivity": 0, "initial": 1}})
    table = chyle.sweep({"config": config, "vary": {"scalar.dye.reaction": rates}})
    assert list(table["scalar.dye.reaction"]) == rates


def test_bad_input_is_an_exception():
    with pytest.raises(chyle.InputError, match="no parameter 'pul'. Did you mean 'pull'") as caught:
        chyle.sweep(STUDY | {"vary": {"pul": ["1 N"]}})
    assert "/dev/" not in str(caught.value)
    with pytest.raises(chyle.InputError, match="Put it in a .py file"):
        chyle.sweep(STUDY, plugins=[chyle.ForceLaw])


def test_converge_gives_the_programs_estimates():
    held = {"hold": {"type": "python_tether", "on": "band", "stiffness": 50}}
    table = chyle.converge(band(force=held), out="out", plugins=TETHER)
    stored = json.loads(Path("out/convergence.json").read_text())
    row, entry = table.loc["energy.kinetic"], stored["results"]["energy"]["kinetic"]
    assert row["values"] == entry["values"] and row["value"] == entry["values"][1]
    assert row["converges"] == entry["converges"] and stored["warnings"] == []
    assert table.attrs["grids"] == ["16x16", "32x32", "64x64"]


def test_an_interrupted_sweep_has_checkpoints():
    held = {"hold": {"type": "python_tether", "on": "band", "stiffness": 50}}
    study = STUDY | {"config": band(force=held), "set": {"time.end": 1e4}}
    script = f"import chyle; chyle.sweep({study!r}, 'out', jobs=1, plugins={str(TETHER)!r})"
    with subprocess.Popen([sys.executable, "-c", script], stderr=subprocess.PIPE) as child:
        while not any(file.stat().st_size for file in Path().glob("out/*/energy.csv")):
            assert child.poll() is None
            time.sleep(0.05)
        child.send_signal(signal.SIGINT)
        assert b"KeyboardInterrupt" in child.communicate()[1]
    assert len(list(Path().glob("out/*/checkpoint.h5"))) == 1
    with pytest.warns(chyle.RunWarning, match="3 of 3"):
        assert list(chyle.open_study("out")["status"]) == ["interrupted", "pending", "pending"]


@pytest.mark.skipif(bool(obstacle()), reason=obstacle())
def test_a_plugin_reaches_the_tasks_of_a_slurm_job():
    held = {"hold": {"type": "python_tether", "on": "band", "stiffness": 50}}
    study = STUDY | {"config": band(force=held), "slurm": {"runs_per_task": 3}}
    script = f"import chyle; chyle.sweep({study!r}, 'out', slurm=True, plugins={str(TETHER)!r})"
    cluster = [sys.executable, ROOT / "tests/framework/study/slurm_cluster.py"]
    done = subprocess.run([*cluster, sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0 and "Submitted Slurm job" in done.stderr, done.stderr
    here = chyle.sweep(study, "here", plugins=TETHER)
    assert chyle.open_study("out")["energy.kinetic"].equals(here["energy.kinetic"])
