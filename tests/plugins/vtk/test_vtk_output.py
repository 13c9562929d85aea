"""VTK's own readers open what we write."""

from xml.etree import ElementTree

import numpy as np
import pytest
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLImageDataReader, vtkXMLPolyDataReader

from program import FAST, run, series


def read(reader, path):
    reader.SetFileName(str(path))
    reader.Update()
    assert reader.GetErrorCode() == 0
    return reader.GetOutput()


def test_a_mirrored_run_is_written_whole_as_a_series(tmp_path):
    run(FAST, tmp_path, "lymphangions=1", "time.end=0.3 s", "diagnostic.tracers.release=0.2 s")
    index = list(ElementTree.parse(tmp_path / "fields" / "fields.pvd").iter("DataSet"))
    assert [float(entry.get("timestep")) for entry in index[::2]] == [0, 0.125, 0.25, 0.3]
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
