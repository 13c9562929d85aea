"""Folders stay guarded on file systems without flock, and are read where nothing can be written."""

import contextlib
import ctypes
import errno
import os
import platform
import struct
import subprocess

import pytest
from program import CHYLE, chyle, run, summary
from studies import BAND, converge, rows, runs, stamps, sweep, sweeping, wait_for

FLOCK = {"x86_64": 73, "aarch64": 32}.get(platform.machine())
ENDLESS = "time.end=1e6 s"
pytestmark = pytest.mark.skipif(FLOCK is None, reason="flock's number is not known here")


def refuse_flock(error):
    """For preexec_fn: a seccomp filter has every flock of the process fail, as on Lustre."""
    load, jump_if_equal, give, with_errno, allow = 0x20, 0x15, 0x06, 0x50000, 0x7FFF0000
    steps = [(load, 0, 0, 0), (jump_if_equal, 0, 1, FLOCK)]
    steps += [(give, 0, 0, with_errno | error), (give, 0, 0, allow)]

    def install():
        code = ctypes.create_string_buffer(b"".join(struct.pack("HBBI", *step) for step in steps))
        libc = ctypes.CDLL(None)
        assert libc.prctl(38, 1, 0, 0, 0) == 0  # PR_SET_NO_NEW_PRIVS
        assert libc.prctl(22, 2, struct.pack("HP", len(steps), ctypes.addressof(code))) == 0

    return install


NO_FLOCK = {"preexec_fn": refuse_flock(errno.ENOSYS)}


def as_on_read_only_nfs():
    """There, an exclusive flock on a file that is open only for reading fails with EBADF."""
    ctypes.CDLL(None).prctl(24, 1, 0, 0, 0)  # root gives up CAP_DAC_OVERRIDE
    refuse_flock(errno.EBADF)()


@contextlib.contextmanager
def endless_run(folder):
    command = [CHYLE, "run", BAND, "--out", folder, "--set", ENDLESS, "--set", "output.every=1e3"]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL, **NO_FLOCK) as process:
        try:
            wait_for((folder / "summary.json").exists)
            yield process
        finally:
            process.kill()


@pytest.mark.parametrize("error", [errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP])
def test_without_flock_runs_and_sweeps_go_on(tmp_path, error):
    options = {"preexec_fn": refuse_flock(error)}
    sweep(tmp_path, "[vary]\npull = [1, 2]", **options)
    chyle("resume", runs(tmp_path / "out")[0], "--set", "time.end=0.04", **options)
    assert summary(runs(tmp_path / "out")[0])["time"] == 0.04
    assert not list(tmp_path.rglob("*.owner"))


def test_without_flock_a_second_writer_is_kept_out_until_the_first_dies(tmp_path):
    with endless_run(tmp_path) as process:
        for options in (NO_FLOCK, {}):  # the second host may have flock
            done = chyle("resume", tmp_path, status=2, **options)
            assert "in use" in done.stderr and f"process {process.pid}" in done.stderr
    chyle("resume", tmp_path, "--set", "time.end=0.02", **NO_FLOCK)
    assert summary(tmp_path)["status"] == "finished"


def test_without_flock_a_second_sweep_is_kept_out(tmp_path):
    with sweeping(tmp_path, "", "--set", ENDLESS, **NO_FLOCK):
        wait_for(lambda: runs(tmp_path / "out"))
        assert "another sweep" in sweep(tmp_path, "", status=2, **NO_FLOCK).stderr


def test_another_hosts_claim_lasts_while_it_is_renewed(tmp_path):
    run(BAND, tmp_path)
    owner = tmp_path / ".lock.owner"
    owner.write_text("elsewhere 12 34\n")
    assert "12 on elsewhere" in chyle("resume", tmp_path, status=2, **NO_FLOCK).stderr
    os.utime(owner, (0, owner.stat().st_mtime - 150))
    chyle("resume", tmp_path, **NO_FLOCK)


def test_a_live_writer_renews_its_claim(tmp_path):
    with sweeping(tmp_path, "", "--set", ENDLESS, **NO_FLOCK):
        wait_for(lambda: runs(tmp_path / "out"))
        owner = tmp_path / "out" / ".sweep.lock.owner"
        os.utime(owner, (0, 0))
        wait_for(lambda: owner.stat().st_mtime > 0)


def test_a_read_only_folder_gives_its_results(tmp_path):
    sweep(tmp_path, "[vary]\npull = [1]")
    converge(BAND, tmp_path / "grids")
    (first,) = runs(tmp_path / "out")
    before = stamps(tmp_path / "out"), rows(tmp_path / "out" / "results.csv")
    for folder in (first, tmp_path / "out", tmp_path / "grids"):
        for path in (folder, *folder.glob(".*lock")):
            path.chmod(0o555)
    options = {"preexec_fn": as_on_read_only_nfs}
    assert "already finished" in chyle("resume", first, **options).stderr
    assert "1 finished" in sweep(tmp_path, "[vary]\npull = [1]", **options).stdout
    assert "dye.peak_reynolds" in converge(BAND, tmp_path / "grids", **options).stdout
    done = sweep(tmp_path, "[vary]\npull = [1, 2]", status=1, **options)
    assert "Copy the folder elsewhere" in done.stderr
    assert (stamps(tmp_path / "out"), rows(tmp_path / "out" / "results.csv")) == before
