"""What chyle new-plugin writes works as it stands, against an install alone."""

import pytest
from building import moved_install, shell

from program import ROOT, chyle, results

KINDS = (
    "structure force schedule source scalar fluid coupling stepper diagnostic part network".split()
)


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    return moved_install(tmp_path_factory.mktemp("install"))


@pytest.mark.parametrize("kind", KINDS)
def test_a_starter_builds_passes_its_test_and_runs_flat_and_in_3d(kind, prefix, tmp_path):
    script = f"""
        chyle new-plugin demo --kind {kind} --3d
        mkdir flat && (cd flat && chyle new-plugin demo --kind {kind})
        cmake -S demo -B demo/build -DCMAKE_PREFIX_PATH="$prefix"
        cmake --build demo/build
        ctest --test-dir demo/build --output-on-failure
        chyle run demo/example.toml --plugin-path demo/build --out runs/solid
        chyle run flat/demo/example.toml --plugin-path demo/build --out runs/flat
    """
    printed = shell(script, tmp_path, prefix)
    assert "100% tests passed, 0 tests failed out of 2" in printed
    assert "warning" not in printed.lower()
    assert 'type = "demo"' in (tmp_path / "demo/example.toml").read_text()
    assert all(any(results(run).values()) for run in (tmp_path / "runs").iterdir())
    assert "DIMENSIONS 2 plugin.cpp" in (tmp_path / "flat/demo/CMakeLists.txt").read_text()


def test_a_force_fits_in_forty_lines():
    assert len((ROOT / "sdk/template/force/plugin.cpp").read_text().splitlines()) <= 40


@pytest.mark.parametrize(
    "arguments, words",
    [
        (["my plugin"], "use a letter"),
        (["2d"], "use a letter"),
        (["test"], "CMake keeps the name"),
        (["tether"], "already offers the force type 'tether'"),
        (["demo", "--3d", "--python"], "flat configs alone"),
        (["demo", "--kind", "froce"], "Did you mean 'force'?"),
    ],
)
def test_a_bad_name_or_kind_writes_nothing(arguments, words, tmp_path):
    assert words in chyle("new-plugin", *arguments, status=2, cwd=tmp_path).stderr
    assert not any(tmp_path.iterdir())


def test_a_folder_that_holds_anything_is_left_alone(tmp_path):
    (tmp_path / "demo").mkdir()
    (tmp_path / "demo/plugin.cpp").write_text("mine")
    assert "exists already" in chyle("new-plugin", "demo", status=2, cwd=tmp_path).stderr
    assert [file.read_text() for file in (tmp_path / "demo").iterdir()] == ["mine"]
