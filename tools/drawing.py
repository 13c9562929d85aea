"""Reads run folders and studies, and saves pictures, for the scripts that draw the docs."""

import csv
import json
import os
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from PIL import Image
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonDataModel import vtkPlane
from vtkmodules.vtkFiltersCore import vtkCutter
from vtkmodules.vtkIOXML import vtkXMLImageDataReader, vtkXMLPolyDataReader

ROOT = Path(__file__).resolve().parent.parent
CONFIGS = ROOT / "configs"
CHYLE = Path(os.environ.get("CHYLE_BUILD", ROOT / "build")) / "bin" / "chyle"
# Okabe and Ito's, which colour-blind readers can tell apart.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"]
matplotlib.rcParams.update({"axes.prop_cycle": matplotlib.cycler(color=COLOURS), "font.size": 9})


def read(file: Path) -> Any:
    reader = vtkXMLImageDataReader() if file.suffix == ".vti" else vtkXMLPolyDataReader()
    reader.SetFileName(str(file))
    reader.Update()
    return reader.GetOutput()


def cut(surfaces: Any, z: float) -> Any:
    plane, cutter = vtkPlane(), vtkCutter()
    plane.SetOrigin(0, 0, z + 1e-5 * surfaces.GetLength())
    cutter.SetCutFunction(plane)
    cutter.SetInputData(surfaces)
    cutter.Update()
    return cutter.GetOutput()


@dataclass
class Frame:
    """Of a 3D run, it shows the first slice, which must be xy."""

    time: float
    grid_file: Path
    points_file: Path

    def bounds(self) -> Any:
        """Left, right, bottom and top, in metres."""
        return np.array(read(self.grid_file).GetBounds()[:4])

    def field(self, name: str) -> Any:
        """By row, column and component, in SI units."""
        grid = read(self.grid_file)
        columns, rows, _ = grid.GetDimensions()
        return vtk_to_numpy(grid.GetCellData().GetArray(name)).reshape(rows - 1, columns - 1, -1)

    def scalars(self) -> list[str]:
        arrays = read(self.grid_file).GetCellData()
        names = (arrays.GetArrayName(n) for n in range(arrays.GetNumberOfArrays()))
        return [name for name in names if name not in ("velocity", "pressure", "vorticity")]

    def curves(self) -> list[Any]:
        points = read(self.points_file)
        if points.GetNumberOfPolys() > 0 and "_xy_" in self.grid_file.name:
            points = cut(points, read(self.grid_file).GetOrigin()[2])
        if points.GetNumberOfPoints() == 0:
            return []
        position = vtk_to_numpy(points.GetPoints().GetData())[:, :2]
        lines = points.GetLines()
        ends = vtk_to_numpy(lines.GetOffsetsArray())[1:-1]
        return [position[c] for c in np.split(vtk_to_numpy(lines.GetConnectivityArray()), ends)]


def frames(folder: Path) -> list[Frame]:
    fields = folder / "fields"
    index = next(fields.glob("*.pvd")).read_text()
    parts: dict[float, list[Path]] = {}
    for time, file in re.findall(r'timestep="(.*?)" part="\d".*? file="(.*?)"', index):
        parts.setdefault(float(time), []).append(fields / file)
    return [Frame(time, files[0], files[-1]) for time, files in parts.items()]


def columns(table: Path) -> dict[str, list[str]]:
    """A CSV file, by the names of its columns without their units."""
    with table.open(newline="", encoding="utf-8") as file:
        header, *rows = csv.reader(file)
    return {name.split(" (")[0]: [row[i] for row in rows] for i, name in enumerate(header)}


def numbers(cells: list[str]) -> Any:
    return np.array([float(cell or "nan") for cell in cells])


def series(folder: Path, diagnostic: str) -> dict[str, Any]:
    return {name: numbers(cells) for name, cells in columns(folder / f"{diagnostic}.csv").items()}


def result(folder: Path, key: str) -> Any:
    diagnostic, name = key.split(".")
    return json.loads((folder / "summary.json").read_text())["results"][diagnostic][name]["value"]


def run(config: Path, folder: Path, *settings: str) -> Path:
    """Runs a config, unless the folder has that run already."""
    if not folder.exists():
        flags = [word for setting in settings for word in ("--set", setting)]
        command = [str(CHYLE), "run", str(config), "--out", str(folder), *flags]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return folder


def panels(rows: int, across: int, width: float, height: float, **options: Any) -> tuple[Any, Any]:
    figure = Figure(figsize=(width, height), dpi=100, layout="constrained")
    return figure, figure.subplots(rows, across, **options)


def save(figure: Any, picture: Path) -> None:
    picture.parent.mkdir(exist_ok=True)
    figure.savefig(picture, bbox_inches="tight")
    Image.open(picture).convert("RGB").quantize(256, Image.MAXCOVERAGE).save(picture, optimize=True)
    print(f"Drew {picture.relative_to(ROOT)}")
