"""The command line's arguments do, or advise, what was meant."""

import shutil

from program import chyle, results, run
from studies import BAND, SPOILED, runs, stamps, sweep, write_study


def test_set_on_the_command_line_stands_in_for_the_studys(tmp_path):
    study = '[set]\n"parameters.width" = 0.1\n[vary]\npull = [2]'
    sweep(tmp_path, study, "--set", "width=25 cm", "--set", "time.end=0.01 s")
    alone = run(BAND, tmp_path / "alone", "width=0.25", "time.end=0.01", "pull=2")
    assert results(runs(tmp_path / "out")[0]) == alone
    before = stamps(tmp_path / "out")
    for setting, words in (("pull=3", "the study varies pull"), ("widht=1", "--set widht:")):
        assert words in sweep(tmp_path, study, "--set", setting, status=2).stderr
    assert stamps(tmp_path / "out") == before


def test_a_path_after_set_starts_from_the_working_folder(tmp_path):
    (tmp_path / "here").mkdir()
    (tmp_path / "here" / "held.csv").write_text("i,stiffness\n0,1\n")
    table = 'force.held={type = "target_table", on = "band", file = "held.csv"}'
    sweep(tmp_path, "", "--set", table, cwd=tmp_path / "here")
    assert list(tmp_path.glob("out/*/inputs/*/held.csv"))


def test_check_takes_a_study_and_writes_nothing(tmp_path):
    study = write_study(tmp_path, '[set]\n"time.end" = 1\n' + SPOILED)
    done = chyle("check", study, cwd=tmp_path)
    assert "runs    4" in done.stdout and "warning [" in done.stderr
    chyle("check", study, "--strict", status=1)
    assert "widht" in chyle("check", study, "--set", "widht=1", status=2).stderr
    assert "chyle sweep" in chyle("run", study, status=2).stderr
    assert list(tmp_path.iterdir()) == [study]


def test_a_tilde_is_the_home_folder_in_every_path_argument(tmp_path, monkeypatch):
    home, here = tmp_path / "home", tmp_path / "here"
    for folder in (home / "plugins", here):
        folder.mkdir(parents=True)
    monkeypatch.setenv("HOME", str(home))
    monkeypatch.chdir(here)
    shutil.copy(BAND, home)
    write_study(home, "", config="~/band.toml")
    chyle("run", "~/band.toml", "--out=~/a", "--plugin-path=~/plugins")
    chyle("check", "~/band.toml")
    chyle("resume", "~/a")
    chyle("report", "~/a", "~/a", "--out=~/a.html")
    chyle("sweep", "~/study.toml", "--out=~/b")
    chyle("converge", "~/band.toml", "--out=~/c")
    chyle("new-plugin", "~/demo")
    assert f"{home}/none" in chyle("import", "~/none", "--out=~/d.toml", status=2).stderr
    assert {"a", "a.html", "b", "c", "demo"} < {file.name for file in home.iterdir()}
    assert not list(here.iterdir())


def test_a_report_is_not_written_into_another_kind_of_file(tmp_path):
    run(BAND, tmp_path / "run")
    done = chyle("report", tmp_path / "run", "--out", tmp_path / "talk.gif", status=2)
    assert f"--out {tmp_path}/talk.html" in done.stderr and not (tmp_path / "talk.gif").exists()
