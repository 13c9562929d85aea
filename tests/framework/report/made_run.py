"""Run folders written from docs/run-folder.md alone, so that their every number is known."""

import json
import struct

import numpy as np


def write_summary(folder, **keys):
    folder.mkdir(parents=True, exist_ok=True)
    summary = {"format": 1, "title": "Made", "status": "finished", "time": 1.0, "steps": 10}
    (folder / "summary.json").write_text(json.dumps(summary | keys))


def write_series(file, header, columns):
    np.savetxt(file, np.column_stack(columns), "%.12g", ",", header=header, comments="")


def write_vtk(file, opening, sections):
    xml, data = f"<VTKFile>{opening}", b""
    for section, arrays in sections.items():
        xml += f"<{section}>"
        for name, array in arrays.items():
            kind, code = ("Float32", "<f4") if array.dtype.kind == "f" else ("Int32", "<i4")
            xml += f'<DataArray type="{kind}" Name="{name}" offset="{len(data)}"/>'
            data += struct.pack("<Q", 4 * array.size) + array.astype(code).tobytes()
        xml += f"</{section}>"
    file.write_bytes(f'{xml}<AppendedData encoding="raw">_'.encode() + data)


def write_fields(folder, times, spacing, frame):
    """`frame(time)` gives u, v, pressure and vorticity, a curve's points, and tracers."""
    fields = folder / "fields"
    fields.mkdir()
    index = ""
    for k, time in enumerate(times):
        u, v, pressure, vorticity, curve, tracers = frame(time)
        write_vtk(
            fields / f"f_grid_{k}.vti",
            f'<ImageData WholeExtent="0 {u.shape[1]} 0 {u.shape[0]} 0 0" Origin="0 0 0" '
            f'Spacing="{spacing} {spacing} 1">',
            {
                "CellData": {
                    "velocity": np.dstack([u, v, 0 * u]),
                    "pressure": pressure,
                    "vorticity": vorticity,
                }
            },
        )
        n, m = len(curve), len(tracers)
        write_vtk(
            fields / f"f_points_{k}.vtp",
            "<PolyData>",
            {
                "PointData": {"structure": np.array([0] * n + [-1] * m)},
                "Points": {"Points": np.pad(np.vstack([curve, tracers]), ((0, 0), (0, 1)))},
                "Verts": {"connectivity": n + np.arange(m), "offsets": 1 + np.arange(m)},
                "Lines": {"connectivity": np.arange(n), "offsets": np.array([n])},
            },
        )
        for part, name in enumerate([f"f_grid_{k}.vti", f"f_points_{k}.vtp"]):
            index += f'<DataSet timestep="{time}" part="{part}" file="{name}"/>\n'
    (fields / "f.pvd").write_text(f"<VTKFile><Collection>\n{index}</Collection></VTKFile>")
