"""VTK's own readers open what we write."""

from xml.etree import ElementTree

import numpy as np
import pytest
from plugins.box import measure
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLImageDataReader, vtkXMLPolyDataReader

from program import FAST, RUBBER_BAND, chyle, run, series


ROUNDED = ["diagnostic.fields.every=0.25 s", "diagnostic.fields.rounding=1e-4"]


def read(reader, path):
    reader.SetFileName(str(path))
    reader.Update()
    assert reader.GetErrorCode() == 0
    return reader.GetOutput()


def test_a_mirrored_run_is_written_whole_as_a_series(tmp_path):
    run(
        FAST,
        tmp_path,
        *ROUNDED,
        "lymphangions=1",
        "time.end=0.3 s",
        "diagnostic.tracers.release=0.2 s",
    )
    index = list(ElementTree.parse(tmp_path / "fields" / "fields.pvd").iter("DataSet"))
    assert [float(entry.get("timestep")) for entry in index[::2]] == [0, 0.25, 0.3]
    grid_file, points_file = (tmp_path / "fields" / entry.get("file") for entry in index[-2:])

    grid = read(vtkXMLImageDataReader(), grid_file)
    assert grid.GetBounds()[:4] == pytest.approx((0, 3e-3, 0, 1e-3))
    velocity, pressure, vorticity = (
        vtk_to_numpy(grid.GetCellData().GetArray(name)).reshape(64, 192, -1)
        for name in ("velocity", "pressure", "vorticity")
    )
    assert np.array_equal(velocity[::-1], velocity * [1, -1, 1])
    assert np.array_equal(vorticity[::-1], -vorticity)
    assert pressure[32, 96] == pytest.approx(series(tmp_path, "chambers")["pressure_1"][-1], 0.01)
    flow = velocity[20:44, 44, 0].sum() * 1e-3 / 64 * 0.3125e-3 * 3.6e12
    assert flow == pytest.approx(series(tmp_path, "pump")["meter_1"][-1], rel=0.15)

    points = read(vtkXMLPolyDataReader(), points_file)
    assert points.GetNumberOfPoints() == 756 + 4 * 24 + 2
    assert (points.GetNumberOfLines(), points.GetNumberOfVerts()) == (5, 2)
    assert set(vtk_to_numpy(points.GetPointData().GetArray("structure"))) == {0, 1, -1}


def test_rounded_fields_are_small_and_as_near_as_promised(tmp_path):
    short = [*ROUNDED, "lymphangions=1", "time.end=1 s"]
    run(FAST, tmp_path / "rounded", *short)
    run(FAST, tmp_path / "exact", *short, "diagnostic.fields.rounding=false")
    files = [tmp_path / name / "fields/fields_grid_000004.vti" for name in ("rounded", "exact")]
    assert files[0].stat().st_size < 0.4 * files[1].stat().st_size
    grids = [read(vtkXMLImageDataReader(), file).GetCellData() for file in files]
    for name in ("velocity", "pressure", "vorticity"):
        rounded, exact = (vtk_to_numpy(grid.GetArray(name)) for grid in grids)
        assert 0 < np.abs(rounded - exact).max() <= 1e-4 * np.abs(exact).max()
    assert '"damage":[]' in (tmp_path / "rounded" / "report.html").read_text()


@pytest.mark.parametrize("kept", [0, 40, 300])
@pytest.mark.parametrize("more", [[], ["--set", "time.end=0.06 s"]], ids=["finished", "extended"])
def test_resume_makes_a_cut_index_whole(tmp_path, kept, more):
    for name in ("whole", "cut"):
        run(RUBBER_BAND, tmp_path / name, "time.end=0.045 s", "diagnostic.fields.every=0.01 s")
    whole, cut = (tmp_path / name / "fields" / "fields.pvd" for name in ("whole", "cut"))
    before = whole.read_bytes()
    cut.write_bytes(before[:kept])
    for name in ("whole", "cut"):
        chyle("resume", tmp_path / name, *more)
    assert cut.read_bytes() == whole.read_bytes()
    assert more or cut.read_bytes() == before
    assert len(list(ElementTree.parse(cut).iter("DataSet"))) == (14 if more else 12)


def test_resume_leaves_a_cut_frame_out_of_the_index(tmp_path):
    run(RUBBER_BAND, tmp_path, "time.end=0.02 s", "diagnostic.fields.every=0.01 s")
    (tmp_path / "fields" / "fields_grid_000001.vti").write_bytes(b"")
    chyle("resume", tmp_path, "--set", "time.end=0.03 s")
    index = ElementTree.parse(tmp_path / "fields" / "fields.pvd").iter("DataSet")
    assert sorted({float(entry.get("timestep")) for entry in index}) == [0, 0.02, 0.03]


def test_curves_carry_their_mechanics_and_their_walls_stress(tmp_path):
    clockwise = ["1 + 0.3 * sin(2 * pi * s)", "0.5 + 0.3 * cos(2 * pi * s)"]
    tables = {
        "structure.ring": f"parametric_curve, closed = true, position = {clockwise}",
        "force.taut": 'tension, on = "ring", stiffness = 0.6, rest_fraction = 0',
        "source.stream": "initial_velocity, velocity = [0.3, 0]",
        "diagnostic.fields": "vtk",
        "diagnostic.wall": 'wall_stress, on = "ring"',
    }
    measure(tmp_path, tables, "domain.cells=[96, 48]", "time.end=0.01 s")
    points = read(vtkXMLPolyDataReader(), sorted((tmp_path / "run/fields").glob("*.vtp"))[-1])

    def array(name):
        return vtk_to_numpy(points.GetPointData().GetArray(name))

    assert array("tension") == pytest.approx(0.6, rel=1e-3)
    assert array("velocity")[:, 0] == pytest.approx(0.3, rel=0.02)
    assert np.linalg.norm(array("force"), axis=1) == pytest.approx(0.6 / 0.3, rel=0.05)
    for mean in ("", "mean_"):
        jump = array(f"{mean}pressure_left") - array(f"{mean}pressure_right")
        assert jump.mean() == pytest.approx(4, rel=0.06)
    first, second = (points.GetPoint(points.GetCell(0).GetPointId(n)) for n in (0, 1))
    assert second[0] < first[0]  # anticlockwise, so its left is its inside
