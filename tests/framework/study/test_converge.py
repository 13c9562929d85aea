"""chyle converge refines a config in keeping, and says what each result does."""

import json
import shutil
import signal
import subprocess

import pytest
from program import CHYLE, CONFIGS, FAST, chyle, overrides, results, run, summary
from studies import BAND, RESULT, converge, convergence, rows, runs, stamps, sweep, wait_for

POISEUILLE = CONFIGS / "verification" / "poiseuille.toml"
VORTEX = CONFIGS / "verification" / "taylor_green.toml"
SHORT = ("cells=16", "time.end=0.05")
# Bending limits an explicit step by a higher power of the spacing than the first.
UNSTABLE_WHEN_FINE = ['force.stiff={type = "bending", on = "band", stiffness = 0.1}']
BOX = """units = "SI"
[fluid]
density = 1
viscosity = 0.1
[diagnostic.mean]
type = "mean_velocity"
"""


def write(folder, text):
    (folder / "box.toml").write_text(text)
    return folder / "box.toml"


def settings(folder):
    return [level["settings"] for level in convergence(folder)["levels"]]


def codes(folder):
    return [(warning["code"], warning["place"]) for warning in convergence(folder)["warnings"]]


def test_a_second_order_result_gets_its_order_its_limit_and_roaches_index(tmp_path):
    done = converge(POISEUILLE, tmp_path, "cells=16")
    found = convergence(tmp_path)
    mean = found["results"]["mean"]["u"]
    assert found["format"] == 1 and found["warnings"] == [] and "warning" not in done.stderr
    assert [level["cells"] for level in found["levels"]] == [[8, 8], [16, 16], [32, 32]]
    assert mean["converges"] is True and mean["order"] == pytest.approx(2, abs=1e-3)
    assert mean["extrapolated"] == pytest.approx(1 / 12, rel=1e-5)
    assert mean["error"] == pytest.approx(1.25 * (mean["values"][1] - 1 / 12), rel=1e-3)
    assert found["results"]["mean"]["v"]["verdict"] == "unchanged"
    line = next(line for line in done.stdout.splitlines() if line.startswith("mean.u"))
    assert line.split()[-4:] == ["2", "0.0833333", "0.00081", "converges"]
    table = rows(tmp_path / "convergence.csv")
    assert float(table[0]["error"]) == pytest.approx(mean["error"])


def test_each_grid_gives_what_a_single_run_of_it_gives(tmp_path):
    converge(BAND, tmp_path / "out", "pull=2")
    values = convergence(tmp_path / "out")["results"]["dye"]["peak_reynolds"]["values"]
    assert values[1] == run(BAND, tmp_path / "own", "pull=2")[RESULT]
    finer = ["pull=2", "domain.cells=[32, 32]", "time.step=0.0025"]
    assert values[2] == run(BAND, tmp_path / "finer", *finer)[RESULT]


def test_what_a_config_derives_from_its_grid_is_not_refined_twice(tmp_path):
    converge(VORTEX, tmp_path, *SHORT, "time.step=${1 / cells^2}")
    assert settings(tmp_path) == [{"cells": "8"}, {}, {"cells": "32"}]


@pytest.mark.parametrize(
    "parameters, domain, finer",
    [
        ('n = 8\nm = "${2 * n}"', 'cells = ["${m}", "${m}"]', {"n": "16"}),
        ("nx = 16\nny = 16", 'cells = ["${nx}", "${ny}"]', {"nx": "32", "ny": "32"}),
        ("h = 0.0625", 'spacing = "${h}"', {"h": "0.03125"}),
        ('h = "62.5 mm"', 'spacing = "${h} mm"', {"h": "31.25 mm"}),
        ("level = 4", 'cells = ["${2^level}", "${2^level}"]', {"level": "5"}),
        ("radius = 0.25\nn = 4", 'spacing = "${radius / n}"', {"n": "8"}),
        ("radius = 0.25", 'spacing = "${radius / 4}"', {"domain.spacing": "0.03125 m"}),
        ("", 'spacing = "6.25 cm"', {"domain.spacing": "3.125 cm"}),
    ],
)
def test_the_grid_is_refined_by_its_own_parameter_and_by_no_other(
    tmp_path, parameters, domain, finer
):
    text = f"[parameters]\n{parameters}\n[domain]\nsize = [1, 1]\n{domain}\n"
    converge(write(tmp_path, BOX + text + "[time]\nstep = 0.01\nend = 0.02"), tmp_path / "out")
    assert settings(tmp_path / "out")[2] == finer | {"time.step": "0.005 s"}
    assert [level["cells"][0] for level in convergence(tmp_path / "out")["levels"]] == [8, 16, 32]


