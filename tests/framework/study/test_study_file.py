"""What a study file can say, and what is refused before anything runs."""

import resource
import shutil

import pytest
from program import PAPER, chyle
from studies import BAND, rows, runs, sweep


def values(tmp_path, text):
    sweep(tmp_path, text)
    table = [list(row.values()) for row in rows(tmp_path / "out" / "results.csv")]
    return [" ".join(row[: row.index("finished")]) for row in table]


@pytest.mark.parametrize(
    "span, expected",
    [
        ('from = "0.1 N", to = "400 mN", step = "0.1 N"', ["0.1", "0.2", "0.3", "0.4"]),
        ("from = 3, to = 1, step = -1", ["3", "2", "1"]),
        ('from = "1 N", to = "2 N", count = 3', ["1", "1.5", "2"]),
        ('from = "1 mN", to = "0.1 N", count = 3, spacing = "log"', ["0.001", "0.01", "0.1"]),
    ],
)
def test_a_range_gives_the_runs_of_its_list(tmp_path, span, expected):
    assert values(tmp_path, f"[vary]\npull = {{ {span} }}") == expected
    assert "nothing to run" in sweep(tmp_path, f"[vary]\npull = [{', '.join(expected)}]").stderr


def test_grids_combine_with_cases_and_overlap_once(tmp_path):
    study = """
        [cases.fluid_kind]
        thin = { fluid.viscosity = 0.1 }
        thick = { "fluid.viscosity" = 1 }
        [[grid]]
        pull = [1, 2]
        [[grid]]
        pull = [2, 3]
        fluid_kind = ["thick"]
    """
    expected = ["1 thin 0.1", "1 thick 1", "2 thin 0.1", "2 thick 1", "3 thick 1"]
    assert values(tmp_path, study) == expected
    assert len(runs(tmp_path / "out")) == 5


def test_lists_and_words_can_be_varied(tmp_path):
    study = '[vary]\ndomain.cells = [[16, 16], [32, 32]]\ncoupling.type = ["cosine"]'
    assert values(tmp_path, study) == ["[16, 16] cosine", "[32, 32] cosine"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_study_saved_on_windows_reads_the_same(tmp_path, encoding):
    folder = tmp_path / "étude [1] (a)"
    folder.mkdir()
    shutil.copy(BAND, folder / "bande é.toml")
    text = 'config = "bande é.toml"\r\n[vary]\r\nwidth = ["200000\u00a0µm", "25cm"]\r\n'
    (folder / "s.toml").write_bytes(text.encode(encoding))
    chyle("sweep", folder / "s.toml", "--out", tmp_path / "out")
    assert "nothing to run" in sweep(tmp_path, "[vary]\nwidth = [0.2, 0.25]").stderr


MANY = "{ from = 1, to = 400, step = 1 }"
FIT = '[vary]\npull = [1]\n[[fit]]\nx = "pull"\ny = "dye.peak_reynolds"\n'


@pytest.mark.parametrize(
    "text, line, words",
    [
        ("[Vary]", 2, "Did you mean 'vary'?"),
        ("vary = [1]", 2, "must be one table"),
        ("[vary]\npul = [1]", 3, "Did you mean 'pull'?"),
        ("[vary]\npull = []", 3, "no values"),
        ('[vary]\npull = ["1 N", "2 Pa"]', 3, 'run with pull = "2 Pa"'),
        ('[vary]\npull = ["1,5 N"]', 3, "1.5"),
        ('[vary]\n"fluid.viscosity" = [1, 2, -1]', 3, "fluid.viscosity = -1"),
        ('[set]\n"fluid.viscosty" = 1', 3, "Did you mean 'viscosity'?"),
        ("[set]\npull = 1\n[vary]\nparameters.pull = [2]", 5, "given on line 3 too"),
        ("[vary]\npull = { from = 0, to = 1, step = 0.3 }", 3, "does not end on 'to'"),
        ("[vary]\npull = { from = 0, to = 1, step = 0 }", 3, "never leads"),
        ("[vary]\npull = { from = 0, to = 1, step = -1 }", 3, "never leads"),
        ("[vary]\npull = { from = 0, to = 1 }", 3, "either 'step' or 'count'"),
        ("[vary]\npull = { from = 0, to = 1, stp = 1 }", 3, "Did you mean 'step'?"),
        ('[vary]\npull = { from = "0 N", to = "1 s", count = 2 }', 3, "is a time"),
        ('[vary]\npull = { from = 0, to = 1, count = 2, spacing = "log" }', 3, "not zero"),
        ("[vary]\npull = { from = 0, to = 1e18, step = 1 }", 3, "limit of 100000 runs"),
        (f"[vary]\npull = {MANY}\nwidth = {MANY}", 4, "limit of 100000 runs"),
        ("[cases]\nweak = { pull = 1 }", 3, "[cases.NAME]"),
        ('[cases.k]\nweak = { pull = 1 }\n[vary]\nk = ["wek"]', 5, "Did you mean 'weak'?"),
        ('[slurm]\ntime = "10:00"', 3, "all three parts"),
        ("[slurm]\ntime = 10", 3, "no unit"),
        ('[slurm]\noptions = "--mem=1G"', 3, "needs a list"),
        (FIT.replace("dye.", "die."), 6, "Did you mean 'dye.peak_reynolds'?"),
        (FIT + 'x_unit = "s"', 7, "pull is a force"),
        (FIT + 'leave_out = [{ of = "pull" }]', 7, "needs one of"),
        (FIT + 'leave_out = [{ of = "pull", below = "1 s" }]', 7, "is a time"),
        (FIT + 'leave_out = [{ of = "pull", below = "0.1 of largest" }]', 7, "percentage"),
    ],
)
def test_a_fault_is_named_before_anything_is_written(tmp_path, text, line, words):
    message = sweep(tmp_path, text, status=2).stderr
    assert message.startswith(f"{tmp_path / 'study.toml'}:{line}:") and words in message, message
    assert not (tmp_path / "out").exists()


def test_too_many_runs_are_refused_before_any_is_built(tmp_path):
    def confine():
        resource.setrlimit(resource.RLIMIT_AS, (100 << 20, 100 << 20))
        resource.setrlimit(resource.RLIMIT_CPU, (5, 5))

    grids = "[[grid]]\npull = { from = 1, to = 99999, step = 1 }\n" * 100
    assert "limit of 100000 runs" in sweep(tmp_path, grids, status=2, preexec_fn=confine).stderr


def test_a_missing_config_and_a_config_for_a_study_are_named(tmp_path):
    assert "no such file" in sweep(tmp_path, "", config="absent.toml", status=2).stderr
    assert "chyle run" in chyle("sweep", BAND, "--out", tmp_path / "out", status=2).stderr


def test_one_number_in_two_units_makes_two_runs(tmp_path):
    config = tmp_path / "fluids.toml"
    fluids = '[parameters]\nwater = "1 cP"\noil = "1 P"'
    config.write_text(PAPER.read_text().replace("[parameters]", fluids, 1))
    study = '[vary]\n"fluid.viscosity" = ["${water}", "${oil}"]'
    sweep(tmp_path, study, "--set", "time.end=1 ms", config=config)
    assert len(runs(tmp_path / "out")) == 2
