"""A plugin's source from the first release still builds, with other compilers and flags too."""

import subprocess
from pathlib import Path

import pytest

from program import BUILD, chyle, results, series

SOURCE = Path(__file__).with_name("plugin")
HAS_AVX2 = " avx2" in Path("/proc/cpuinfo").read_text()
BUILDS = [
    pytest.param("clang++-16", "Release", "", id="clang"),
    pytest.param("g++", "Debug", "", id="debug"),
    pytest.param(
        "g++",
        "Release",
        "-mavx2 -mfma",
        id="AVX2",
        marks=pytest.mark.skipif(not HAS_AVX2, reason="This processor has no AVX2."),
    ),
]


@pytest.mark.parametrize("compiler, build_type, flags", BUILDS)
def test_it_builds_loads_runs_and_resumes(compiler, build_type, flags, tmp_path):
    build, whole, halves = tmp_path / "build", tmp_path / "whole", tmp_path / "halves"
    choices = [f"-DCMAKE_CXX_COMPILER={compiler}", f"-DCMAKE_BUILD_TYPE={build_type}"]
    choices += [f"-DCMAKE_CXX_FLAGS={flags}", f"-DCMAKE_PREFIX_PATH={BUILD}"]
    subprocess.run(["cmake", "-S", SOURCE, "-B", build, *choices], check=True)
    subprocess.run(["cmake", "--build", build], check=True)

    start = ["run", SOURCE / "example.toml", "--plugin-path", build, "--set=output.every=0.01 s"]
    chyle(*start, "--out", whole)
    assert series(whole, "trip")["speed"][-1] == pytest.approx(0.001 * 0.99)  # Euler's sum
    chyle(*start, "--out", halves, "--set=time.end=0.05 s")
    chyle("resume", halves, "--plugin-path", build, "--set=time.end=0.1 s")
    assert results(halves) == results(whole)

    chyle(*start, "--out", tmp_path / "dust", "--set=fluid.type=dust")
    assert series(tmp_path / "dust", "trip")["speed"][-1] == pytest.approx(0.001 * 0.99)
    refusal = chyle(*start, "--set=structure.rod.ends=[]", status=2).stderr
    assert "structure.rod.ends needs two places" in refusal

    # It knows nothing of open edges or round geometry, so it must not be used with them.
    opened = [
        "--set=domain.left=pressure",
        "--set=domain.right=pressure",
        "--set=source.drip=false",
    ]
    refusal = chyle(*start, *opened, "--set=fluid.type=dust", status=2).stderr
    assert '"dust", which does not support open edges' in refusal
    rod = "--set=structure.rod.ends=[[0.3, 0.5], [0.7, 0.5]]"
    refusal = chyle(*start, rod, "--set=domain.axisymmetric=true", status=2).stderr
    assert '"hat", which is for flat geometry' in refusal
