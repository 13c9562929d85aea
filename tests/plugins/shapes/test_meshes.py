"""Meshes that Gmsh itself writes."""

import math
import subprocess

import pytest
from plugins.box import measure, refusal
from pytest import approx

from program import ROOT, series, summary

# A plate with a hole, and a whisker. Its elements are three cells wide, in decimetres.
GEOMETRY = """
SetFactory("OpenCASCADE");
Rectangle(1) = {5, 2, 0, 8, 6};
Disk(2) = {9, 5, 0, 1.5};
BooleanDifference(3) = { Surface{1}; Delete; }{ Surface{2}; Delete; };
Point(100) = {14, 5, 0};
Point(101) = {17, 9, 0};
Line(100) = {100, 101};
Physical Surface("soft plate") = {3};
Physical Surface("again") = {3};
Physical Curve("left") = Curve In BoundingBox{4.9, 1.9, -1, 5.1, 8.1, 1};
Physical Curve("whisker") = {100};
Physical Point("tip") = {101};
Mesh.MeshSizeMax = 1.9;
Mesh.MinimumCirclePoints = 24;
"""
MESH = 'mesh, file = "a.msh", unit = "0.1 m"'
SQUARE = (ROOT / "tests" / "sdk" / "cases" / "tables" / "square.msh").read_text()


def gmsh(folder, *flags, geometry=GEOMETRY):
    (folder / "a.geo").write_text(geometry)
    subprocess.run(
        ["gmsh", "-2", *flags, "a.geo", "-o", "a.msh"], cwd=folder, check=True, capture_output=True
    )
    return folder / "a.msh"


@pytest.mark.parametrize(
    "flags",
    [
        "-format msh41",
        "-format msh41 -bin",
        "-format msh22",
        "-format msh22 -bin",
        "-order 2",
        "-setnumber Mesh.RecombineAll 1",
        "-save_parametric",
    ],
)
def test_a_mesh_is_read_with_its_names(tmp_path, flags):
    gmsh(tmp_path, *flags.split())
    tables = {
        "structure.part": MESH,
        "force.plate": 'neo_hookean, on = "part.soft_plate", shear_modulus = 1',
        "force.whisker": 'tension, on = "part.whisker", stiffness = 1',
        "force.mass": 'mass, on = "part.again", density = 5, gravity = [0, 1]',
        "force.hold": 'rigid, on = "part.left"',
        "diagnostic.weight": 'total_force, on = "part", laws = ["mass"]',
        "diagnostic.left": 'body, on = "part.left"',
        "diagnostic.tip": 'path, at = "part.tip"',
    }
    found = measure(tmp_path, tables, "time.step=1e-6", "time.end=1e-6", "domain.cells=[48, 24]")
    assert series(tmp_path / "run", "weight")["y"][0] == approx(
        0.5 * (0.48 - math.pi * 0.15**2), rel=0.01
    )
    assert (found["left.x"], found["tip.x"], found["tip.y"]) == approx((0.5, 1.7, 0.9))
    assert summary(tmp_path / "run")["warnings"] == []


def test_a_mesh_far_coarser_than_the_grid_lets_no_fluid_through(tmp_path):
    """Two triangles block a channel, against a pressure that would drive 0.2 m^3/s without them."""
    (tmp_path / "a.msh").write_text(SQUARE)
    tables = {
        "structure.plug": 'mesh, file = "a.msh", unit = "m", move = [0.5, 0]',
        "force.plug": 'neo_hookean, on = "plug", shear_modulus = 100',
        "diagnostic.flow": "flow_rate, across = [[0.1, 0], [0.1, 1]]",
    }
    edges = ["bottom=wall", "top=wall", "left=pressure", "right=pressure", "left_pressure=1"]
    settings = [f"domain.{edge}" for edge in edges] + ["coupling.type=composite_spline"]
    found = measure(tmp_path, tables, *settings, "time.type=bdf2", "time.step=auto", "time.end=20")
    assert abs(found["flow.flow"]) < 2e-4


@pytest.mark.parametrize(
    "old, new, words",
    [
        ("1 1 3 4", "1 1 2 4", "the mesh is folded there"),
        ("1 1 3 4", "1 1 3 9", "a.msh:20: element 3 has the node 9, which is missing"),
        ("3 2 2 2 1 1 3 4\n", "", "a.msh:20: $Elements ends early"),
        ("3 1 1 0", "3 1 1 0.5", "leaves the plane of x and y"),
        ("3 2 2 2 1 1 3 4", "3 4 2 2 1 1 2 3 4", "three dimensions"),
        ("1 1 3 4\n$EndElements\n", "1 1", "a.msh:20: the file is cut off within $Elements"),
        ("2.2 0 8", "4 0 8", "Save it with -format msh41"),
        ("$MeshFormat", "Point(1)", "no mesh of Gmsh's"),
    ],
)
def test_a_broken_mesh_is_refused_with_its_place(tmp_path, old, new, words):
    text = SQUARE.replace("4 0 1 0", "4 0 0.9 0")
    (tmp_path / "a.msh").write_text(text.replace(old, new, 1))
    assert words in refusal(tmp_path, {"structure.part": MESH})


def test_a_binary_mesh_that_is_cut_off_is_refused(tmp_path):
    file = gmsh(tmp_path, "-bin")
    file.write_bytes(file.read_bytes()[:-300])
    assert "the file is cut off within $Elements" in refusal(tmp_path, {"structure.part": MESH})


def test_a_mesh_that_lacks_an_element_inside_is_refused(tmp_path):
    square = 'SetFactory("OpenCASCADE"); Rectangle(1) = {5, 2, 0, 6, 6}; Mesh.MeshSizeMax = 1;'
    file = gmsh(tmp_path, "-format", "msh22", geometry=square + "Physical Surface(1) = {1};\n")
    head, elements = file.read_text().split("$Elements\n")
    count, *lines = elements.splitlines()
    del lines[max(range(int(count)), key=lambda n: min(map(int, lines[n].split()[-3:])))]
    file.write_text("\n".join([head + "$Elements", str(int(count) - 1), *lines]))
    assert "an element is missing" in refusal(tmp_path, {"structure.part": MESH})