def test_an_adaptive_steps_bound_halves_and_its_tolerance_quarters(tmp_path):
    done = converge(FAST, tmp_path, "lymphangions=1", "time.end=10 ms")
    assert settings(tmp_path)[2] == {
        "domain.spacing": "0.0078125 mm",
        "time.max_step": "0.001953125 s",
        "source.tissue.refresh": "0.5 ms",
        "time.tolerance": "0.0005",
    }
    assert ("shrinking_port", "source.inlet") in codes(tmp_path)
    assert "warning [shrinking_port]" in done.stderr and "fixed_points" not in done.stderr
    widths = [f"source.{end}.width=0.0625 mm" for end in ("inlet", "outlet")]
    done = converge(FAST, tmp_path, "lymphangions=1", "time.end=10 ms", *widths)
    assert "shrinking_port" not in done.stderr


@pytest.mark.parametrize("step", ['"auto"', "0.005"])
def test_steps_that_the_samples_bound_follow_the_grid_too(tmp_path, step):
    converge(BAND, tmp_path, f"time.step={step}", "output.every=0.0025")
    steps = [summary(tmp_path / one["folder"])["steps"] for one in convergence(tmp_path)["levels"]]
    assert steps == [steps[0], 2 * steps[0], 4 * steps[0]]


def test_a_grid_that_cannot_be_coarsened_is_the_coarsest(tmp_path):
    done = converge(VORTEX, tmp_path / "out", "cells=9", "time.end=0.05")
    found = convergence(tmp_path / "out")
    assert "its own grid is the coarsest" in done.stderr and found["own"] == 0
    error = found["results"]["error"]["rms"]
    assert error["values"][0] < error["error"] < 1.5 * error["values"][0]
    done = converge(VORTEX, tmp_path / "no", "cells=9", flags=["--coarser", 1], status=2)
    assert "whole numbers" in done.stderr and not (tmp_path / "no").exists()


def test_more_levels_run_only_the_new_grid(tmp_path):
    converge(VORTEX, tmp_path, *SHORT)
    before = stamps(tmp_path)
    assert "nothing to run" in converge(VORTEX, tmp_path, *SHORT).stderr
    assert ": 1 to run" in converge(VORTEX, tmp_path, *SHORT, flags=["--levels", 4]).stderr
    assert before.items() <= stamps(tmp_path).items()
    error = convergence(tmp_path)["results"]["error"]["rms"]
    assert len(error["values"]) == 4
    assert error["error"] == pytest.approx(1.25 * error["values"][1], rel=0.02)


def test_a_stopped_study_resumes_to_the_same_file(tmp_path):
    command = [CHYLE, "converge", BAND, "--out", tmp_path / "out", "--jobs", "1"]
    with subprocess.Popen(command + overrides(["time.end=40"]), stderr=subprocess.PIPE) as process:
        wait_for(lambda: len(runs(tmp_path / "out")) == 3)
        process.send_signal(signal.SIGTERM)
        assert process.wait() == 1
    assert convergence(tmp_path / "out")["levels"][2]["status"] == "interrupted"
    for out in ("out", "unbroken"):
        converge(BAND, tmp_path / out, "time.end=40")
    assert convergence(tmp_path / "out") == convergence(tmp_path / "unbroken")


