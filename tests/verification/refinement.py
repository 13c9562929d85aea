"""The paper's refinement study: one lymphangion at 3.8 s, on its grids and with its steps."""

import math
from dataclasses import dataclass
from pathlib import Path

import h5py
import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLPolyDataReader

from program import PAPER, run

GHOSTS = 4
QUANTITIES = ["u (mm²/s)", "v (mm²/s)", "Wall (mm^1.5)", "Valve 1 (mm^1.5)", "Valve 2 (mm^1.5)"]
# The leaflets exert no force, and the reservoirs' mouths keep the paper's width.
NO_VALVES = (
    "force.leaflet_tension.stiffness=0 N",
    "force.leaflet_bending.stiffness=0 N m^2",
    "force.buttress.stiffness=0 N/m",
    "source.inlet.width=0.0625 mm",
    "source.outlet.width=0.0625 mm",
)


@dataclass(frozen=True)
class Run:
    cells: int  # in a millimetre
    steps: int  # in a second
    valves: bool = True


STUDIES = {
    "In time": [Run(64, steps) for steps in (2**15, 2**16, 2**17)],
    "In space, without valves": [Run(cells, 2**15, valves=False) for cells in (32, 64, 128)],
    "In space": [Run(cells, 2**17) for cells in (32, 64, 128)],
}


@dataclass
class Solution:
    """In mm and s. The fields cover the lower half of the box."""

    spacing: float
    u: np.ndarray
    v: np.ndarray
    curves: list[np.ndarray]  # the wall, and a leaflet of each valve


def solve(one: Run, scratch: Path) -> Solution:
    folder = scratch / str(one)
    if not folder.exists():
        settings = [f"domain.spacing={1 / one.cells} mm", f"time.step={1 / one.steps} s"]
        settings += ["time.end=3.8 s", "lymphangions=1", "diagnostic.fields.every=4 s"]
        run(PAPER, folder, *settings, *(() if one.valves else NO_VALVES))
    with h5py.File(folder / "checkpoint.h5") as state:
        u, v = (1e3 * state[f"velocity/{part}"][GHOSTS:-GHOSTS, GHOSTS:-GHOSTS] for part in "xy")
        position = 1e3 * state["position"][:].T
    reader = vtkXMLPolyDataReader()
    reader.SetFileName(str(folder / "fields" / "fields_points_000000.vtp"))
    reader.Update()
    lines = reader.GetOutput().GetLines()
    ends = vtk_to_numpy(lines.GetOffsetsArray())[1:-1]
    wall, *leaflets = np.split(vtk_to_numpy(lines.GetConnectivityArray()), ends)
    curves = [wall, *leaflets[::2]] if one.valves else [wall]
    return Solution(1 / one.cells, u, v, [position[curve] for curve in curves])


def differences(coarse: Solution, fine: Solution) -> list[float]:
    """Grid 2-norms, on the coarser grid. Each of its faces is two of the finer one's."""
    u, v, stride = fine.u, fine.v, round(coarse.spacing / fine.spacing)
    if stride == 2:
        u, v = (u[::2, ::2] + u[::2, 1::2]) / 2, (v[::2, ::2] + v[1::2, ::2]) / 2
    norms = [
        math.sqrt(2) * coarse.spacing * np.linalg.norm(d) for d in (coarse.u - u, coarse.v - v)
    ]
    for own, other in zip(coarse.curves, fine.curves):
        spacing = np.linalg.norm(np.diff(own, axis=0), axis=1).mean()
        norms.append(math.sqrt(spacing) * np.linalg.norm(own - other[::stride]))
    return norms


def study(runs: list[Run], scratch: Path) -> list[tuple[str, float, float, float]]:
    """For each quantity: both differences between successive runs, and the order."""
    coarse, medium, fine = (solve(one, scratch) for one in runs)
    pairs = zip(QUANTITIES, differences(coarse, medium), differences(medium, fine))
    return [(name, first, second, math.log2(first / second)) for name, first, second in pairs]
