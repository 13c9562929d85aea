"""A 3D config takes the same commands as a flat one, and writes what VTK and the report read."""

import json
import resource
import subprocess
import sys

import numpy as np
import pytest
from solid import box, results_of, written
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLImageDataReader

from program import CHYLE, CONFIGS, chyle, results, run, summary

DUCT = CONFIGS / "verification/duct.toml"
CILIA = CONFIGS / "3d/cilia.toml"


def image(file):
    reader = vtkXMLImageDataReader()
    reader.SetFileName(str(file))
    reader.Update()
    return reader.GetOutput()


def test_slices_and_the_volume_lie_in_their_true_places(tmp_path):
    config = box((8, 16, 24), (1, 2, 3), end=0.01, origin=[1, 0, -1])
    config["domain"] |= {side: "mirror" for side in "left right bottom top back front".split()}
    config["scalar"] = {"dye": {"type": "solute", "diffusivity": 0, "initial": "x + 2*y + 4*z"}}
    config["diagnostic"] = {"f": {"type": "vtk", "volume": True, "through": [1.3, 0.7, 0.2]}}
    results_of(tmp_path, config)
    files = sorted((tmp_path / "run/fields").glob("*0000*.vti"))
    assert len({image(file).GetNumberOfCells() for file in files}) == 4
    for file in files:
        data, bounds = image(file), [0.0] * 6
        values = vtk_to_numpy(data.GetCellData().GetArray("dye"))
        for cell in (0, 13, len(values) - 1):
            data.GetCellBounds(cell, bounds)
            assert values[cell] == pytest.approx(np.dot(bounds, [1, 1, 2, 2, 4, 4]) / 2, abs=1e-5)


def test_a_run_with_fibres_resumes_to_the_same_bits(tmp_path):
    small = ["parameters.cells=12", "time.end=20 ms"]
    whole = run(CILIA, tmp_path / "whole", *small)
    run(CILIA, tmp_path / "halves", small[0], "time.end=12.5 ms")
    chyle("resume", tmp_path / "halves", "--set", small[1])
    assert results(tmp_path / "halves") == whole
    assert whole["pumped.passed"] > 0


def test_a_capsule_beside_a_rigid_wall_resumes_to_the_same_bits(tmp_path):
    config, small = CONFIGS / "3d/red_cell.toml", [
        "parameters.cell=0.625 um",
        "output.every=0.5 ms",
    ]
    whole = run(config, tmp_path / "whole", *small, "time.end=2 ms")
    run(config, tmp_path / "halves", *small, "time.end=1 ms")
    chyle("resume", tmp_path / "halves", "--set", "time.end=2 ms")
    assert results(tmp_path / "halves") == whole
    assert whole["cell.u"] > 0


def test_converge_finds_the_duct_s_order_and_limit(tmp_path):
    chyle("converge", DUCT, "--set", "parameters.cells=8", "--out", tmp_path)
    flow = json.loads((tmp_path / "convergence.json").read_text())["results"]["outlet"]["flow"]
    assert flow["order"] == pytest.approx(2, abs=0.1)
    assert flow["extrapolated"] == pytest.approx(0.03514425, 2e-4)


def test_a_sweep_runs_each_value(tmp_path):
    study = f'config = "{DUCT}"\n[vary]\n"domain.left_pressure" = [1, 3]\n'
    (tmp_path / "study.toml").write_text(study)
    chyle("sweep", tmp_path / "study.toml", "--set", "parameters.cells=8", "--out", tmp_path / "s")
    flows = sorted(results(f.parent)["outlet.flow"] for f in tmp_path.glob("s/**/summary.json"))
    assert flows[1] == pytest.approx(3 * flows[0])


def test_a_movie_shows_any_slice(tmp_path):
    run(DUCT, tmp_path / "run", "parameters.cells=8", "time.end=0.3")
    for plane in ("yz", "xy"):
        chyle("movie", tmp_path / "run", "--slice", plane, "--out", tmp_path / f"{plane}.gif")
    assert (tmp_path / "yz.gif").read_bytes() != (tmp_path / "xy.gif").read_bytes()
    done = chyle("movie", tmp_path / "run", "--slice", "xz", "--out", tmp_path / "a.gif", status=2)
    assert "--slice cannot be 'xz'" in done.stderr


def test_a_flow_that_outruns_its_cells_is_warned_of(tmp_path):
    run(CONFIGS / "3d/cavity.toml", tmp_path, "parameters.cells=16", "time.end=5")
    assert "fast_flow" in {warning["code"] for warning in summary(tmp_path)["warnings"]}


@pytest.mark.parametrize(
    "setting, words",
    [
        ("diagnostic.axis.type=stokes_drag", "'stokes_drag' is for flat boxes alone"),
        ("fluid.type=sparse_projection", "choose from fft_projection"),
        ("diagnostic.axis.at=[0.5, 0.5]", "[x, y, z]"),
        ("domain.axisymmetric=true", "axisymmetric"),
        ("domain.cells=[16, 16]", "[x, y, z]"),
    ],
)
def test_what_is_flat_is_refused_by_name(setting, words):
    assert words in chyle("check", DUCT, "--set", setting, status=2).stderr


def with_limit(kind, size, *arguments):
    """The limit is set in a process of its own, which then becomes chyle."""
    script = f"import os, resource, signal, sys; resource.setrlimit({kind}, ({size}, {size})); "
    script += "signal.signal(signal.SIGXFSZ, signal.SIG_IGN); os.execv(sys.argv[1], sys.argv[1:])"
    command = [sys.executable, "-c", script, CHYLE, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True)


def test_a_run_that_will_not_fit_in_memory_is_refused_before_it_starts(tmp_path):
    flags = ["--set", "parameters.cells=400", "--out", tmp_path / "run"]
    done = with_limit(resource.RLIMIT_AS, 2 << 30, "run", DUCT, *flags)
    assert done.returncode == 2 and "memory" in done.stderr
    assert not (tmp_path / "run").exists()


def test_a_run_that_will_not_fit_on_disk_is_refused_before_it_starts(tmp_path):
    config = box((128, 128, 128), end=1e4) | {"output": {"every": 0.01}}
    config["diagnostic"] = {"fields": {"type": "vtk", "volume": True}}
    done = chyle("run", written(tmp_path, config), "--out", tmp_path / "run", status=2)
    assert "disk" in done.stderr


def test_a_checkpoint_that_cannot_be_written_leaves_the_last_one_whole(tmp_path):
    folder = tmp_path / "run"
    run(DUCT, folder, "parameters.cells=24", "time.end=0.1")
    before = (folder / "checkpoint.h5").read_bytes()
    done = with_limit(resource.RLIMIT_FSIZE, 200_000, "resume", folder, "--set", "time.end=0.2")
    assert done.returncode == 1 and "checkpoint" in done.stderr
    assert (folder / "checkpoint.h5").read_bytes() == before
    chyle("resume", folder, "--set", "time.end=0.2")
