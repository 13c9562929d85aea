"""Runs from Python: whole, step by step, interrupted and refused."""

import gc
import os
import pty
import signal
import subprocess
import sys
import threading
import time
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import chyle
import numpy as np
import pint
import program
import pytest
from hosted import SHORT_PUMP, band, bits
from program import FAST, RUBBER_BAND

LEAKY = {"structure.band.points": 30}


def test_a_run_has_the_programs_bits_however_it_is_stepped():
    program.run(FAST, "program", "lymphangions=1", "time.end=1 s")
    chyle.run(FAST, set=SHORT_PUMP, out="whole")
    with chyle.Simulation(FAST, SHORT_PUMP, "stepped") as simulation:
        simulation.step()
        assert simulation.time == 1 / 128
        simulation.advance("300 ms")
        assert simulation.time == 39 / 128
    assert chyle.Run("stepped").status == "interrupted"
    chyle.resume("stepped")
    assert bits("program") == bits("whole") == bits("stepped")


def test_a_dict_is_a_config_whose_paths_start_from_the_working_directory(tmp_path):
    first = chyle.run(band())
    assert first.folder.parent == tmp_path / "runs" and first.folder.name.startswith("config-")
    Path("base.toml").write_bytes((first.folder / "config.toml").read_bytes())
    second = chyle.run({"include": "base.toml", "title": 'µ "x"\n'})
    assert second.title == 'µ "x"\n' and bits(first.folder) == bits(second.folder)


def test_changes_may_be_numpys_or_pints():
    units = pint.UnitRegistry()
    typed = chyle.run(band(), {"pull": "2 N", "domain.cells": [16, 16], "fluid.density": 2})
    changes = {"pull": 2000 * units.mN, "domain.cells": np.array([16, 16])}
    given = chyle.run(band(), changes | {"fluid.density": 2 * units("kg/m**3")})
    assert bits(typed.folder) == bits(given.folder)


def test_bad_input_has_the_programs_message_and_writes_nothing():
    said = program.chyle("run", RUBBER_BAND, "--set", "fluid.viscosity=1 Pa", status=2).stderr
    with pytest.raises(chyle.InputError) as caught:
        chyle.run(RUBBER_BAND, {"fluid.viscosity": "1 Pa"})
    assert str(caught.value) == said.strip() and os.listdir() == []


@pytest.mark.parametrize(
    "arguments, words",
    [
        ({"config": band(fluid={"densty": 1})}, "^The dict: fluid has no setting 'densty'"),
        ({"config": band(time={"end": None})}, "time.end cannot be None"),
        ({"config": "missing.toml"}, "missing.toml: cannot read"),
        ({"config": band(), "set": ["a=1"]}, "set needs a dict"),
        ({"config": band(), "set": {"pull": float("nan")}}, "finite"),
        ({"config": FAST.with_name("study.toml")}, "this is a study"),
        ({"config": band(), "threads": 0}, "threads must be"),
        ({"config": band(), "plugins": [int]}, "int must derive from"),
        ({"config": band(), "plugins": "gone.py"}, "gone.py cannot be read"),
    ],
)
def test_a_fault_is_named(arguments, words):
    with pytest.raises(chyle.InputError, match=words):
        chyle.run(**arguments)


def test_a_failure_is_an_exception_that_knows_its_folder():
    with pytest.raises(chyle.RunError, match="unstable") as caught:
        chyle.run(band(), {"pull": "1e4 N"})
    with pytest.warns(chyle.RunWarning, match="did not finish"):
        assert chyle.open(caught.value.folder).status == "failed"


def test_warnings_are_pythons_at_the_callers_line():
    with pytest.warns(chyle.RunWarning) as heard:
        run = chyle.run(band(), LEAKY)
    assert [one.message.code for one in heard] == [one.code for one in run.warnings] != []
    assert heard[0].filename == __file__ and run.warnings[0]["text"] == heard[0].message.text
    with pytest.warns(chyle.RunWarning), pytest.raises(chyle.RunError, match="strict"):
        chyle.run(band(), LEAKY, strict=True)


