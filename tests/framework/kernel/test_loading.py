"""How the program finds plugins, and what it does with libraries that it cannot use."""

import os
import re
import shutil
import subprocess

import pytest

from program import BUILD, CHYLE, RUBBER_BAND, chyle, run

PLUGINS = BUILD / "lib/chyle/plugins"
OURS = re.search(rb"itanium [^\0]+", (PLUGINS / "curves.so").read_bytes())[0].decode()
CRASHES = "__attribute__((constructor)) static void crash(void) { __builtin_trap(); }"


def descriptor(version=None, compiler=OURS):
    """C source. By default, it has the program's own ABI version."""
    version = version or os.readlink(BUILD / "lib/libchyle_sdk.so").split(".")[-1]
    return f"""__attribute__((used, section(".chyle_plugin")))
        const struct {{ unsigned abi; char compiler[60], name[128]; }}
        chyle_descriptor = {{{version}, "{compiler}", "odd"}};"""


def warning_about(library):
    """The rest must load all the same."""
    done = chyle("check", RUBBER_BAND, "--plugin-path", library.parent)
    assert f"{library} is not loaded" in done.stderr
    return done.stderr


@pytest.mark.parametrize(
    "source, words",
    [
        (CRASHES, "it is no Chyle plugin"),
        (descriptor(999) + CRASHES, "built for ABI version 999"),
        (descriptor(compiler="itanium libc++") + CRASHES, "compiler ABI 'itanium libc++'"),
        (descriptor(compiler=OURS + ", Eigen 6") + CRASHES, "Eigen 6"),
        (descriptor(), "chyle_register"),
        (descriptor() + "void gone(void); void chyle_register(void) { gone(); }", "symbol: gone"),
    ],
    ids=[
        "no plugin",
        "another ABI",
        "another library",
        "another Eigen",
        "no entry",
        "a missing symbol",
    ],
)
def test_a_library_that_cannot_serve_is_named_and_not_run(source, words, tmp_path):
    command = ["gcc", "-shared", "-fPIC", "-xc", "-", "-o", tmp_path / "odd.so"]
    subprocess.run(command, input=source, text=True, check=True)
    assert words in warning_about(tmp_path / "odd.so")


@pytest.mark.parametrize("share", [0, 0.001, 0.5, 0.999])
def test_a_truncated_plugin_is_named(share, tmp_path):
    whole = (PLUGINS / "curves.so").read_bytes()
    (tmp_path / "cut.so").write_bytes(whole[: int(share * len(whole))])
    assert "cut short" in warning_about(tmp_path / "cut.so")


def test_text_is_no_library(tmp_path):
    (tmp_path / "notes.so").write_text("Not a library.\n" * 10)
    assert "no 64-bit shared library" in warning_about(tmp_path / "notes.so")


def test_a_type_offered_twice_is_reported_with_both_paths_in_the_order_of_the_search(tmp_path):
    folders = [tmp_path / name for name in ("flag", "config", "variable")]
    for folder in folders:
        folder.mkdir()
        shutil.copy(PLUGINS / "curves.so", folder)
    (tmp_path / "band.toml").write_text(f"include = '{RUBBER_BAND}'\nplugin_path = 'config'")
    environment = {**os.environ, "CHYLE_PLUGIN_PATH": str(folders[2])}
    done = chyle("check", tmp_path / "band.toml", "--plugin-path", folders[0], env=environment)
    assert done.stderr.splitlines() == [
        f"warning: The structure type '{name}' is offered by both {folders[0]}/curves.so and "
        f"{later}/curves.so. The first is used."
        for later in (*folders[1:], PLUGINS.resolve())
        for name in ("ellipse", "parametric_curve")
    ]


def test_the_working_directory_is_not_searched(tmp_path):
    (tmp_path / "notes.so").write_text("")
    environment = {**os.environ, "CHYLE_PLUGIN_PATH": ":"}
    assert chyle("plugins", cwd=tmp_path, env=environment).stderr == ""


def test_a_removed_plugin_is_missed_by_its_type_with_the_folders_searched(tmp_path):
    shutil.copytree(CHYLE.parent, tmp_path / "bin")
    shutil.copytree(PLUGINS, tmp_path / "lib/chyle/plugins")
    (tmp_path / "lib/chyle/plugins/curves.so").unlink()
    command = [tmp_path / "bin/chyle", "check", RUBBER_BAND]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 2
    assert "No plugin offers a structure of type 'ellipse'" in done.stderr
    assert f"Searched:\n  {tmp_path}/lib/chyle/plugins" in done.stderr


def test_the_program_links_no_fftw_and_no_plugin():
    linked = subprocess.check_output(["ldd", CHYLE], text=True)
    assert "libchyle_sdk" in linked
    assert "fftw" not in linked and "chyle/plugins" not in linked
    assert "fftw" not in subprocess.check_output(
        ["ldd", PLUGINS / "sparse_projection.so"], text=True
    )


def test_the_config_alone_changes_the_coupling(tmp_path):
    areas = {
        run(RUBBER_BAND, tmp_path / name, "time.end=0.05 s", f"coupling.type={name}")["band.area"]
        for name in ("cosine", "peskin4")
    }
    assert len(areas) == 2
