"""Writes small cases in the formats of IB2d and IBAMR, for tests and the benchmark."""

import math
from pathlib import Path

FLAGS = {
    "spring": "springs",
    "d_spring": "damped_springs",
    "beam": "beams",
    "nonInv_beam": "nonInvariant_beams",
    "target": "target_pts",
    "mass": "mass_pts",
    "tracer": "tracers",
    "muscle": "FV_LT_muscle",
    "3_muscle": "3_element_muscle",
    "porous": "porous_media",
    "poroelastic": "poroelastic",
}
INDICES = {"spring": 2, "d_spring": 2, "beam": 3, "nonInv_beam": 3, "target": 1, "mass": 1}
INDICES |= {"muscle": 2, "3_muscle": 2, "porous": 1, "poroelastic": 1}


def write_tables(folder, name, tables, first=0):
    """`tables` maps a suffix to rows whose indices count from 0."""
    Path(folder).mkdir(parents=True, exist_ok=True)
    for suffix, rows in tables.items():
        indices = INDICES.get(suffix, 0)
        with open(Path(folder) / f"{name}.{suffix}", "w") as file:
            print(len(rows), file=file)
            for row in rows:
                print(*(index + first for index in row[:indices]), *row[indices:], file=file)


def write_ib2d(folder, tables, first=1, **changes):
    """A case with the flag of each table on. `changes` sets or adds keys of input2d."""
    write_tables(folder, "body", tables, first)
    blocks = {
        "Fluid_Parameters": {"mu": 0.05, "rho": 1},
        "Temporal_Information": {"Tfinal": 0.02, "dt": 5e-4},
        "Grid_Parameters": {"Nx": 16, "Ny": 16, "Lx": 1.0, "Ly": 1.0, "supp": 4},
        "Output_Info": {"print_dump": 10, "plot_Matlab": 1, "save_uX": "1;"},
        "Lag_Name": {"string_name": '"body"'},
        "Lag_Structure_Info": {flag: int(suffix in tables) for suffix, flag in FLAGS.items()},
    }
    for key, value in changes.items():
        home = next((keys for keys in blocks.values() if key in keys), blocks["Lag_Structure_Info"])
        home[key] = value
    text = "% A case for a test\n"
    for block, keys in blocks.items():
        lines = "".join(f"{key} = {value}  % a note\n" for key, value in keys.items())
        text += f"\n{block} {{\n{lines}}}\n"
    (Path(folder) / "input2d").write_text(text)
    return Path(folder)


def write_ibamr(folder, tables, structure="", more="", periodic="1, 1"):
    """The flow of write_ib2d. `structure` goes in the structure's block, and `more` at the end."""
    write_tables(folder, "body", tables)
    (Path(folder) / "input2d").write_text(
        f"""// A case for a test
MU = 0.05
N = 8  /* on the coarse level */
DX = 1.0/(2*N)
IBHierarchyIntegrator {{
   end_time = 0.02
   dt_max = 0.008*DX
}}
IBStandardInitializer {{
   structure_names = "body"
   body {{ {structure} }}
}}
INSStaggeredHierarchyIntegrator {{
   mu = MU
   rho = 1.0
}}
CartesianGeometry {{
   domain_boxes = [ (0,0), (N - 1,N - 1) ]
   x_lo = 0, 0
   x_up = 1.0,
          1.0
   periodic_dimension = {periodic}
}}
GriddingAlgorithm {{
   max_levels = 2
   ratio_to_coarser {{ level_1 = 2,2 }}
}}
{more}"""
    )
    return Path(folder)


def band(points=32, stiffness=2000.0, centre=(0.5, 0.5)):
    """The tables of an ellipse, joined by springs of no rest length."""
    angles = [2 * math.pi * k / points for k in range(points)]
    return {
        "vertex": [(centre[0] + 0.15 * math.cos(a), centre[1] + 0.3 * math.sin(a)) for a in angles],
        "spring": [(k, (k + 1) % points, stiffness, 0.0) for k in range(points)],
    }


def write_rubber_band(folder, cells=256, steps=2000):
    """An IB2d rubber band with points half a cell apart, and the same tension on any grid."""
    step = 0.01 / cells
    tables = band(points=3 * cells, stiffness=20.0 * cells**2)
    keys = {"Nx": cells, "Ny": cells, "dt": step, "Tfinal": steps * step, "print_dump": steps}
    return write_ib2d(folder, tables, **keys)
