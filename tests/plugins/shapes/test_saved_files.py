"""Airfoils, waveforms and meshes, in the forms that people save them in."""

import math
import subprocess

import pytest

from program import chyle, run

BOX = """units = "SI"
domain = { size = [2, 2], cells = [128, 128] }
fluid = { density = 1, viscosity = 1 }
time = { end = 1e-6 }
output = { every = 1e-6 }
"""
# A lens of chord 1 between two parabolas, whose area is 2/3 of 0.2.
CHORD = [(1 - math.cos(math.pi * n / 40)) / 2 for n in range(41)]
UPPER = [f"{x:.6f} {0.6 * x * (1 - x):.6f}\n" for x in CHORD]
LOWER = [f"{x:.6f} {-0.2 * x * (1 - x):.6f}\n" for x in CHORD]
AROUND = UPPER[::-1] + LOWER[1:]
AIRFOILS = {
    "titled": ["LENS 20 AIRFOIL\n", *AROUND],
    "titled by numbers": ["NACA 4412\n", *AROUND],
    "titled in cells": ["LE-20\tfor gliders\n", *(row.replace(" ", "\t") for row in AROUND)],
    "with notes": ["Lens\nmeasured in 1987, by 2 people\n", *AROUND, "\nfrom the 3rd report\n"],
    "counted": ["81\n", *AROUND],
    "labelled": [f"P {row}" for row in AROUND],
    "in two sides": ["Lens\n41. 41.\n\n", *UPPER, "\n", *LOWER],
    "in two bare sides": [*UPPER, *LOWER],
}


@pytest.mark.parametrize("form", AIRFOILS)
def test_an_airfoil_keeps_its_area(tmp_path, form):
    (tmp_path / "lens.dat").write_text("".join(AIRFOILS[form]))
    (tmp_path / "config.toml").write_text(
        f"""{BOX}
        structure.lens = {{ type = "outline", file = "lens.dat", unit = "m", centre = [1, 1] }}
        diagnostic.lens = {{ type = "enclosed_area", on = "lens" }}"""
    )
    area = run(tmp_path / "config.toml", tmp_path / "out")["lens.area"]
    assert area == pytest.approx(0.4 / 3, rel=0.005)


ROWS = "0 0\n0.5 8\n1 0\n"  # a triangle, whose integral is 4
UNITS = 'units = ["s", "N/m^3"]'
LABCHART = "Interval=\t0.5 s\nChannelTitle=\tIn\tOut\nUnitName=\tN/m^3\tN/m^3\n"
WAVES = {
    "bare": (ROWS, UNITS),
    "counted": ("3 2\n" + ROWS, UNITS),
    "by title": (LABCHART + "0\t1\t0\n0.5\t1\t8\n1\t1\t0\n", 'column = "Out"'),
    "by number": ("0 1 0\n0.5 1 8\n1 1 0\n", f"column = 3\n{UNITS}"),
    "in sets": ("a,,b,\nX,Y,X,Y\n0,1,0,0\n1,1,0.5,8\n,,1,0\n", f"column = 4\n{UNITS}"),
    "with a note": ('time (s),push (N/m^3),note\n0,0,"two\nlines"\n0.5,8,\n1,0,\n', ""),
}


def waveform(tmp_path, text, settings, force="wave(t)"):
    (tmp_path / "wave.txt").write_text(text)
    (tmp_path / "config.toml").write_text(
        f"""units = "SI"
        domain = {{ size = [1, 1], cells = [8, 8] }}
        fluid = {{ density = 1, viscosity = 1 }}
        time = {{ end = 1 }}
        source.push = {{ type = "body_force", force = ["{force}", 0] }}
        diagnostic.mean = {{ type = "mean_velocity" }}
        [table.wave]
        file = "wave.txt"
        {settings}"""
    )
    return tmp_path / "config.toml"


@pytest.mark.parametrize("form", WAVES)
def test_a_waveform_keeps_its_integral(tmp_path, form):
    found = run(waveform(tmp_path, *WAVES[form]), tmp_path / "out")
    assert found["mean.u"] == pytest.approx(4, rel=1e-3)


@pytest.mark.parametrize("header, unit", [("TIME (S),P (PA)", "Pa"), ("t (s),x (micron)", "um")])
def test_units_are_read_as_instruments_spell_them(tmp_path, header, unit):
    config = waveform(tmp_path, f"{header}\n0,0\n0.5,8\n1,0\n", "", "0")
    peak = f'unit = "{unit}", initial = "(wave(0.5)) {unit}"'
    meter = f'scalar.s = {{ type = "solute", diffusivity = 0, {peak} }}'
    total = 'diagnostic.s = { type = "scalar_total", scalar = "s" }'
    config.write_text(f"{meter}\n{total}\n{config.read_text()}")
    assert run(config, tmp_path / "out")["s.mean"] == pytest.approx(8)


@pytest.mark.parametrize(
    "text, settings, cause",
    [
        (ROWS, "", "units"),
        (LABCHART + "0\t1\t0\n0.5\t1\t8\n1\t1\t0\n", "", "column"),
        ("0 0\n0.5 eight\n1 0\n", UNITS, "wave.txt:2"),
    ],
)
def test_an_ambiguous_waveform_is_refused_with_its_cause(tmp_path, text, settings, cause):
    assert cause in chyle("check", waveform(tmp_path, text, settings), status=2).stderr


@pytest.mark.parametrize("flags", ["-format msh41", "-format msh22 -save_parametric"])
def test_a_group_of_curves_is_one_region_whichever_way_they_run(tmp_path, flags):
    corners = [(0.5, 0.5), (1.5, 0.5), (1.5, 1.0), (0.5, 1.0)]
    (tmp_path / "plate.geo").write_text(
        "".join(f"Point({n})={{{x},{y},0,0.1}};" for n, (x, y) in enumerate(corners, 1))
        + "Line(1)={1,2};Line(2)={3,2};Line(3)={3,4};Line(4)={4,1};Curve Loop(1)={1,-2,3,4};"
        + "Plane Surface(1)={1};Physical Surface(1)={1};Physical Curve(5)={-2,4};\n"
    )
    gmsh = ["gmsh", "-2", "plate.geo", "-o", "plate.msh", *flags.split()]
    subprocess.run(gmsh, cwd=tmp_path, check=True, capture_output=True)
    (tmp_path / "config.toml").write_text(
        f"""{BOX}
        structure.plate = {{ type = "mesh", file = "plate.msh", unit = "m" }}
        diagnostic.sides = {{ type = "extent", on = "plate.curve_5" }}"""
    )
    found = run(tmp_path / "config.toml", tmp_path / "out")
    assert (found["sides.x_min"], found["sides.x_max"]) == pytest.approx((0.5, 1.5))


def test_triangles_may_run_either_way(tmp_path):
    (tmp_path / "square.msh").write_text(
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n4\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n"
        "$EndNodes\n$Elements\n2\n1 2 2 1 1 1 2 3\n2 2 2 1 1 1 4 3\n$EndElements\n"
    )
    (tmp_path / "config.toml").write_text(
        f"""{BOX}
        structure.plate = {{ type = "mesh", file = "square.msh", unit = "m", centre = [1, 1] }}
        diagnostic.plate = {{ type = "enclosed_area", on = "plate" }}"""
    )
    assert run(tmp_path / "config.toml", tmp_path / "out")["plate.area"] == pytest.approx(1)