def test_a_failed_grid_is_named_and_leaves_no_estimate(tmp_path):
    done = converge(BAND, tmp_path, "time.end=1", *UNSTABLE_WHEN_FINE, status=1)
    found = convergence(tmp_path)
    assert [level["status"] for level in found["levels"]] == ["finished", "finished", "failed"]
    assert "grid=32x32" in done.stderr and "unstable" in done.stderr
    result = found["results"]["dye"]["peak_reynolds"]
    assert result["values"][0] and result["values"][2] is None and result["converges"] is False
    assert result["order"] is result["extrapolated"] is result["error"] is None


def test_a_fixed_count_of_points_is_a_warning_that_can_be_accepted(tmp_path):
    fixed = "structure.band.points=160"
    done = converge(BAND, tmp_path / "out", fixed)
    assert codes(tmp_path / "out") == [("fixed_points", "structure.band")]
    assert "--set structure.band.points=false" in done.stderr and "(in doubt)" in done.stdout
    converge(BAND, tmp_path / "strict", fixed, flags=["--strict"], status=1)
    assert not (tmp_path / "strict").exists()
    converge(BAND, tmp_path / "out", fixed, "accept.fixed_points=Dense enough", flags=["--strict"])
    found = convergence(tmp_path / "out")
    assert found["accepted_warnings"][0]["reason"] == "Dense enough"
    assert found["results"]["dye"]["peak_reynolds"]["doubts"] == []


def test_tables_do_not_follow_the_grid(tmp_path):
    (tmp_path / "rod.csv").write_text("x,y\n0.1,0.1\n0.11,0.1\n0.12,0.1\n")
    (tmp_path / "held.csv").write_text("i,stiffness\n0,1\n")
    tables = [
        'structure.rod={type = "point_table", file = "rod.csv"}',
        'force.rod={type = "target_table", on = "rod", file = "held.csv"}',
        'force.band={type = "target_table", on = "band", file = "held.csv"}',
    ]
    done = converge(BAND, tmp_path / "out", *tables, cwd=tmp_path)
    assert codes(tmp_path / "out")[:2] == [
        ("fixed_points", "structure.rod"),
        ("fixed_table", "force.band"),
    ]
    assert "rod.csv" in done.stderr


def test_a_runs_own_warning_is_carried_with_its_grid(tmp_path):
    done = converge(BAND, tmp_path, "structure.band.points=24")
    found = convergence(tmp_path)
    (raised, *_) = summary(tmp_path / found["levels"][2]["folder"])["warnings"]
    assert f"On the grid 32x32: {raised['text']}" in [one["text"] for one in found["warnings"]]
    assert raised["code"] in found["results"]["dye"]["peak_reynolds"]["doubts"]
    assert f"warning [{raised['code']}]" in done.stderr and found["levels"][0]["warnings"] == []


@pytest.fixture(scope="module")
def judge(tmp_path_factory):
    """Gives what converge makes of a result with chosen values, on the grids 8, 16 and 32."""
    folder = tmp_path_factory.mktemp("judged")
    converge(BAND, folder)
    levels = [folder / level["folder"] for level in convergence(folder)["levels"]]

    def judged(*values, name="x", **entry):
        for level, value in zip(levels, values):
            made = {"made": {name: {"value": value, "unit": "", **entry}}}
            (level / "summary.json").write_text(json.dumps(summary(level) | {"results": made}))
        converge(BAND, folder)
        return convergence(folder)["results"]["made"][name]

    return judged


@pytest.mark.parametrize(
    "values, verdict, order",
    [
        ((17.2, 18.2, 5.6), "diverges", None),
        ((1, 2, 4), "diverges", -1),
        ((1, 2, 3), "too_slow", 0),
        ((1, 2, 1.5), "oscillates", None),
        ((1, 1, 2), "diverges", None),
        ((1, None, 2), "missing", None),
    ],
)
def test_a_result_that_does_not_converge_gets_no_error_bar(judge, values, verdict, order):
    found = judge(*values)
    assert (found["verdict"], found["order"], found["converges"]) == (verdict, order, False)
    assert found["error"] is None and found["extrapolated"] is None


