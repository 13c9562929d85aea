"""Surfaces from files, as people save them."""

import math
import struct
import subprocess

import numpy as np
import pytest
from solid import box, results_of, written

from program import ROOT, chyle, summary

BLOCK = (ROOT / "tests/sdk/cases/3d/block.obj").read_text()  # 1 x 1 x 2
ROWS = [line.split() for line in BLOCK.splitlines()]
CORNERS = np.array([row[1:] for row in ROWS if row[0] == "v"], float)
QUADS = np.array([row[1:] for row in ROWS if row[0] == "f"], int) - 1
TRIANGLES = CORNERS[np.concatenate([QUADS[:, :3], QUADS[:, [0, 3, 2]]])]  # half face inwards


def text_stl(triangles):
    facets = (
        "facet normal 0 0 0\n outer loop\n"
        + "".join("  vertex {:e} {:e} {:e}\n".format(*corner) for corner in triangle)
        + " endloop\nendfacet\n"
        for triangle in triangles
    )
    return "solid block\n" + "".join(facets) + "endsolid\n"


def binary_stl(triangles):
    facets = (struct.pack("<12fH", 0, 0, 0, *triangle.flat, 0) for triangle in triangles)
    return (
        b"solid, says the header".ljust(80) + struct.pack("<I", len(triangles)) + b"".join(facets)
    )


def config_of(content, folder, **more):
    (folder / "body").write_bytes(content if isinstance(content, bytes) else content.encode())
    config = box((24, 24, 24), (3e-3,) * 3, end=1e-9, step=1e-9)
    body = {"type": "mesh", "file": "body", "unit": "mm", "centre": [1.5e-3] * 3}
    config["structure"] = {"body": body | more}
    return config | {"diagnostic": {"body": {"type": "enclosed_area", "on": "body"}}}


@pytest.mark.parametrize(
    "content",
    [
        BLOCK,
        BLOCK.replace("\n", " # a remark\r\n").replace("f 5 6 7 8", "f -4/1/1 -3//2 \\\n -2 -1"),
        BLOCK.encode("utf-16"),
        text_stl(TRIANGLES),
        text_stl(TRIANGLES).upper().replace(".", ","),
        binary_stl(TRIANGLES),
        binary_stl(np.concatenate([TRIANGLES, TRIANGLES[:2], TRIANGLES[:1, [0, 0, 1]]]) + 100),
    ],
    ids=range(7),
)
def test_a_block_keeps_its_area_and_its_volume(content, tmp_path):
    found = results_of(tmp_path, config_of(content, tmp_path, angle=0.3, about=[1, 2, 3]))
    assert (found["body.area"], found["body.volume"]) == pytest.approx((10e-6, 2e-9), 1e-6)
    assert summary(tmp_path / "run")["warnings"] == []


def test_a_group_is_a_region_and_normals_point_outwards(tmp_path):
    config = config_of(BLOCK.replace("f 5 6 7 8", "f 8 7 6 5"), tmp_path)
    config["force"] = {"press": {"type": "surface_load", "on": "body.lid", "pressure": 5}}
    config["diagnostic"] = {"load": {"type": "total_force", "on": "body"}}
    assert results_of(tmp_path, config)["load.z"] == pytest.approx(-5e-6)


@pytest.mark.parametrize("flags", ["-2", "-3 -bin", "-2 -format msh22 -order 2", "-2 -format stl"])
def test_a_sphere_from_gmsh_that_is_far_too_fine_is_made_coarse(flags, tmp_path):
    size = 0.2 if "-3" in flags else 0.06
    script = f'SetFactory("OpenCASCADE"); Sphere(1) = {{0, 0, 0, 1}}; Mesh.MeshSizeMax = {size};'
    script += 'Physical Surface("skin") = {1}; Physical Volume("inside") = {1};\n'
    (tmp_path / "a.geo").write_text(script)
    command = ["gmsh", "a.geo", *flags.split(), "-o", "a.msh"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    config = config_of((tmp_path / "a.msh").read_bytes(), tmp_path)
    config["diagnostic"]["body"]["on"] = "body" if "stl" in flags else "body.skin"
    found = results_of(tmp_path, config)
    assert found["body.volume"] == pytest.approx(4e-9 * math.pi / 3, size / 10)
    assert found["body.area"] == pytest.approx(4e-6 * math.pi, size / 10)
    points = chyle("check", tmp_path / "config.toml").stdout.split("points")[1].split()[0]
    assert 150 < int(points) < 350


@pytest.mark.parametrize(
    "content, more, words",
    [
        (text_stl(TRIANGLES[1:]), {}, "small hole"),
        (text_stl(TRIANGLES)[:-40], {}, "body:8"),
        (binary_stl(TRIANGLES)[:-60], {}, "needs 684 bytes, but it has 624"),
        (BLOCK.replace("f 5 6 7 8", "f 5 6 9"), {}, "body:10: a face has the vertex '9'"),
        (BLOCK.replace("v 1 1 0", "v 1 nan 0"), {}, "body:3: a vertex is not finite"),
        ("x,y\n1,2\n", {}, "no face"),
        (BLOCK, {"unit": "m"}, "unit makes the surface 2 m across"),
    ],
    ids=range(7),
)
def test_a_fault_is_refused_with_its_place(content, more, words, tmp_path):
    config = written(tmp_path, config_of(content, tmp_path, **more))
    assert words in chyle("check", config, status=2).stderr
