"""The pages of a study with a spoiled run, and of a convergence study."""

import pytest
from browser import Browser
from program import CONFIGS
from studies import BAND, RESULT, SPOILED, converge, convergence, sweep


@pytest.fixture(scope="module")
def chromium():
    with Browser() as opened:
        yield opened


@pytest.fixture
def browser(chromium):
    yield chromium
    assert chromium.complaints() == []


def dataset(browser, card, label):
    return browser.chart(card, f"chart.data.datasets.find((one) => one.label === '{label}').data")


def test_a_spoiled_run_is_marked_in_the_header_the_table_the_plots_and_the_fit(browser, tmp_path):
    sweep(tmp_path, SPOILED + f'[[fit]]\nx = "structure.band.points"\ny = "{RESULT}"')
    browser.open(tmp_path / "out" / "report.html")
    assert "In 1 of 4 runs, with structure.band.points = 8" in browser.one(".notice").text
    marked = ["⚠" in row.text for row in browser.all("#runs tbody tr")]
    assert marked == [True, False, False, False]
    for card in ("#fit-1-1", "#explorer-1"):
        assert [point["x"] for point in dataset(browser, card, "in doubt")] == [8]
    assert "4 of 4, 1 in doubt" in browser.one("#fit-1-table").text
    browser.one("#runs input").send_keys("warning")
    assert len(browser.all("#runs tbody tr")) == 1


def test_a_convergence_plot_has_the_values_the_limit_and_the_error_bar(browser, tmp_path):
    converge(CONFIGS / "verification" / "poiseuille.toml", tmp_path, "cells=16")
    mean = convergence(tmp_path)["results"]["mean"]["u"]
    browser.open(tmp_path / "report.html")
    assert [point["y"] for point in dataset(browser, "#plot-1", "runs")] == mean["values"]
    assert dataset(browser, "#plot-1", "extrapolated") == [{"x": 0, "y": mean["extrapolated"]}]
    low, high = (
        point["y"] for point in dataset(browser, "#plot-1", "error of the config\\'s grid")
    )
    assert low < 1 / 12 < high and high - low == pytest.approx(2 * mean["error"])
    assert not browser.all(".notice") and len(browser.all("#grids a")) == 3
    browser.open(tmp_path / "report.html", width=380)
    assert not browser.overflows()


def test_a_convergence_report_shows_warnings_failures_and_lists(browser, tmp_path):
    converge(BAND, tmp_path, "structure.band.points=24", "diagnostic.dye.period=0.01 s")
    browser.open(tmp_path / "report.html", "plot=dye.displacement")
    assert "fixed_points" in browser.one(".notice").text
    assert browser.one("#plot-1 h3").text.startswith("dye.displacement [1]")
    browser.one("#lists summary").click()
    browser.until(lambda: browser.all("#lists table"))
    converge(BAND, tmp_path, "pull=1e9", "time.end=1", status=1)
    browser.open(tmp_path / "report.html")
    assert "failed. The run became unstable" in browser.one(".notice").text