@pytest.mark.parametrize(
    "values, verdict",
    [
        ((5, 5, 5), "unchanged"),
        ((0, 0, 0), "unchanged"),
        ((1e-17, -3e-17, 8e-17), "unchanged"),
        ((5.0001, 5.0003, 5), "settled"),
        ((4, 5, 5), "irregular"),
    ],
)
def test_a_result_that_has_converged_already_is_no_alarm(judge, values, verdict):
    found = judge(*values)
    assert (found["verdict"], found["converges"], found["order"]) == (verdict, True, None)
    assert abs(values[2] - values[1]) <= found["error"] <= 3 * (max(values) - min(values)) * 1.01


@pytest.mark.parametrize("first_order", [-8, -2, -1.8, -1.5, -1.2, -0.5, 0, 0.5, 2, 8])
def test_an_error_bar_covers_any_mixture_of_first_and_second_order(judge, first_order):
    found = judge(*(10 + first_order * h + h * h for h in (2, 1, 0.5)))
    assert found["converges"] and found["error"] >= abs(first_order + 1)


def test_lists_and_tables_are_judged_number_by_number(judge):
    found = judge([[5, 1, None]], [[2, 2, None]], [[1.25, 4, None]])
    assert found["order"] == [[2, -1, None]] and found["extrapolated"] == [[1, None, None]]
    assert found["error"] == [[1.25, None, None]] and found["converges"] is False
    assert judge([5, None], [2, None], [1.25, None])["converges"] is True


def test_lists_of_other_lengths_match_only_if_they_count_cycles(judge):
    assert judge([5], [2, 2], [1.25, 1, 1])["verdict"] == "missing"
    assert judge([5], [2], [1.25, 1], name="x_cycles")["order"] == [2]


def test_a_code_is_never_extrapolated(judge):
    assert judge(6, 2, 1, text="Valves")["verdict"] == "changes"
    assert judge(6, 2, 2, text="Valves")["error"] == 0


def test_runs_that_stop_at_different_times_are_a_warning(tmp_path):
    converge(BAND, tmp_path)
    first = runs(tmp_path)[0]
    (first / "summary.json").write_text(json.dumps(summary(first) | {"time": 0.01}))
    assert "warning [different_ends]" in converge(BAND, tmp_path).stderr
    converge(BAND, tmp_path, flags=["--strict"], status=1)


def test_a_sweep_and_a_convergence_study_never_share_a_folder(tmp_path):
    sweep(tmp_path, "")
    assert "holds a sweep" in converge(BAND, tmp_path / "out", status=2).stderr
    assert "is a study" in converge(tmp_path / "study.toml", tmp_path / "a", status=2).stderr
    shutil.rmtree(tmp_path / "out")
    converge(BAND, tmp_path / "out")
    assert "holds a convergence study" in sweep(tmp_path, "", status=2).stderr
    assert "chyle converge" in chyle("resume", tmp_path / "out", status=2).stderr


def test_a_newer_format_is_left_alone(tmp_path):
    converge(BAND, tmp_path)
    newer = json.dumps(convergence(tmp_path) | {"format": 2})
    (tmp_path / "convergence.json").write_text(newer)
    assert "format 2" in converge(BAND, tmp_path, status=2).stderr
    assert (tmp_path / "convergence.json").read_text() == newer


def test_the_report_is_made_again_from_the_json_alone(tmp_path):
    chyle("converge", BAND, cwd=tmp_path)
    folder = tmp_path / "runs" / "band-convergence"
    report = (folder / "report.html").read_bytes()
    (folder / "report.html").unlink()
    chyle("report", folder)
    assert (folder / "report.html").read_bytes() == report and results(runs(folder)[0])


@pytest.mark.parametrize("flags", [["--levels", 2], ["--levels", 99], ["--coarser", 3]])
def test_impossible_levels_are_refused_by_name(tmp_path, flags):
    assert flags[0] in converge(BAND, tmp_path, flags=flags, status=2).stderr
