"""Fits, on runs whose results are replaced by known numbers."""

import json

import numpy as np
import pytest
from program import summary
from studies import BAND, RESULT, rows, runs, stamps, sweep

GRID = """
[vary]
pull = { from = "1 N", to = "8 N", step = "1 N" }
[cases.shape]
slim = { width = 0.1 }
wide = { width = 0.2 }
"""
FIT = '[[fit]]\nx = "dye.flow"\ny = "pull"\n'
# Each is nearly a line, then a cluster near zero, which for the wide one starts sooner.
FLOWS = {0.1: [60, 51, 39, 30, 21, 10, 9, -1], 0.2: [30, 24, 19, 12, 11, 11.5, 10.5, 10]}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("fits")
    sweep(folder, GRID)
    for run in runs(folder / "out"):
        contents = summary(run)
        width, pull = (contents["parameters"][name]["value"] for name in ("width", "pull"))
        contents["results"]["dye"] = {
            "flow": {"value": FLOWS[width][int(pull) - 1], "unit": "µL/hr"},
            "mode": {"value": int(pull > 3), "unit": "", "text": "stuck" if pull > 3 else "free"},
        }
        (run / "summary.json").write_text(json.dumps(contents))
    return folder


@pytest.mark.parametrize(
    "rules, counts",
    [
        ("", (8, 8)),
        ('{ of = "dye.flow", at_most = 0 }', (7, 8)),
        ('{ of = "dye.flow", below = "0.0115 mL/hr" }, { of = "pull", above = "4 N" }', (4, 4)),
        ('{ of = "dye.flow", below = "40% of largest" }', (4, 4)),
        ('{ of = "dye.mode.text", equals = "stuck" }', (3, 3)),
        ('{ of = "pull", at_least = "7 N", below = "9 N" }', (6, 6)),
        ('{ of = "dye.flow", at_most = "0 uL/hr" }, { steeper_than = 2 }', (6, 4)),
    ],
)
def test_a_refit_gives_least_squares_through_the_kept_points(folder, rules, counts):
    before = stamps(folder / "out")
    sweep(folder, f'{GRID}{FIT}x_unit = "mL/hr"\ny_unit = "mN"\nleave_out = [{rules}]')
    assert stamps(folder / "out") == before
    lines = rows(folder / "out" / "fits.csv")
    assert [line["shape"] for line in lines] == ["slim", "wide"]
    for line, flows, count in zip(lines, FLOWS.values(), counts):
        x, y = np.array(flows[:count]) / 1000, 1000 * np.arange(1, count + 1)
        found = [float(line[key]) for key in ("slope", "intercept", "r_squared")]
        assert found == pytest.approx([*np.polyfit(x, y, 1), np.corrcoef(x, y)[0, 1] ** 2])
        assert (int(line["points_fitted"]), int(line["points_left_out"])) == (count, 8 - count)
        assert (line["slope_unit"], line["intercept_unit"]) == ("mN/(mL/hr)", "mN")


@pytest.mark.parametrize("relation, left_out", [("equals", 1), ("below", 1), ("at_least", 3)])
def test_a_bound_meets_the_very_value_that_was_typed(tmp_path, relation, left_out):
    config = tmp_path / "beats.toml"
    config.write_text(BAND.read_text().replace("[parameters]", '[parameters]\nrate = "1 /min"'))
    study = '[vary]\nrate = ["2 /min", "25 /min", "30 /min", "40 /min"]\n'
    study += f'[[fit]]\nx = "rate"\ny = "{RESULT}"\n'
    sweep(
        tmp_path, f'{study}leave_out = [{{ of = "rate", {relation} = "25 /min" }}]', config=config
    )
    assert rows(tmp_path / "out" / "fits.csv")[0]["points_left_out"] == str(left_out)


def test_one_point_makes_no_line(folder):
    sweep(folder, GRID + FIT + 'leave_out = [{ of = "pull", above = "1 N" }]')
    assert [line["slope"] for line in rows(folder / "out" / "fits.csv")] == ["", ""]


def test_lines_are_grouped_by_the_rest_or_as_asked(folder):
    sweep(folder, GRID + FIT + "by = []\n" + FIT.replace("pull", "width"))
    lines = rows(folder / "out" / "fits.csv")
    assert [line["points_fitted"] for line in lines] == ["16"] + 8 * ["2"]
    assert [line["pull (N)"] for line in lines] == ["", *"12345678"]


def test_a_misspelt_result_is_named_and_the_results_are_still_written(folder):
    (folder / "out" / "results.csv").unlink(missing_ok=True)
    done = sweep(folder, GRID + FIT.replace("flow", "flw"), status=2)
    assert "Did you mean 'dye.flow'?" in done.stderr
    assert len(rows(folder / "out" / "results.csv")) == 16
