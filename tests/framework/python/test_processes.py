"""What passes to other processes, by fork or by pickle, and what stays with its maker."""

import copy
import gc
import multiprocessing
import os
import pickle
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import chyle
import numpy as np
import pytest
from hosted import band, bits

FORK = multiprocessing.get_context("fork")
COPIES = [lambda one: pickle.loads(pickle.dumps(one)), copy.deepcopy]


def exit_code_of(child):
    child.join(120)
    child.kill()
    return child.exitcode


@pytest.mark.parametrize("threads", [1, 2])
def test_a_child_that_drops_its_copy_leaves_the_parents_run_alone(threads):
    held = [chyle.Simulation(band(), out="out", threads=threads)]
    held[0].step()
    finished = FORK.Event()

    def drop():
        finished.wait()
        held.clear()
        gc.collect()
        chyle.run(band(), out="own", threads=threads)

    child = FORK.Process(target=drop)
    child.start()
    held[0].finish()
    finished.set()
    assert exit_code_of(child) == 0
    assert chyle.Run("out").status == "finished" and bits("out") == bits("own")


def test_a_child_that_exits_as_a_script_does_saves_nothing():
    script = f"""import chyle, os, sys
with chyle.Simulation({band()!r}, out="out", threads=2) as simulation:
    simulation.step()
    if os.fork() == 0:
        sys.exit()
    assert os.wait()[1] == 0 and not os.path.exists("out/checkpoint.h5")"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=120)
    assert (done.returncode, done.stderr) == (0, b"")


def test_a_child_may_read_a_simulation_but_not_step_or_close_it():
    def try_all():
        assert simulation.state.time == 0.02
        for method in (simulation.step, simulation.finish, simulation.close):
            with pytest.raises(chyle.RunError, match="belongs to the process that made it"):
                method()

    with chyle.Simulation(band(), threads=2) as simulation:
        simulation.step()
        child = FORK.Process(target=try_all)
        child.start()
        assert exit_code_of(child) == 0
        with pytest.raises(chyle.InputError, match="in use"):
            chyle.resume(simulation.folder)


def test_an_idle_pool_holds_no_lock():
    simulation = chyle.Simulation(band())
    with FORK.Pool(1):
        assert chyle.resume(simulation.close().folder).status == "finished"


def test_a_child_that_outlives_a_killed_run_holds_no_lock():
    script = f"""import chyle, os, sys
simulation = chyle.Simulation({band()!r}, out="out")
if os.fork() == 0:
    print(flush=True)
    sys.stdin.read()
os._exit(0)"""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", script], **pipes) as parent:
        parent.stdout.readline()
        parent.wait()
        assert chyle.resume("out").status == "finished"


@pytest.mark.parametrize("twin", COPIES)
def test_all_that_a_run_gives_can_be_copied(twin):
    with pytest.warns(chyle.RunWarning):
        run = chyle.run(band(), {"structure.band.points": 30})
    assert twin(run.fields).identical(run.fields)
    assert np.array_equal(twin(run.curves)[3].position, twin(run.curves[3]).position)
    assert [vars(one) for one in twin(run.warnings)] == [vars(one) for one in run.warnings]

    energy, series = run.series["energy"], twin(run.series)
    shutil.rmtree(run.folder)  # as a worker's temporary folder would go
    assert series["energy"].equals(energy) and series["energy"].attrs == energy.attrs
    for results in (twin(run.results), twin(run).results):
        assert dict(results) == dict(run.results) and results.units == run.results.units
        assert results.doubts == run.results.doubts
        with pytest.raises(KeyError, match="Did you mean"):
            results["energy.totl"]


@pytest.mark.parametrize("twin", COPIES)
def test_a_copied_state_keeps_its_moment(twin):
    dye = {"type": "solute", "diffusivity": 0.01, "initial": "x"}
    with chyle.Simulation(band(scalar={"dye": dye})) as simulation:
        simulation.step()
        state = simulation.state
        kept, u, dye = twin(twin(state)), state.u.copy(), state.scalar("dye").copy()
        simulation.step()
        with pytest.raises(TypeError, match="Its state can"):
            twin(simulation)
    assert kept.time == 0.02 and kept.box == state.box == twin(state.box)
    assert np.array_equal(kept.u, u) and not np.array_equal(state.u, u)
    assert np.array_equal(kept.scalar("dye"), dye)
    assert np.array_equal(kept.region("band").start, twin(state.region("band")).start)


def test_a_failure_keeps_its_folder_on_the_way_from_a_worker():
    with FORK.Pool(1) as pool, pytest.raises(chyle.RunError, match="unstable") as caught:
        pool.apply(chyle.run, (band(), {"pull": "1e4 N"}, "out"))
    assert caught.value.folder == Path("out").absolute()


SLOW = """import chyle, os, time
class Slow(chyle.Diagnostic):
    def sample(self, state):
        return {}
    def evolve(self, state, length):
        if state.time > 0.201 and "SLOW" in os.environ:
            print(flush=True)
            time.sleep(0.2)
"""


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.parametrize("host", ["script", "command"])
def test_a_signal_gives_up_a_long_stretch_and_loses_no_bit(host, number):
    Path("slow.py").write_text(SLOW)
    config = band(diagnostic={"slow": {"type": "slow"}}, output={"every": 0.2})
    whole = chyle.run(config, {"time.end": 0.4}, "whole", plugins="slow.py")
    file = str(whole.folder / "config.toml")
    words = {
        "script": ["-c", f"import chyle; chyle.run({file!r}, out='out')"],
        "command": ["-m", "chyle", "run", file, "--out", "out"],
    }[host]
    options = {"env": os.environ | {"SLOW": ""}, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, *words], **options) as child:
        child.stdout.readline()
        child.send_signal(number)
        child.stdout.read()
    stopped = chyle.Run("out")
    assert (stopped.status, stopped.summary["time"]) == ("interrupted", 0.2)
    assert bits(chyle.resume("out").folder) == bits("whole")
