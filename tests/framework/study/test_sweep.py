"""A sweep runs what is missing, and loses nothing."""

import json
import shutil
import signal
import subprocess

import pytest
from program import CHYLE, chyle, results, run, summary
from studies import BAND, LONG, RESULT, rows, runs, stamps, sweep, sweeping, wait_for, write_study

FOUR = '[vary]\nwidth = ["0.2 m", "25 cm"]\n"fluid.viscosity" = ["100 cP", "0.2 Pa s"]\n'
TWO = "[vary]\npull = [1, 2]\n"


def test_each_row_is_what_a_single_run_gives(tmp_path):
    sweep(tmp_path, FOUR)
    table = rows(tmp_path / "out" / "results.csv")
    assert list(table[0])[:3] == ["width (m)", "fluid.viscosity (cP)", "status"]
    assert [tuple(row.values())[:3] for row in table] == [
        (width, viscosity, "finished") for width in ("0.2", "0.25") for viscosity in ("100", "200")
    ]
    alone = run(BAND, tmp_path / "alone", "width=0.25", "fluid.viscosity=0.2")
    assert float(table[3][RESULT]) == pytest.approx(alone[RESULT], rel=1e-11)
    assert len({row[RESULT] for row in table}) == 4
    assert runs(tmp_path / "out")[0].name.startswith("width=0.25m,fluid.viscosity=0.2Pas,")
    assert not any((tmp_path / "out" / ".queue").iterdir())


def test_runs_keep_fields_only_if_asked(tmp_path):
    sweep(tmp_path, TWO)
    assert not list(tmp_path.glob("out/*/fields/*"))
    sweep(tmp_path, "[set]\noutput.fields = true\n" + TWO)
    assert len(list(tmp_path.glob("out/*/fields/*.pvd"))) == 2


def test_a_second_call_runs_nothing_even_after_a_move(tmp_path):
    sweep(tmp_path, FOUR)
    (tmp_path / "out").rename(tmp_path / "moved")
    before, table = stamps(tmp_path / "moved"), (tmp_path / "moved" / "results.csv").read_text()
    done = sweep(tmp_path, 'title = "Renamed"\n' + FOUR, out="moved")
    assert "nothing to run" in done.stderr
    assert stamps(tmp_path / "moved") == before
    assert (tmp_path / "moved" / "results.csv").read_text() == table


def test_only_what_is_missing_or_changed_runs_and_old_folders_stay(tmp_path):
    config = shutil.copy(BAND, tmp_path / "band.toml")
    sweep(tmp_path, TWO, config="band.toml")
    shutil.rmtree(runs(tmp_path / "out")[0])
    before = stamps(tmp_path / "out")
    wider = "[vary]\npull = [1, 2, 3]\nwidth = [0.2]\n"
    assert ": 2 to run" in sweep(tmp_path, wider, config="band.toml").stderr
    config.write_text(config.read_text().replace("density = 1", "density = 2"))
    assert ": 3 to run" in sweep(tmp_path, wider, config="band.toml").stderr
    assert len(runs(tmp_path / "out")) == 6
    assert before.items() <= stamps(tmp_path / "out").items()
    assert len(rows(tmp_path / "out" / "results.csv")) == 3


def test_a_run_that_was_extended_no_longer_stands_for_the_study(tmp_path):
    sweep(tmp_path, TWO)
    table = rows(tmp_path / "out" / "results.csv")
    chyle("resume", runs(tmp_path / "out")[0], "--set", "time.end=1")
    assert ": 1 to run" in sweep(tmp_path, TWO).stderr
    assert rows(tmp_path / "out" / "results.csv") == table
    assert "nothing to run" in sweep(tmp_path, TWO).stderr


def test_a_failed_run_is_recorded_and_the_others_go_on(tmp_path):
    study = '[set]\n"time.end" = 1\n[vary]\npull = [1e9, 1]\n'
    done = sweep(tmp_path, study, "--jobs", "1", status=1)
    assert "unstable" in done.stderr and "1 finished, 1 failed" in done.stdout
    failed, finished = rows(tmp_path / "out" / "results.csv")
    assert (failed["status"], failed[RESULT], finished["status"]) == ("failed", "", "finished")
    assert "nothing to run" in sweep(tmp_path, study, status=1).stderr


def test_a_damaged_run_is_named_and_kept(tmp_path):
    sweep(tmp_path, TWO)
    file = runs(tmp_path / "out")[0] / "summary.json"
    file.write_text("{")
    assert f"{file}: the file is damaged" in sweep(tmp_path, TWO, status=1).stderr
    assert file.read_text() == "{"


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    folder = tmp_path_factory.mktemp("unbroken")
    sweep(folder, LONG + TWO)
    return folder / "out"


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_stopped_sweep_resumes_to_the_same_results(tmp_path, unbroken, stop):
    out = tmp_path / "out"
    with sweeping(tmp_path, LONG + TWO, "--jobs", "1") as process:
        wait_for(lambda: runs(out))
        process.send_signal(stop)
        errors = process.communicate()[1]
    (first,) = runs(out)
    if stop == signal.SIGKILL:
        wait_for((first / "report.html").exists)
    else:
        assert process.returncode == 1 and "The same command goes on" in errors
        assert [row["status"] for row in rows(out / "results.csv")] == ["interrupted", "pending"]
    assert summary(first)["status"] == "interrupted" and (first / "checkpoint.h5").exists()
    sweep(tmp_path, LONG + TWO)
    assert (out / "results.csv").read_bytes() == (unbroken / "results.csv").read_bytes()
    assert [results(folder) for folder in runs(out)] == [results(f) for f in runs(unbroken)]