def test_a_warning_that_is_an_error_leaves_a_run_that_can_go_on():
    with warnings.catch_warnings(), pytest.raises(chyle.RunWarning):
        warnings.simplefilter("error")
        chyle.run(band(), LEAKY, "out")
    with pytest.warns(chyle.RunWarning):
        assert chyle.resume("out").status == "finished"


def test_views_follow_the_simulation_and_outlive_it():
    simulation = chyle.Simulation(band(), {"domain.mirror": True}, "out")
    position, u = simulation.state.position, simulation.state.u
    start = position.copy()
    with pytest.raises(ValueError, match="read-only"):
        position[0] = 0
    os.chdir("/")
    times = [state.time for state in simulation]
    assert times == pytest.approx(np.arange(1, 11) * 0.02) and not simulation.step()
    run = simulation.finish()
    del simulation
    gc.collect()
    assert np.abs(position - start).max() > 0.01
    assert position == pytest.approx(run.curves[-1].position, abs=1e-6)
    assert (u[:, 1:] + u[:, :-1]) / 2 == pytest.approx(run.fields["u"][-1].values, abs=1e-6)


def test_a_simulation_that_is_dropped_leaves_its_checkpoint():
    chyle.Simulation(band(), out="out").advance(0.1)
    gc.collect()
    assert chyle.Simulation.resume("out").time == pytest.approx(0.1)


def test_other_threads_run_while_it_steps_but_cannot_touch_it():
    simulation = chyle.Simulation(FAST, SHORT_PUMP)
    stepper = threading.Thread(target=simulation.finish)
    stepper.start()
    refusals = 0
    while stepper.is_alive():
        try:
            simulation.time
        except chyle.RunError:  # which only a thread that runs within a step can get
            refusals += 1
        time.sleep(0.001)
    assert refusals > 0 and simulation.time == 1


def test_runs_in_several_threads_agree():
    with ThreadPoolExecutor(4) as pool:
        runs = list(
            pool.map(lambda n: chyle.run(band(), {"checkpoint.every": 0}, f"r{n}"), range(4))
        )
    assert all(bits(run.folder) == bits("r0") for run in runs)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_stops_a_run_with_a_checkpoint_under_a_bar(number):
    ours, theirs = pty.openpty()
    subprocess.run(["stty", "cols", "100", "rows", "24"], stdin=theirs, check=True)
    script = f"import chyle; chyle.run({str(FAST)!r}, {{'time.end': '100 s'}}, 'out')"
    with subprocess.Popen([sys.executable, "-c", script], stderr=theirs) as child:
        shown = b""
        while b" of 100 s" not in shown:
            shown += os.read(ours, 4096)
        child.send_signal(number)
        assert child.wait() == -number
    assert number == signal.SIGTERM or b"To go on: chyle.resume(" in os.read(ours, 65536)
    reached = chyle.Run("out").summary["time"]
    assert chyle.Simulation.resume("out").time == reached > 0


def test_a_script_may_end_while_a_daemon_thread_steps():
    script = f"""import chyle, threading, time
simulation = chyle.Simulation({band()!r}, {{"time.end": 1e4, "output.fields": False}}, "out")
threading.Thread(target=simulation.finish, daemon=True).start()
time.sleep(0.3)"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"") and Path("out/checkpoint.h5").exists()


def test_a_plain_run_imports_no_numpy():
    script = f"import chyle, sys; chyle.run({band()!r}); sys.exit('numpy' in sys.modules)"
    subprocess.run([sys.executable, "-c", script], check=True)


def test_every_public_name_is_there_with_a_docstring():
    for name in set(chyle.__all__) - {"__version__"}:
        assert getattr(chyle, name).__doc__, name
    assert program.chyle("--version").stdout == f"chyle {chyle.__version__}\n"
