"""Another project takes the last commit by FetchContent."""

import os

import pytest
from building import shell

from program import ROOT, results

pytestmark = pytest.mark.skipif(not (ROOT / ".git").exists(), reason="This is no git checkout.")


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    folder = tmp_path_factory.mktemp("consumer")
    script = f"""
        cmake -S '{ROOT}/tests/sdk/fetch_content' -B . -G Ninja -DCMAKE_BUILD_TYPE=Release \\
            -DCHYLE_URL='file://{ROOT}' -DCHYLE_TAG="$(git -C '{ROOT}' rev-parse HEAD)"
    """
    shell(script, folder)
    return folder


def test_it_gets_the_program_and_the_sdk_without_our_tests(project):
    targets = shell("ninja -t targets all", project)
    assert "bin/chyle:" in targets and "test_interfaces" not in targets
    shell("ninja CMakeFiles/mine.dir/_deps/chyle-src/sdk/template/force/plugin.cpp.o", project)


@pytest.mark.skipif("CHYLE_SLOW_TESTS" not in os.environ, reason="It builds Chyle anew.")
def test_it_runs_the_pump_and_its_own_plugin(project):
    shell(
        "cmake --build . --target examples --parallel ${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}",
        project,
    )
    assert results(project / "pump")["pump.cmfr"] == pytest.approx(18.15, abs=0.5)
    assert results(project / "ring")["energy.kinetic"] > 0
