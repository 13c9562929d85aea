"""No reply of Slurm costs work, and the user sees why nothing moves.

The cluster is real. A stand-in wraps one of its commands, where one node cannot show the case.
"""

import getpass
import json
import shutil
import signal
import subprocess

import pytest
from program import BUILD
from slurm_cluster import cluster, obstacle
from studies import BAND, converge, convergence, rows, runs, sweep, sweeping, wait_for

pytestmark = pytest.mark.skipif(bool(obstacle()), reason=obstacle())

TWO = "[vary]\npull = [1, 2]\n"
HELD = TWO + '[slurm]\noptions = ["--hold"]\n'


@pytest.fixture(scope="module")
def running():
    with cluster() as environment:
        ask(environment, "scontrol", "update", "PartitionName=short", "MaxTime=60")
        yield environment


@pytest.fixture
def slurm(running):
    yield running
    ask(running, "scancel", "--partition=short")


def ask(slurm, *command):
    return subprocess.run(command, env=slurm, capture_output=True, text=True, check=True).stdout


def stand_in(folder, slurm, **scripts):
    """The environment in which each named command is a shell script. $real is Slurm's own."""
    (folder / "bin").mkdir(exist_ok=True)
    for name, script in scripts.items():
        (folder / "bin" / name).write_text(f"#!/bin/bash\nreal={shutil.which(name)}\n{script}\n")
        (folder / "bin" / name).chmod(0o755)
    return slurm | {"PATH": f"{folder / 'bin'}:{slurm['PATH']}"}


def line_with(words, process):
    return next(line for line in process.stderr if words in line)


def job_in(folder):
    return json.loads((folder / "out" / ".slurm" / "job.json").read_text())["id"]


def statuses(folder):
    return [row["status"] for row in rows(folder / "out" / "results.csv")]


def test_the_users_filters_hide_no_job(tmp_path, slurm):
    filtered = slurm | {"SQUEUE_PARTITION": "gpu", "SQUEUE_STATES": "RUNNING", "SQUEUE_QOS": "x"}
    filtered = stand_in(tmp_path, filtered, scontrol="exit 1")  # so squeue is the only witness
    with sweeping(tmp_path, HELD, "--slurm", env=filtered) as process:
        line = line_with("JobHeldUser", process)
        assert f"scontrol release {job_in(tmp_path)}" in line
        ask(slurm, "scontrol", "release", job_in(tmp_path))
        assert process.wait() == 0


@pytest.mark.parametrize("squeue", ["exit 0", "echo 'Socket timed out' >&2; exit 1", "echo Hello"])
def test_a_queued_job_outlasts_an_squeue_that_never_shows_it(tmp_path, slurm, squeue):
    blind = stand_in(tmp_path, slurm, squeue=squeue)
    with sweeping(tmp_path, HELD, "--slurm", env=blind) as process:
        line_with("JobHeldUser", process)
    assert "is writing it" in sweep(tmp_path, HELD, status=2, env=blind).stderr
    with sweeping(tmp_path, HELD, "--slurm", env=blind) as process:
        line_with("Attached", process)
        ask(slurm, "scontrol", "release", job_in(tmp_path))
        assert "Submitted" not in process.stderr.read() and process.wait() == 0


def test_with_no_answer_at_all_the_runs_own_files_end_the_wait(tmp_path, slurm):
    down = "echo 'Unable to contact slurm controller' >&2; exit 1"
    deaf = stand_in(tmp_path, slurm, squeue=down, scontrol=down)
    with sweeping(tmp_path, HELD, "--slurm", env=deaf) as process:
        assert "Unable to contact" in line_with("no word", process)
    assert "cannot be asked" in sweep(tmp_path, HELD, status=2, env=deaf).stderr
    ask(slurm, "scontrol", "release", job_in(tmp_path))
    assert "Submitted" not in sweep(tmp_path, HELD, "--slurm", env=deaf).stderr


def test_tasks_do_their_work_even_after_slurm_has_disowned_them(tmp_path, slurm):
    denial = "echo 'Invalid job id specified' >&2; exit 1"
    wrong = stand_in(tmp_path, slurm, squeue="exit 0", scontrol=denial)
    assert "before all its runs" in sweep(tmp_path, HELD, "--slurm", status=1, env=wrong).stderr
    (job,) = ask(slurm, "squeue", "--noheader", "--format=%F").split()
    ask(slurm, "scontrol", "release", job)
    wait_for(lambda: not ask(slurm, "squeue", "--noheader"))
    assert "nothing to run" in sweep(tmp_path, HELD, env=slurm).stderr


def test_a_command_that_hangs_is_named_and_deaf_to_no_signal(tmp_path, slurm):
    hung = stand_in(tmp_path, slurm, squeue="sleep 1000")
    with sweeping(tmp_path, HELD, "--slurm", env=hung) as process:
        line_with("Waiting for Slurm's squeue", process)
        process.send_signal(signal.SIGTERM)
        assert "goes on" in process.stderr.read() and process.wait() == 1
    ask(slurm, "scontrol", "release", job_in(tmp_path))
    sweep(tmp_path, HELD, "--slurm", env=hung)


@pytest.mark.parametrize("then", ["echo 'Socket timed out on send/recv' >&2; exit 1", "exit 0"])
def test_a_job_whose_id_sbatch_lost_is_found_by_its_name(tmp_path, slurm, then):
    lossy = stand_in(tmp_path, slurm, sbatch=f'$real "$@" >>{tmp_path}/ids; {then}')
    done = sweep(tmp_path, TWO, "--slurm", env=lossy)
    (job,) = (tmp_path / "ids").read_text().split()
    assert f"Submitted Slurm job {job}." in done.stderr


