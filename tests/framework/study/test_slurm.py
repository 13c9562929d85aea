"""Sweeps on a real Slurm cluster, whose arrays hold three tasks at most."""

import re
import signal
import subprocess

import pytest
from program import summary
from slurm_cluster import cluster, obstacle
from studies import LONG, RESULT, rows, runs, stamps, sweep, sweeping, wait_for

pytestmark = pytest.mark.skipif(bool(obstacle()), reason=obstacle())

EIGHT = """
[vary]
width = [0.1, 0.2]
pull = ["1 N", "2 N"]
"fluid.density" = [1, 2]
"""
ENDLESS = '[set]\n"time.end" = "1e6 s"\n'


@pytest.fixture(scope="module")
def slurm():
    with cluster(MaxArraySize=3) as environment:
        yield environment


def ask(slurm, *command):
    return subprocess.run(command, env=slurm, capture_output=True, text=True, check=True).stdout


def job_of(process):
    """Waits until a sweep has submitted its job, or has attached to one."""
    return next(found[1] for line in process.stderr if (found := re.search(r"job (\d+)", line)))


def test_slurm_gives_the_same_rows_and_a_second_call_submits_nothing(tmp_path, slurm):
    out = "it's 100%a $(touch x) `touch x`; é"
    sweep(tmp_path, EIGHT, out="here")
    assert "Submitted" in sweep(tmp_path, EIGHT, "--slurm", out=out, env=slurm).stderr
    assert rows(tmp_path / out / "results.csv") == rows(tmp_path / "here" / "results.csv")
    assert len({row[RESULT] for row in rows(tmp_path / out / "results.csv")}) == 8
    before = stamps(tmp_path / out)
    assert "Submitted" not in sweep(tmp_path, EIGHT, "--slurm", out=out, env=slurm).stderr
    assert stamps(tmp_path / out) == before
    assert not list(tmp_path.rglob("x"))


def test_a_job_outlives_the_wait_and_keeps_other_sweeps_out(tmp_path, slurm):
    study = ENDLESS + '[slurm]\npartition = "short"\naccount = "a;b"\ntime = "1.5 h"'
    with sweeping(tmp_path, study, "--slurm", env=slurm) as process:
        job = job_of(process)
        wait_for(lambda: runs(tmp_path / "out"))
        process.send_signal(signal.SIGINT)
        assert process.wait() == 1
    listed = ask(slurm, "squeue", "--noheader", "--format=%F %T %P %a %l").split()
    assert listed == [job, "RUNNING", "short", "a;b", "1:30:00"]
    assert f"scancel {job}" in sweep(tmp_path, study, status=2, env=slurm).stderr
    ask(slurm, "scancel", job)
    wait_for(lambda: not ask(slurm, "squeue", "--noheader"))
    (run,) = runs(tmp_path / "out")
    assert summary(run)["status"] == "interrupted" and (run / "checkpoint.h5").exists()


def test_calling_again_attaches(tmp_path, slurm):
    study = '[slurm]\noptions = ["--hold"]'
    with sweeping(tmp_path, study, "--slurm", env=slurm) as process:
        job = job_of(process)
    with sweeping(tmp_path, study, "--slurm", env=slurm) as process:
        assert job_of(process) == job
        ask(slurm, "scontrol", "release", job)
        assert "Submitted" not in process.stderr.read() and process.wait() == 0


def test_a_task_that_is_warned_of_its_limit_is_requeued_and_ends_the_same(tmp_path, slurm):
    sweep(tmp_path, LONG, out="here")
    with sweeping(tmp_path, LONG, "--slurm", env=slurm) as process:
        job = job_of(process)
        wait_for(lambda: runs(tmp_path / "out"))
        ask(slurm, "scancel", "--batch", "--signal=USR1", job)
        assert process.wait() == 0
    assert "Restarts=1" in ask(slurm, "scontrol", "show", "job", job)
    assert rows(tmp_path / "out" / "results.csv") == rows(tmp_path / "here" / "results.csv")


def test_a_refusal_by_slurm_is_passed_on_and_blocks_nothing(tmp_path, slurm):
    study = '[slurm]\npartition = "absent"'
    assert "nvalid partition" in sweep(tmp_path, study, "--slurm", status=1, env=slurm).stderr
    sweep(tmp_path, study, env=slurm)
