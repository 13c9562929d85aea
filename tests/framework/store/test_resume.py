"""A run that is stopped goes on to the same bits, and a fault loses nothing."""

import ctypes
import os
import resource
import shutil
import signal

import h5py
import pytest

from killing import kill_and_resume, outputs, reached, start, wait_for
from program import FAST, ROOT, RUBBER_BAND, chyle, overrides, run, summary

PUMP = ["lymphangions=1", "time.type=euler", "time.end=0.5 s", "diagnostic.tracers.release=0.1 s"]
OFTEN = "checkpoint.every=0.01 s"


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    folder = tmp_path_factory.mktemp("unbroken")
    run(FAST, folder, *PUMP)
    assert summary(folder)["rollbacks"] > 0
    return outputs(folder)


@pytest.fixture
def band(tmp_path):
    run(RUBBER_BAND, tmp_path / "band", "time.end=0.1 s", "output.every=0.02 s")
    return tmp_path / "band"


def contents(folder):
    return {file: file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def refused(folder, *arguments):
    before = contents(folder)
    message = chyle("resume", folder, *arguments, status=2).stderr
    assert contents(folder) == before
    return message


@pytest.mark.parametrize("seed", range(6))
def test_a_killed_run_resumes_to_the_same_bits(seed, unbroken, tmp_path):
    kill_and_resume(FAST, [*PUMP, OFTEN], tmp_path, 0.5, seed)
    assert outputs(tmp_path) == unbroken


def test_a_run_without_a_checkpoint_resumes_from_its_config(unbroken, tmp_path):
    process = start("run", FAST, "--out", tmp_path, *overrides(PUMP))
    wait_for(process, (tmp_path / "pump.csv").exists)
    process.kill()
    process.communicate()
    assert not (tmp_path / "checkpoint.h5").exists()
    chyle("resume", tmp_path)
    assert outputs(tmp_path) == unbroken


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_checkpoints_and_the_moved_folder_resumes(number, unbroken, tmp_path):
    configs = shutil.copytree(FAST.parent, tmp_path / "configs")
    folder = tmp_path / "my run"
    process = start("run", configs / FAST.name, "--out", folder, *overrides([*PUMP, OFTEN]))
    wait_for(process, lambda: reached(folder) > 0)
    process.send_signal(number)
    assert f"chyle resume '{folder}'" in process.communicate()[1]
    assert process.returncode == 1
    assert summary(folder)["status"] == "interrupted"
    shutil.rmtree(configs)
    moved = folder.rename(tmp_path / "moved")
    chyle("resume", moved)
    assert outputs(moved) == unbroken


@pytest.mark.parametrize("first_end", ["0.25 s", "0.2037 s"])
def test_an_extended_run_equals_one_that_had_the_later_end(first_end, unbroken, tmp_path):
    run(FAST, tmp_path, *PUMP, f"time.end={first_end}")
    chyle("resume", tmp_path, "--set", "time.end=0.5 s")
    assert outputs(tmp_path) == unbroken


def test_resuming_a_finished_run_changes_nothing(band):
    before = contents(band)
    chyle("resume", band)
    assert contents(band) == before


@pytest.mark.parametrize(
    "setting, word",
    [
        ("domain.cells=[32, 32]", "domain.cells"),
        ("fluid.precision=single", "fluid.precision"),
        ("force.rubber.stiffness=2 N", "force.rubber.stiffness"),
        ("time.end=0.05 s", "already reached"),
    ],
)
def test_a_change_that_the_state_cannot_follow_is_refused(setting, word, band):
    assert word in refused(band, "--set", setting)


def test_a_finished_run_takes_a_new_title(band):
    before = outputs(band)
    chyle("resume", band, "--set", "title=Renamed")
    assert summary(band)["title"] == "Renamed"
    assert outputs(band) == before


def test_a_finished_run_is_read_where_nothing_may_be_written(band):
    def obey_permissions():
        ctypes.CDLL(None).prctl(24, 1, 0, 0, 0)  # root gives up CAP_DAC_OVERRIDE

    for path in (band / ".lock", band):
        path.chmod(0o555)
    assert "already finished" in chyle("resume", band, preexec_fn=obey_permissions).stderr
    longer = ["resume", band, "--set", "time.end=0.2 s"]
    assert "Permission denied" in chyle(*longer, status=1, preexec_fn=obey_permissions).stderr


def test_a_finished_run_without_its_checkpoint_is_never_overwritten(band):
    (band / "checkpoint.h5").unlink()
    assert "has no checkpoint.h5" in refused(band, "--set", "time.end=0.04 s")


def test_tables_in_another_order_are_refused(tmp_path):
    ring = ["type=ellipse", 'centre=["0.5 m", "0.5 m"]', 'semi_axes=["0.1 m", "0.1 m"]']
    run(RUBBER_BAND, tmp_path, "time.end=0.01 s", *(f"structure.ring.{key}" for key in ring))
    tables = (tmp_path / "config.toml").read_text().split("\n[")
    tables.sort(key=lambda table: table.startswith("structure.band"))
    (tmp_path / "config.toml").write_text("\n[".join(tables))
    assert "structure.* in the order band, ring" in refused(tmp_path, "--set", "time.end=0.02 s")


def test_an_edited_input_file_is_refused(tmp_path):
    run(ROOT / "tests" / "sdk" / "cases" / "tables.toml", tmp_path, "time.end=0.02 s")
    table = next(tmp_path.glob("inputs/*/masses.csv"))
    table.write_text(table.read_text().rstrip() + "0\n")
    assert "file naming a file of" in refused(tmp_path, "--set", "time.end=0.04 s")


def test_the_threads_are_in_the_checkpoint(tmp_path):
    large = ["domain.cells=[256, 128]", "output.fields=false", "time.end=0.002 s"]
    chyle("run", RUBBER_BAND, "--out", tmp_path, "--threads", "2", *overrides(large))
    (tmp_path / "summary.json").unlink()
    chyle("resume", tmp_path)
    assert summary(tmp_path)["threads"] == 2


def test_h5py_reads_a_checkpoint(band):
    with h5py.File(band / "checkpoint.h5") as file:
        assert file.attrs["format"] == 3
        assert file["time"][()] == 0.1
        assert file["velocity/x"].shape == (72, 72)
        assert file["position"][0].mean() == pytest.approx(0.5)


@pytest.mark.parametrize("share", [0, 0.001, 0.5, 0.999])
def test_a_truncated_checkpoint_is_refused(share, band):
    file = band / "checkpoint.h5"
    os.truncate(file, int(share * file.stat().st_size))
    assert "checkpoint.h5 is truncated or was altered" in refused(band)


@pytest.mark.parametrize("offset", [20, 520, 600, 700, 5000, -9])
def test_a_checkpoint_with_one_wrong_bit_is_refused(offset, band):
    data = bytearray((band / "checkpoint.h5").read_bytes())
    data[offset] ^= 4
    (band / "checkpoint.h5").write_bytes(data)
    assert "checkpoint.h5 is truncated or was altered" in refused(band)


def test_a_newer_format_is_refused(band):
    with h5py.File(band / "checkpoint.h5", "r+") as file:
        file.attrs["format"] = 4
    assert "checkpoint.h5 has the newer format 4" in refused(band)
    text = (band / "summary.json").read_text()
    (band / "summary.json").write_text(text.replace('"format": 1', '"format": 2'))
    assert "summary.json: the file has format 2" in refused(band)


def test_a_series_that_has_lost_rows_is_refused(band):
    table = next(band.glob("*.csv"))
    os.truncate(table, 30)
    assert table.name in refused(band, "--set", "time.end=0.2 s")


def test_two_processes_never_write_one_folder(tmp_path):
    process = start("run", FAST, "--out", tmp_path, "--set", "output.fields=false")
    try:
        wait_for(process, (tmp_path / "summary.json").exists)
        assert "in use" in chyle("resume", tmp_path, status=2).stderr
        chyle("run", FAST, "--out", tmp_path, status=2)
    finally:
        process.kill()
        process.communicate()


def extended(folder):
    chyle("resume", folder, "--set", "time.end=0.2 s")
    return outputs(folder)


@pytest.mark.parametrize(
    "name", ["checkpoint.h5.part", "summary.json.part", "fields/fields_grid_000007.vti"]
)
def test_a_full_disk_is_named_and_the_last_checkpoint_survives(name, band, tmp_path):
    expected = extended(shutil.copytree(band, tmp_path / "copy"))
    (band / name).symlink_to("/dev/full")
    message = chyle("resume", band, "--set", "time.end=0.2 s", status=1).stderr
    assert "No space left on device" in message
    (band / name).unlink(missing_ok=True)
    assert extended(band) == expected


def test_a_file_that_cannot_grow_is_named_and_the_last_checkpoint_survives(band, tmp_path):
    expected = extended(shutil.copytree(band, tmp_path / "copy"))

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))

    done = chyle("resume", band, "--set", "time.end=0.2 s", status=1, preexec_fn=limit)
    assert "checkpoint.h5: File too large" in done.stderr
    assert extended(band) == expected


def test_a_folder_that_cannot_be_written_is_named(tmp_path):
    (tmp_path / "file").touch()
    message = chyle("run", RUBBER_BAND, "--out", tmp_path / "file" / "out", status=1).stderr
    assert "file/out: Not a directory" in message


def test_a_plugin_that_throws_is_named_and_the_last_checkpoint_survives(tmp_path):
    # This diagnostic can find its fault only once a cycle has ended.
    late = ["diagnostic.steady.result=pump.cmrf", "schedule.contraction.period=0.25 s"]
    settings = overrides([*PUMP, *late, "checkpoint.every=0 s", "output.fields=false"])
    message = chyle("run", FAST, "--out", tmp_path, *settings, status=1).stderr
    assert "diagnostic.steady" in message and "Did you mean 'cmfr'" in message
    assert summary(tmp_path)["status"] == "failed"
    with h5py.File(tmp_path / "checkpoint.h5") as file:
        assert 0.24 < file["time"][()] < 0.25