def test_a_run_that_cannot_be_resumed_is_named_with_the_cause(tmp_path):
    sweep(tmp_path, TWO)
    folder = runs(tmp_path / "out")[0]
    (folder / "summary.json").write_text(json.dumps(summary(folder) | {"status": "interrupted"}))
    (folder / "checkpoint.h5").write_bytes(b"cut short")
    assert f"{folder}/checkpoint.h5" in sweep(tmp_path, TWO, status=1).stderr


def test_two_sweeps_never_write_one_folder(tmp_path):
    endless = '[set]\n"time.end" = "1e6 s"\n'
    with sweeping(tmp_path, endless):
        wait_for(lambda: runs(tmp_path / "out"))
        assert "another sweep is writing it" in sweep(tmp_path, TWO, status=2).stderr
    assert len(runs(tmp_path / "out")) == 1


def test_editing_the_config_does_not_change_a_sweep_under_way(tmp_path, unbroken):
    config = shutil.copy(BAND, tmp_path / "band.toml")
    with sweeping(tmp_path, LONG + TWO, "--jobs", "1", config=config) as process:
        wait_for(lambda: runs(tmp_path / "out"))
        config.write_text("no longer a config")
        assert process.wait() == 0
    assert rows(tmp_path / "out" / "results.csv") == rows(unbroken / "results.csv")


def test_a_folder_that_holds_something_else_is_refused(tmp_path):
    run(BAND, tmp_path / "out")
    report = (tmp_path / "out" / "report.html").read_bytes()
    assert "something other than a study" in sweep(tmp_path, TWO, status=2).stderr
    assert (tmp_path / "out" / "report.html").read_bytes() == report


def test_without_out_a_study_finds_its_folder_again(tmp_path):
    study = write_study(tmp_path, TWO)
    chyle("sweep", study, cwd=tmp_path)
    assert "nothing to run" in chyle("sweep", study, cwd=tmp_path).stderr
    assert len(runs(tmp_path / "runs" / "study")) == 2


def test_text_is_no_formula_no_path_and_no_command(tmp_path):
    names = ["=1+1", "+a", "-a", "@a", " =a", 'a,"b"', "../../up", "$(touch x)", "é" * 300]
    cases = "".join(f"{json.dumps(name)} = {{ pull = {k + 1} }}\n" for k, name in enumerate(names))
    sweep(tmp_path, '[cases."=kind"]\n' + cases, cwd=tmp_path)
    cells = [row["'=kind"] for row in rows(tmp_path / "out" / "results.csv")]
    assert cells == ["'" + name for name in names[:5]] + names[5:]
    assert len(runs(tmp_path / "out")) == len(names)
    assert sorted(file.name for file in tmp_path.iterdir()) == ["out", "study.toml"]


def test_memory_does_not_grow_with_the_size_of_the_runs(tmp_path):
    study = write_study(tmp_path, "[vary]\npull = { from = 1, to = 2, count = 30 }")
    command = ["time", "-f", "%M", CHYLE, "sweep", study, "--out", tmp_path / "out"]

    def kilobytes():
        return int(subprocess.run(command, capture_output=True, check=True).stderr.split()[-1])

    small = kilobytes()
    for folder in runs(tmp_path / "out"):  # 3 MB each, once parsed
        contents = summary(folder)
        contents["results"]["dye"]["long"] = {"value": [1] * 200_000}
        (folder / "summary.json").write_text(json.dumps(contents))
    assert kilobytes() < small + 30_000


def test_without_slurm_the_error_says_so(tmp_path):
    done = sweep(tmp_path, TWO, "--slurm", status=2, env={"PATH": str(tmp_path)})
    assert "needs Slurm" in done.stderr and not (tmp_path / "out").exists()


def test_keys_in_another_order_are_the_same_run(tmp_path):
    config = shutil.copy(BAND, tmp_path / "band.toml")
    sweep(tmp_path, TWO, config="band.toml")
    text = config.read_text()
    for pair in ('width = "0.2 m"\npull = "1 N"', "density = 1\nviscosity = 0.1"):
        assert pair in text
        text = text.replace(pair, "\n".join(reversed(pair.split("\n"))))
    config.write_text(text)
    assert "nothing to run" in sweep(tmp_path, TWO, config="band.toml").stderr


def test_a_study_of_a_newer_format_is_left_alone(tmp_path):
    sweep(tmp_path, TWO)
    index = tmp_path / "out" / "study.json"
    newer = json.dumps({**json.loads(index.read_text()), "format": 2})
    index.write_text(newer)
    assert "format 2" in sweep(tmp_path, TWO, status=2).stderr
    assert index.read_text() == newer
    index.write_text(newer[:20])
    assert "nothing to run" in sweep(tmp_path, TWO).stderr


def test_a_bare_number_beside_a_quantity_is_in_si_units(tmp_path):
    sweep(tmp_path, '[vary]\n"fluid.viscosity" = [0.1, "200 cP"]\n')
    table = rows(tmp_path / "out" / "results.csv")
    assert [row["fluid.viscosity (cP)"] for row in table] == ["100", "200"]


def test_the_wrong_command_names_the_right_one(tmp_path):
    sweep(tmp_path, TWO)
    assert "chyle sweep" in chyle("run", tmp_path / "study.toml", status=2).stderr
    assert "chyle sweep" in chyle("resume", tmp_path / "out", status=2).stderr
