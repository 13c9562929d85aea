"""Run folders, read from Python."""

import pickle
import shutil
import tracemalloc
from pathlib import Path

import chyle
import numpy as np
import program
import pytest
import vtk
from browser import Browser
from hosted import band
from program import FAST, ROOT
from vtk.util.numpy_support import vtk_to_numpy

DYE = {"dye": {"type": "solute", "unit": "mM", "diffusivity": 0.01, "initial": "(x) mM"}}


@pytest.fixture(scope="module")
def pump(tmp_path_factory):
    return chyle.run(FAST, {"lymphangions": 1, "time.end": "5 s"}, tmp_path_factory.mktemp("pump"))


def by_vtk(file):
    reader = vtk.vtkXMLGenericDataObjectReader()
    reader.SetFileName(str(file))
    reader.Update()
    return reader.GetOutput()


def test_results_and_series_have_their_units_at_hand(pump):
    stored = program.results(pump.folder)
    assert set(pump.results) == set(stored)
    assert pump.results["pump.cmfr"] == stored["pump.cmfr"] == pytest.approx(18.15, abs=0.5)
    assert pump.results["pump.cmfr_cycles"].tolist() == stored["pump.cmfr_cycles"]
    assert pump.results.units["pump.cmfr"] == "µL/hr" and "pump.cmfr = 18." in repr(pump.results)
    table = pump.series["chambers"]
    assert table.to_dict("list") == program.series(pump.folder, "chambers")
    assert table.attrs["units"]["diameter_1"] == "mm"
    with pytest.raises(KeyError, match="Did you mean 'pump.cmfr'"):
        pump.results["pump.cmrf"]
    assert pickle.loads(pickle.dumps(pump)).title == pump.title


def test_fields_and_curves_are_what_vtk_reads(pump):
    image = by_vtk(pump.folder / "fields/fields_grid_000013.vti")
    frame = pump.fields.sel(time=3.25)
    velocity = vtk_to_numpy(image.GetCellData().GetArray("velocity"))
    assert np.array_equal(frame["v"].values.ravel(), velocity[:, 1]) and velocity.any()
    assert frame["x"][[0, -1]].values == pytest.approx([1e-3 / 128, 3e-3 - 1e-3 / 128])
    data = by_vtk(pump.folder / "fields/fields_points_000013.vtp")
    points = pump.curves.at(3.26)
    assert np.array_equal(points.position, vtk_to_numpy(data.GetPoints().GetData())[:, :2])
    force = vtk_to_numpy(data.GetPointData().GetArray("force"))[:, :2]
    assert np.array_equal(points.values["force"], force, equal_nan=True)
    assert len(points.lines) == data.GetNumberOfLines() == 5
    assert [len(points[name].lines) for name in ("vessel", "valves", "tracers")] == [1, 4, 0]
    assert np.array_equal(points["valves"].lines[0], points.lines[1])


def test_any_indexing_of_fields_agrees_with_numpys(pump):
    lazy, whole = pump.fields["pressure"], pump.fields["pressure"].values
    for key in [(3, 20, 50), (slice(None, None, -3), 20), ([5, 2, 5], slice(3, 9)), (slice(2, 2),)]:
        assert np.array_equal(lazy[key].values, whole[key])
    assert lazy.mean("time").values == pytest.approx(whole.mean(axis=0), abs=1e-5)


def test_a_scalar_is_in_its_own_unit():
    dye = chyle.run(band(scalar=DYE)).fields["dye"]
    assert dye.attrs["units"] == "mM" and dye[0, 5].values == pytest.approx(dye["x"].values)


def test_one_frame_of_two_thousand_takes_memory_for_one():
    changes = {"time.end": 2, "output.every": 0.001, "domain.cells": [64, 64], "pull": "0.1 N"}
    folder = chyle.run(band(), changes).folder
    chyle.run(band()).fields["u"][0].values  # so that all is imported
    tracemalloc.start()
    fields = chyle.open(folder).fields
    listing = tracemalloc.get_traced_memory()[0]
    tracemalloc.reset_peak()
    frame = fields.sel(time=1.5).load()
    peak = tracemalloc.get_traced_memory()[1] - listing
    tracemalloc.stop()
    assert fields.sizes["time"] == 2001 and frame["speed"].max() > 0
    assert listing < 1000 * 2001 and peak < 4 * frame.nbytes < fields.nbytes / 400


def test_the_first_releases_folders_open():
    run = chyle.open(ROOT / "tests/compatibility/format-1/run")
    assert run.warnings == [] and set(run.results) == set(program.results(run.folder))
    assert run.series["pump"]["time"].iloc[-1] == pytest.approx(run.summary["time"])
    assert run.fields["speed"][-1].max() > 0 and len(run.curves[-1]["vessel"].lines) == 1
    assert list(chyle.open_study(ROOT / "tests/compatibility/format-1/study")["pull"]) == [1, 2]


def test_damage_is_named(pump):
    folder = Path(shutil.copytree(pump.folder, "copy"))
    with open(folder / "pump.csv", "a") as file:
        file.write("5.1,3")  # a row that is being written
    assert chyle.open(folder).series["pump"]["time"].iloc[-1] == 5
    (folder / "fields/fields_grid_000002.vti").write_bytes(b"")
    with pytest.raises(chyle.InputError, match="fields_grid_000002.vti"):
        chyle.open(folder).fields["u"].values
    with pytest.raises(chyle.InputError, match="no run folder"):
        chyle.open(folder / "fields")
    with pytest.raises(chyle.InputError, match="kept no fields"):
        chyle.run(band(), {"output.fields": False}).fields


def test_a_run_shows_a_working_report_and_not_the_folders_own(pump):
    folder = Path(shutil.copytree(pump.folder, "copy"))
    (folder / "report.html").write_text("<script>planted()</script>")
    shown = chyle.open(folder)._repr_html_()
    assert "planted" not in shown
    Path("notebook.html").write_text(f'<meta charset="utf-8">{shown}')
    with Browser() as browser:
        browser.open("notebook.html")
        browser.driver.switch_to.frame(browser.one("iframe"))
        browser.until(lambda: browser.all("#field"))
        browser.choose("#field", "pressure")
        assert "Pressure" in browser.one(".colour-bar").text
        assert [said for said in browser.complaints() if said != "about:srcdoc"] == []
