"""A run or a study writes to the folder that it locked, whatever becomes of the name."""

import contextlib
import shutil
import signal
import subprocess

from program import CHYLE, RUBBER_BAND, chyle, overrides, run, series, summary
from studies import rows, runs, sweep, sweeping, wait_for

SMALL = ["domain.cells=[16, 16]", "output.every=0.05 s", "diagnostic.fields.every=0.05 s"]


def contents(folder):
    return {file: file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def frames(folder):
    return len(list(folder.glob("fields/*.vti")))


@contextlib.contextmanager
def paused_run(folder):
    settings = [*SMALL, "time.end=1e4 s", "checkpoint.every=0 s", "accept.disk_space=It is cut."]
    command = [CHYLE, "run", RUBBER_BAND, "--out", folder, *overrides(settings)]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            wait_for(lambda: frames(folder) > 1)
            process.send_signal(signal.SIGSTOP)
            yield process
        finally:
            process.kill()


def test_a_run_follows_its_folder_and_spares_the_run_that_takes_its_name(tmp_path):
    out, aside = tmp_path / "out", tmp_path / "aside"
    with paused_run(out) as first:
        out.rename(aside)
        run(RUBBER_BAND, out, *SMALL, "time.end=0.1 s")
        second, before = contents(out), frames(aside)
        first.send_signal(signal.SIGCONT)
        wait_for(lambda: frames(aside) > before + 2)
        first.terminate()
        assert f"chyle resume {aside}\n" in first.communicate()[1]
    assert contents(out) == second
    assert '"name":"aside"' in (aside / "report.html").read_text()
    end = summary(aside)["time"] + 0.1
    chyle("resume", aside, "--set", f"time.end={end} s")
    assert frames(aside) == len(series(aside, "energy")["time"]) > before


def test_a_run_whose_folder_is_deleted_says_so_and_spares_the_next(tmp_path):
    out = tmp_path / "out"
    with paused_run(out) as first:
        shutil.rmtree(out)
        run(RUBBER_BAND, out, *SMALL, "time.end=0.1 s")
        second = contents(out)
        first.send_signal(signal.SIGCONT)
        said = first.communicate()[1]
        assert first.returncode == 1 and "was deleted" in said and "/proc" not in said
    assert contents(out) == second


def test_a_study_follows_its_folder_and_spares_the_study_that_takes_its_name(tmp_path):
    out, aside = tmp_path / "out", tmp_path / "aside"
    study = '[vary]\n"time.end" = ["60 s", "0.02 s"]'
    with sweeping(tmp_path, study, "--jobs", "1") as first:
        wait_for(lambda: runs(out))
        first.send_signal(signal.SIGSTOP)
        out.rename(aside)
        sweep(tmp_path, "[vary]\npull = [3]")
        second = contents(out)
        first.send_signal(signal.SIGCONT)
        assert str(aside / "results.csv") in first.communicate()[0]
    assert contents(out) == second
    assert [row["status"] for row in rows(aside / "results.csv")] == ["finished"] * 2
