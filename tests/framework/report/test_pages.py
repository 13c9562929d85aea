"""The three kinds of page, in a browser."""

import csv
import io
import json

import numpy as np
import pytest
from made_run import write_fields, write_series, write_summary
from program import FAST, RUBBER_BAND, chyle, results, run, series
from selenium.webdriver import ActionChains, Keys
from studies import BAND, RESULT, rows, sweep

TITLE = "</script><b>"


@pytest.fixture(scope="module")
def pages(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pages")
    run(FAST, folder / "pump", f"title={TITLE}", "lymphangions=1", "time.end=2.5 s")
    for name, viscosity in (("thin", 0.01), ("thick", 0.1)):
        settings = [f"fluid.viscosity={viscosity}", "time.end=0.5", "output.every=0.05"]
        run(BAND, folder / name, f"title={TITLE}", *settings)
    chyle("report", folder / "thin", folder / "thick", "--out", folder / "both.html")
    study = f"""title = "{TITLE}"
        [vary]
        width = [0.1, 0.2]
        pull = [1, 2, 3]
        [cases.kind]
        "=<i>" = {{ fluid.density = 1 }}
        dense = {{ fluid.density = 2 }}
        [[fit]]
        x = "pull"
        y = "{RESULT}"
        leave_out = [{{ of = "pull", above = "2 N" }}]
    """
    sweep(folder, study)
    return {
        "run": folder / "pump" / "report.html",
        "comparison": folder / "both.html",
        "study": folder / "out" / "report.html",
    }


def saved_rows(browser, card):
    return list(csv.reader(io.StringIO(browser.save(card, "CSV").decode("utf-8-sig"))))


@pytest.mark.parametrize("width", [1280, 380])
@pytest.mark.parametrize("kind", ["run", "comparison", "study"])
def test_a_page_fits_its_window_and_shows_a_title_as_typed(browser, pages, kind, width):
    browser.open(pages[kind], width=width)
    assert TITLE in browser.one("#comparison" if kind == "comparison" else "h1").text
    assert kind == "comparison" or browser.driver.title == TITLE
    assert not browser.all("b, i") and not browser.overflows()
    assert all(
        browser.chart("figure", "Object.values(chart.scales).map(s => s.options.title.text)")
    )


@pytest.mark.parametrize("kind", ["run", "comparison"])
def test_the_slider_moves_every_picture_and_the_cursor(browser, pages, kind):
    browser.open(pages[kind], "time=0.1")
    before, cursor = browser.pictures("#animation .scenes canvas"), browser.one(".cursor").location
    browser.one("#time").send_keys(Keys.END)
    browser.settle()
    after = browser.pictures("#animation .scenes canvas")
    assert len(after) == (1 if kind == "run" else 2) and not set(before) & set(after)
    assert browser.one(".cursor").location["x"] > cursor["x"] + 100


def test_each_control_changes_the_picture_and_the_address_brings_it_back(browser, pages):
    browser.open(pages["run"], "time=1")
    seen = browser.pictures(".scenes canvas")
    for menu, value in [("#field", "pressure"), ("#field", "vorticity"), ("#flow", "streamlines")]:
        browser.choose(menu, value)
        seen += browser.pictures(".scenes canvas")
    browser.one("button[title='Zoom in']").click()
    browser.settle()
    seen += browser.pictures(".scenes canvas")
    assert len(set(seen)) == 5 and "Vorticity (1/s)" in browser.one(".colour-bar").text
    browser.open(pages["run"], browser.driver.current_url.split("#")[1])
    assert browser.pictures(".scenes canvas") == seen[-1:]
    browser.one("#play").click()
    browser.until(lambda: browser.pictures(".scenes canvas") != seen[-1:])
    browser.one("#play").click()


def test_a_run_shows_its_headline_and_saves_its_plots(browser, pages):
    folder = pages["run"].parent
    browser.open(pages["run"])
    assert f"{results(folder)['pump.cmfr']:.4g} µL/hr" in browser.one("#headlines").text
    assert browser.all(".dot:not([hidden])"), "gap against pressure has a cursor too"
    assert browser.save("#plot-pump-1", "PNG").startswith(b"\x89PNG")
    header, *table = saved_rows(browser, "#plot-pump-1")
    expected = series(folder, "pump")[header[1].split(" (")[0]]
    assert [float(row[1]) for row in table] == pytest.approx(expected, rel=1e-6)


def test_the_axis_of_a_loop_holds_all_of_it(browser, tmp_path):
    times = np.linspace(0, 2 * np.pi, 41)
    loop = {"title": "Loop", "y_label": "Y", "y": ["y"], "x_label": "X", "x": ["x"]}
    write_summary(tmp_path, time=times[-1], series={"a": {"plots": [loop]}})
    write_series(tmp_path / "a.csv", "time (s),x,y", [times, 50 * np.sin(times), np.cos(times)])
    chyle("report", tmp_path)
    browser.open(tmp_path / "report.html")
    low, high = browser.chart("#plot-a-1", "[chart.scales.x.min, chart.scales.x.max]")
    assert low <= -50 and high >= 50


def test_dragging_across_a_plot_narrows_the_span(browser, pages):
    browser.open(pages["run"], "only=courses")
    plot = browser.one("#plot-pump-1 canvas")
    ActionChains(browser.driver).drag_and_drop_by_offset(plot, 100, 0).perform()
    browser.settle()
    start, end = browser.chart("#plot-pump-1", "[chart.scales.x.min, chart.scales.x.max]")
    assert 0.8 < start < end < 2


def test_dragging_up_zooms_one_plot_in_y(browser, pages):
    browser.open(pages["run"])
    ends = "['x', 'y'].map(axis => [chart.scales[axis].min, chart.scales[axis].max])"
    times, (low, high) = browser.chart("#plot-pump-1", ends)
    plot = browser.one("#plot-pump-1 canvas")
    browser.driver.execute_script("arguments[0].scrollIntoView({block: 'center'})", plot)
    ActionChains(browser.driver).drag_and_drop_by_offset(plot, 2, -50).perform()
    browser.until(lambda: browser.chart("#plot-pump-1", ends)[1] != [low, high])
    span, (bottom, top) = browser.chart("#plot-pump-1", ends)
    assert span == times and low < bottom < top < high and top - bottom < (high - low) / 3
    browser.one("button[title='Show the whole run']").send_keys(Keys.ENTER)
    browser.settle()
    assert browser.chart("#plot-pump-1", ends) == [times, [low, high]]


def test_the_colour_range_is_set_in_the_bars_unit_and_kept_in_the_link(browser, pages):
    browser.open(pages["run"], "field=vorticity&only=animation")
    usual = browser.pictures(".scenes canvas")
    for box, value in (("#low", "-2"), ("#high", "5")):
        browser.one(box).send_keys(Keys.CONTROL, "a", Keys.NULL, value, Keys.ENTER)
    browser.settle()
    assert browser.one(".colour-bar").text.split("\n")[::2] == ["≤ −2", "≥ 5"]
    chosen = browser.pictures(".scenes canvas")
    browser.open(pages["run"], browser.driver.current_url.split("#")[1])
    assert browser.pictures(".scenes canvas") == chosen != usual
    browser.open(pages["run"], "field=vorticity&only=animation&low=3&high=1")
    assert browser.all("input:invalid") and browser.pictures(".scenes canvas") == usual


def test_a_study_plots_any_result_and_links_to_its_runs(browser, pages):
    table = rows(pages["study"].parent / "results.csv")
    browser.open(pages["study"])
    assert len(browser.all("#fit-1-plots figure")) == 2
    assert len(browser.all("#fit-1-table tbody tr")) == 4
    saved = saved_rows(browser, "#fit-1-1")
    assert [(row[0], row[3]) for row in saved[2:4]] == [("'=<i>", ""), ("'=<i>", "pull above 2 N")]
    for x in ("kind", "width"):
        browser.choose("#x", x)
        browser.choose("#panels", "")
        drawn = browser.chart(
            "#explorer-1", "chart.data.datasets.flatMap(d => d.data.map(p => p.y))"
        )
        assert sorted(drawn) == pytest.approx(sorted(float(row[RESULT]) for row in table))
    browser.one("#runs input").send_keys("dense pull=3N")
    assert len(browser.all("#runs tbody tr")) == 2 and browser.complaints() == []
    browser.page = pages["study"].parent.as_uri()
    browser.one("#runs a").click()
    browser.until(lambda: browser.driver.title == "A small band")
    assert "pull = 3 N" in browser.one("#header").text


def test_a_click_on_a_point_opens_its_run_wherever_the_page_is(browser, pages, tmp_path):
    chyle("report", pages["study"].parent, "--out", tmp_path / "elsewhere.html")
    for page in (pages["study"], tmp_path / "elsewhere.html"):
        browser.open(page, "only=explorer")
        from_centre = "(p => [p.x - chart.width / 2, p.y - chart.height / 2])"
        offset = browser.chart("#explorer-1", f"{from_centre}(chart.getDatasetMeta(0).data[0])")
        canvas = browser.one("#explorer-1 canvas")
        assert browser.complaints() == []
        browser.page = pages["study"].parent.as_uri()
        ActionChains(browser.driver).move_to_element_with_offset(canvas, *offset).click().perform()
        browser.until(lambda: browser.driver.title == "A small band")


def test_a_study_page_is_made_again_from_its_folder(browser, pages, tmp_path):
    folder = pages["study"].parent
    chyle("report", folder, "--out", folder / "again.html")
    assert (folder / "again.html").read_bytes() == pages["study"].read_bytes()
    chyle("report", folder, "--out", tmp_path / "elsewhere.html")
    browser.open(tmp_path / "elsewhere.html")
    assert browser.one("#header a").get_attribute("href") == (folder / "results.csv").as_uri()


def test_failed_and_bare_runs_have_pages(browser, tmp_path):
    unstable = ["--set", "pull=1e9", "--set", "time.end=1"]
    chyle("run", BAND, "--out", tmp_path / "failed", *unstable, status=1)
    browser.open(tmp_path / "failed" / "report.html")
    assert "unstable" in browser.one(".notice").text and browser.complaints() == []
    run(RUBBER_BAND, tmp_path / "fieldless", "time.end=0.01", "output.fields=false")
    write_summary(tmp_path / "bare", time=0)
    chyle("report", *tmp_path.iterdir(), "--out", tmp_path / "all.html")
    chyle("report", tmp_path / "bare")
    for page in ("all.html", "fieldless/report.html", "bare/report.html"):
        browser.open(tmp_path / page)
        assert "kept no fields" in browser.one("footer").text and browser.complaints() == []


def test_a_thinned_series_keeps_its_peaks_and_saves_only_true_rows(browser, tmp_path):
    times = np.arange(100_001.0)
    values = np.sin(times / 5000)
    values[[31_337, 77_777]] = 9, -7
    write_summary(tmp_path, time=times[-1], series={"probe": {"plots": []}})
    write_series(tmp_path / "probe.csv", 'time (s),"=a,""b"" (kg)",c', [times, values, times])
    chyle("report", tmp_path)
    browser.open(tmp_path / "report.html")
    drawn = browser.chart("#plot-probe-1", "chart.data.datasets[0].data.map(p => p.y)")
    assert len(drawn) < 6100 and (min(drawn), max(drawn)) == (-7, 9)
    assert len(browser.all("figure")) == 2 and "thinned" in browser.one("footer").text
    header, *table = saved_rows(browser, "#plot-probe-1")
    assert header == ["time (s)", '\'=a,"b" (kg)'] and table[-1][0] == "100000"
    assert [float(y) for _, y in table] == pytest.approx([values[int(t)] for t, _ in table], 1e-6)


@pytest.mark.parametrize("mirrored", [False, True])
def test_the_page_holds_the_fields_and_points_of_the_folder(browser, tmp_path, mirrored):
    random = np.random.default_rng(2)
    fields = random.uniform(-1, 1, (4, 6, 10)) * np.reshape([1, 1e-3, 50, 7], (4, 1, 1))
    if mirrored:
        fields[:, 3:] = fields[:, 2::-1] * np.reshape([1, -1, 1, -1], (4, 1, 1))
    curve, tracers = random.random((20, 2)), np.array([[0.2, 0.3], [np.nan, np.nan]])
    write_summary(tmp_path)
    write_fields(tmp_path, [0], 0.1, lambda time: (*fields, curve, tracers))
    chyle("report", tmp_path)
    browser.open(tmp_path / "report.html")
    script = """const [packed] = JSON.parse(embedded("data")).runs[0].frames;
        const lists = (key, value) => (ArrayBuffer.isView(value) ? [...value] : value);
        unpackFrame(packed).then((frame) => arguments[0](JSON.stringify(frame, lists)));"""
    frame = json.loads(browser.driver.execute_async_script(script))
    assert frame["mirrored"] == mirrored
    for name, field in zip(["u", "v", "pressure", "vorticity"], fields):
        assert frame["fields"][name] == pytest.approx(field.ravel(), abs=abs(field).max() / 120)
    for path, points in zip(frame["paths"], [curve, tracers[:1]], strict=True):
        assert np.column_stack([path["x"], path["y"]]) == pytest.approx(points, abs=2e-5)


def test_a_spoiled_run_says_so_at_the_top_and_on_its_headline(browser, tmp_path):
    run(FAST, tmp_path, "lymphangions=1", "aapd=100", "time.end=2.5 s", "output.fields=false")
    browser.open(tmp_path / "report.html")
    header = browser.all("#header")[0].text
    assert "finished, with" in header and "Warning: out_of_range" in header
    assert "Accepted: leak. The paper's kernel" in header
    assert "In doubt: out_of_range" in browser.all("#headlines .doubtful")[0].text


def test_a_comparison_lists_each_setting_that_differs(browser, pages):
    browser.open(pages["comparison"])
    assert [row.text for row in browser.all("#settings tbody tr")] == ["fluid.viscosity 0.01 0.1"]


def test_a_pumps_page_has_its_cycles_and_loops_in_the_users_units(browser, tmp_path):
    found = run(FAST, tmp_path, "lymphangions=1", "time.end=5 s", "aapd=0.05 cmH2O")
    browser.open(tmp_path / "report.html", "field=pressure")
    assert "Pressure (cmH2O)" in browser.one(".colour-bar").text
    _, *cycles = saved_rows(browser, "#cycles-pump-cmfr")
    assert [float(row[2]) for row in cycles] == pytest.approx(found["pump.cmfr_cycles"])

    header, *loop = saved_rows(browser, "#plot-chambers-4")
    assert header[1:] == ["diameter_1 (mm)", "pressure_1 (cmH2O)"]
    pascals = series(tmp_path, "chambers")["pressure_1"]
    assert float(loop[-1][2]) == pytest.approx(pascals[-1] / 98.0665, rel=1e-5)

    browser.choose("#cycle-result", "chambers.pressure")
    _, *cycles = saved_rows(browser, "#cycles-chambers-pressure")
    assert float(cycles[-1][2]) == pytest.approx(found["chambers.pressure"][0] / 98.0665)

    labelled = browser.pictures(".scenes canvas")
    contents = json.loads((tmp_path / "summary.json").read_text())
    assert [label["text"] for label in contents.pop("labels")] == ["Chamber", "Valve 1", "Valve 2"]
    (tmp_path / "summary.json").write_text(json.dumps(contents))
    chyle("report", tmp_path)
    browser.open(tmp_path / "report.html", "field=pressure")
    assert browser.pictures(".scenes canvas") != labelled


def test_a_scalar_reaches_the_page_in_its_own_unit(browser, tmp_path):
    dye = ["type=solute", "unit=uM", "diffusivity=0 m^2/s", "initial=(5 + 2 * y) uM"]
    run(RUBBER_BAND, tmp_path, "time.end=0.01 s", *(f"scalar.dye.{setting}" for setting in dye))
    browser.open(tmp_path / "report.html")
    script = """const [packed] = JSON.parse(embedded("data")).runs[0].frames;
        unpackFrame(packed).then((frame) => arguments[0]([...frame.fields["scalar.dye"]]));"""
    shown = np.reshape(browser.driver.execute_async_script(script), (64, 64))
    assert shown[:, 9] == pytest.approx(5 + (np.arange(64) + 0.5) / 32, abs=0.01)
    assert "dye (uM)" in browser.driver.page_source