def test_every_question_goes_to_the_cluster_that_took_the_job(tmp_path, slurm):
    far = '[[ $1 == --clusters=far ]] || exit 0; shift; echo "CLUSTER: far"; exec $real "$@"'
    remote = stand_in(tmp_path, slurm, sbatch='echo "$($real "$@");far"', squeue=far, scontrol=far)
    with sweeping(tmp_path, HELD, "--slurm", env=remote) as process:
        assert "scontrol --clusters=far release" in line_with("JobHeldUser", process)
    assert "scancel --clusters=far" in sweep(tmp_path, HELD, status=2, env=remote).stderr
    ask(slurm, "scontrol", "release", job_in(tmp_path))
    sweep(tmp_path, HELD, "--slurm", env=remote)


def test_a_job_that_a_reservations_end_holds_is_still_waited_for(tmp_path, slurm):
    reservation = ["ReservationName=brief", "StartTime=now", "EndTime=now+8", "Nodes=ALL"]
    ask(slurm, "scontrol", "create", "reservation", *reservation, f"Users={getpass.getuser()}")
    study = TWO + '[slurm]\ntime = "1 min"\noptions = ["--reservation=brief", "--begin=now+10"]'
    with sweeping(tmp_path, study, "--slurm", env=slurm) as process:
        assert "scontrol release" in line_with("was deleted", process)
        ask(slurm, "scontrol", "release", job_in(tmp_path))
        assert process.wait() == 0


def test_a_time_past_the_partitions_limit_is_explained(tmp_path, slurm):
    with sweeping(tmp_path, TWO, "--slurm", "--set", "slurm.time=2 h", env=slurm) as process:
        line = line_with("PartitionTimeLimit", process)
        assert f"scancel {job_in(tmp_path)}" in line and "shorter slurm.time" in line
        ask(slurm, "scancel", job_in(tmp_path))
        assert "CANCELLED" in process.stderr.read() and process.wait() == 1
    sweep(tmp_path, TWO, "--slurm", "--set", "slurm.time=1 h", env=slurm)


def test_files_that_show_late_are_waited_for(tmp_path, slurm):
    with sweeping(tmp_path, HELD, "--slurm", env=slurm) as process:
        line_with("JobHeldUser", process)
        process.send_signal(signal.SIGSTOP)
        ask(slurm, "scontrol", "release", job_in(tmp_path))
        wait_for(lambda: not ask(slurm, "squeue", "--noheader"))
        late = runs(tmp_path / "out")[0]
        late.rename(tmp_path / "late")
        process.send_signal(signal.SIGCONT)
        line_with("Waiting for its files", process)
        (tmp_path / "late").rename(late)
        assert process.wait() == 0


def test_a_task_keeps_the_variables_that_it_needs(tmp_path, slurm):
    (library,) = BUILD.glob("lib*/chyle/plugins/tracers.so")
    shutil.copy(library, tmp_path)
    bare = slurm | {"SBATCH_EXPORT": "NONE", "CHYLE_PLUGIN_PATH": str(tmp_path)}
    sweep(tmp_path, '[set]\npull = 1e9\n"time.end" = 1', "--slurm", status=1, env=bare)
    (log,) = tmp_path.glob("out/.queue/*.log")
    assert str(tmp_path / library.name) in log.read_text()  # as a type that is offered twice


def test_a_job_of_the_first_release_is_attached_to_and_its_tasks_still_run(tmp_path, slurm):
    # That release kept no id, and its tasks read job.json.
    older = stand_in(tmp_path, slurm, sbatch='exec $real "${@:1:$#-1}"')
    with sweeping(tmp_path, HELD, "--slurm", env=older) as process:
        line_with("Submitted", process)
    file, job = tmp_path / "out" / ".slurm" / "job.json", job_in(tmp_path)
    record = json.loads(file.read_text())
    kept = ("format", "name", "runs_per_task", "plugin_paths", "runs")
    file.write_text(json.dumps({key: record[key] for key in kept}))
    file.with_stem(record["name"]).unlink()
    with sweeping(tmp_path, HELD, "--slurm", env=slurm) as process:
        line_with(f"Attached to Slurm job {job}", process)
        ask(slurm, "scontrol", "release", job)
        assert "Submitted" not in process.stderr.read() and process.wait() == 0


def test_a_convergence_study_on_slurm_is_the_same(tmp_path, slurm):
    converge(BAND, tmp_path / "here")
    converge(BAND, tmp_path / "there", "slurm.time=5 min", flags=["--slurm"], env=slurm)
    assert convergence(tmp_path / "there") == convergence(tmp_path / "here")


def test_runs_are_packed_to_fit_a_queue_and_a_full_one_is_explained(tmp_path):
    study = "[vary]\npull = { from = 1, to = 2, count = 12 }"
    with cluster(MaxJobCount=10) as slurm:
        ask(slurm, "sbatch", "--hold", "--array=1-7", "--output=/dev/null", "--wrap=true")
        done = sweep(tmp_path, study, "--slurm", env=slurm)
        assert "no place for 4 tasks" in done.stderr and "each task takes up to" in done.stderr
        assert statuses(tmp_path) == ["finished"] * 12
        # Tasks that have ended keep their places for a while, so the queue is now full.
        with sweeping(tmp_path, TWO, "--slurm", out="full", env=slurm) as process:
            line_with("no place even for one task", process)
            process.send_signal(signal.SIGTERM)
            assert process.wait() == 1
