"""Keys, readouts, filters and exports of the pages."""

import io

import numpy as np
import pytest
from made_run import write_fields, write_series, write_summary
from PIL import Image
from program import FAST, chyle, run
from selenium.webdriver import ActionChains, Keys
from studies import sweep

PLOT = "#plot-gauge-1"


def made(folder, end=1.0, cycles=(0.000368, 0.000371)):
    """A flow of up to 1.5 m/s, and two lines of 2 t and 3 t Pa."""
    flow = {"value": cycles[-1], "unit": "m/s", "headline": True}
    results = {"gauge": {"flow": flow, "flow_cycles": {"value": list(cycles), "unit": "m/s"}}}
    write_summary(folder, time=end, series={"gauge": {}}, results=results)
    times = np.linspace(0, end, 11)
    write_series(folder / "gauge.csv", "time (s),a (Pa),b (Pa)", [times, 2 * times, 3 * times])
    ramp, nowhere = np.linspace(0, 1.5, 64).reshape(8, 8), np.zeros((0, 2))
    curve = np.array([[0.2, 0.2], [0.6, 0.5]])
    write_fields(
        folder, [0, end / 2, end], 0.1, lambda t: (ramp, 0 * ramp, ramp, ramp, curve, nowhere)
    )
    chyle("report", folder)
    return folder / "report.html"


def test_keys_read_and_zoom_a_plot(browser, tmp_path):
    browser.open(made(tmp_path))
    canvas = browser.one(f"{PLOT} canvas")
    canvas.send_keys(Keys.ARROW_RIGHT, Keys.ARROW_RIGHT, Keys.ARROW_DOWN)
    assert browser.one(f"{PLOT} .reading").text == "b: 0.6 Pa at 0.2 s"
    canvas.send_keys("+")
    assert browser.chart(PLOT, "chart.scales.x.max") == pytest.approx(0.2 + 0.8 / 1.5)
    browser.one("#cycles canvas").send_keys(Keys.ARROW_LEFT)
    assert browser.one("#cycles .reading").text == "0.000368 m/s at 1"


def test_keys_pan_the_animation(browser, tmp_path):
    browser.open(made(tmp_path))
    seen = []
    for key in ("+", Keys.ARROW_UP):
        browser.one("#animation .scenes canvas").send_keys(key)
        browser.settle()
        seen += browser.pictures("#animation .scenes canvas")
    assert seen[0] != seen[1]


def test_the_colour_range_keeps_its_unit_between_entries(browser, tmp_path):
    browser.open(made(tmp_path))
    for box, value in (("#high", "0.8"), ("#low", "0.2")):
        browser.one(box).send_keys(Keys.CONTROL + "a")
        browser.one(box).send_keys(value, Keys.TAB)
    assert "high=0.8&low=0.2" in browser.driver.current_url


def test_a_picture_names_its_own_time_and_a_click_is_kept(browser, tmp_path):
    made(tmp_path / "long", end=4.0)
    made(tmp_path / "short", cycles=(0.1,))
    chyle("report", tmp_path / "long", tmp_path / "short", "--out", tmp_path / "both.html")
    browser.open(tmp_path / "both.html", "time=2.3")
    captions = [one.get_attribute("aria-description") for one in browser.all(".scenes canvas")]
    assert captions == ["t = 2 s", "t = 1 s, where this run ends"]
    assert browser.one("#cycles").is_displayed()
    canvas = browser.one("#courses canvas")
    browser.driver.execute_script("arguments[0].scrollIntoView({block: 'center'})", canvas)
    ActionChains(browser.driver).move_to_element(canvas).click().perform()
    assert "time=2.3" not in browser.driver.current_url and "time=" in browser.driver.current_url


def test_a_hidden_line_stays_hidden_and_a_saved_plot_has_one_size(browser, tmp_path):
    sizes = set()
    for width in (1280, 500):
        browser.open(made(tmp_path / str(width)), width=width)
        whole = browser.save(PLOT, "PNG")
        browser.chart(PLOT, "chart.legend.options.onClick({}, {datasetIndex: 1}, {chart})")
        canvas = browser.one(f"{PLOT} canvas")
        ActionChains(browser.driver).drag_and_drop_by_offset(canvas, 60, 0).perform()
        browser.settle()
        assert browser.chart(PLOT, "[0, 1].map((n) => chart.isDatasetVisible(n))") == [True, False]
        sizes.add(Image.open(io.BytesIO(whole)).size)
    assert sizes == {(1980, 1320)}
    assert browser.save("#animation", "PNG").startswith(b"\x89PNG")


def test_the_header_has_the_parameters_in_the_unit_that_was_typed(browser, tmp_path):
    run(FAST, tmp_path, "lymphangions=1", "time.end=0.01 s", "aapd=0.5 cmH2O")
    browser.open(tmp_path / "report.html")
    assert "aapd = 0.5 cmH2O" in browser.one(".facts").text


def test_a_study_s_filter_takes_a_name_and_a_value(browser, tmp_path):
    sweep(tmp_path, "[vary]\npull = [1, 3, 13]\n")
    browser.open(tmp_path / "out" / "report.html")
    browser.one("#runs input").send_keys("pull = 3")
    assert [row.text.split()[1] for row in browser.all("#runs tbody tr")] == ["3"]
