"""An install that has been moved, the Debian package, and the tutorial."""

import re
import sys

import pytest
from building import moved_install, shell

from program import BUILD, ROOT, results

PUMP = 'run "$prefix/share/chyle/configs/lymphangion/fast.toml" --set lymphangions=1 --out pump'


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    return moved_install(tmp_path_factory.mktemp("install"))


def check_the_pump_runs(prefix, folder):
    shell(f'chyle {PUMP} --set "time.end=5 s"', folder, prefix)
    assert results(folder / "pump")["pump.cmfr"] == pytest.approx(18.15, abs=0.5)


def test_the_pump_runs(prefix, tmp_path):
    check_the_pump_runs(prefix, tmp_path)


def test_nothing_leads_back_to_the_checkout(prefix):
    for path in filter(lambda path: path.is_file(), prefix.rglob("*")):
        assert path.resolve().is_relative_to(prefix)
        content = path.read_bytes()
        if content.startswith(b"\x7fELF"):
            content = shell(f"readelf -d '{path}'; ldd '{path}'", prefix).encode()
            assert b"not found" not in content
        for place in (ROOT, BUILD, prefix.with_name("first")):
            # A checkout at /chyle is not meant by lib/chyle/plugins.
            whole = rb"(?<![\w}])" + re.escape(f"{place}/".encode())
            assert not re.search(whole, content), path


def test_the_docs_and_the_shells_files_are_there(prefix):
    for name in ["doc/chyle/docs/sdk.md", "man/man1/chyle.1", "bash-completion/completions/chyle"]:
        assert (prefix / "share" / name).is_file()


def test_the_tutorial_works_as_it_is_written(prefix, tmp_path):
    page = (ROOT / "docs/tutorial.md").read_text().split("\n## ", 1)[1]
    commands = {"sh": "{}", "diff": "patch -p0 --fuzz=0 <<'END'\n{}END\n"}
    commands["python"] = f"'{sys.executable}'" + " <<'END'\n{}END\n"
    blocks = re.findall(r"^```(\w+)\n(.*?)^```", page, re.M | re.S)
    script = "".join(commands[tag].format(text) for tag, text in blocks if tag in commands)
    printed = shell(script.replace(" && ", "\n"), tmp_path, prefix)
    assert printed.count("100% tests passed") == 2
    assert (tmp_path / "energy.png").stat().st_size > 0
    assert (tmp_path / "both.html").stat().st_size > 0
    assert results(tmp_path / "steady") != results(tmp_path / "shaken")


@pytest.mark.skipif(
    'CPACK_GENERATOR "DEB' not in (BUILD / "CPackConfig.cmake").read_text(),
    reason="This build does not use Debian's libraries, so it makes no Debian package.",
)
def test_the_debian_package_names_its_libraries_and_runs_the_pump(tmp_path):
    shell(
        'cpack --config "$build/CPackConfig.cmake" -G DEB -B .; dpkg-deb -x chyle_*.deb root',
        tmp_path,
    )
    depends = shell("dpkg-deb --field chyle_*.deb Depends", tmp_path)
    for library in ("fftw3", "hdf5", "udunits2", "muparser", "hwy", "fmt"):
        assert f"lib{library}" in depends
    check_the_pump_runs(tmp_path / "root/usr", tmp_path)


def test_the_tarball_runs_the_pump_and_builds_a_plugin_by_itself(tmp_path):
    shell('cpack --config "$build/CPackConfig.cmake" -G TGZ -B .', tmp_path)
    shell(
        "mkdir 'any folder'; tar -xzf chyle-*.tar.gz -C 'any folder' --strip-components=1", tmp_path
    )
    prefix = tmp_path / "any folder"
    loaded = shell('ldd "$prefix/bin/chyle" "$prefix"/lib/chyle/plugins/*.so', tmp_path, prefix)
    for library in ("fftw3", "hdf5", "udunits2", "muparser", "hwy", "fmt"):
        lines = [line for line in loaded.splitlines() if f"lib{library}" in line]
        assert lines and all(str(prefix) in line for line in lines)
    check_the_pump_runs(prefix, tmp_path)
    shell(
        """chyle new-plugin demo
        cmake -S demo -B demo/build -DCMAKE_PREFIX_PATH="$prefix" -DCMAKE_BUILD_TYPE=Debug \\
          -DCMAKE_DISABLE_FIND_PACKAGE_{Boost,Catch2,Eigen3}=ON
        cmake --build demo/build -v | grep include/bundled
        chyle run demo/example.toml --plugin-path demo/build""",
        tmp_path,
        prefix,
    )
