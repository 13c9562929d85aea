"""Has CMake build the compiled part of the Python package. pyproject.toml says the rest."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parent
BUILD = "build-python"  # as deep as build/, so that ccache serves both


def call(*command: str | Path) -> None:
    if not shutil.which("cmake") or subprocess.run(command, cwd=ROOT).returncode:
        sys.exit(
            "Chyle did not build. Activate the conda environment of environment.yml. Or on Debian, "
            "run `tools/install-packages python` in a checkout."
        )


class BuildWithCMake(build_ext):  # type: ignore[misc]
    """Puts the module into the package, and a whole install beside it."""

    def build_extension(self, extension: Extension) -> None:
        if self.editable_mode:
            sys.exit("Chyle has no editable install. After tests/run, use PYTHONPATH=build/python.")
        package = Path(self.get_ext_fullpath(extension.name)).resolve().parent
        options = [
            "-DCHYLE_TESTS=OFF",
            "-DCHYLE_PYTHON=ON",
            f"-DPython_EXECUTABLE={sys.executable}",
        ]
        options += [f"-DCHYLE_WERROR={os.environ.get('CHYLE_WERROR', 'OFF')}"]
        if not shutil.which("ccache"):
            options += ["-DCMAKE_CXX_COMPILER_LAUNCHER="]
        call("tools/configure", BUILD, "--fresh", *options)
        call("cmake", "--build", BUILD, "--parallel", str(len(os.sched_getaffinity(0))))
        shutil.rmtree(package / "install", ignore_errors=True)
        call("cmake", "--install", BUILD, "--strip", "--prefix", package / "install")
        call("cmake", "--install", BUILD, "--strip", "--prefix", package, "--component", "python")
        for link in list((package / "install/lib").glob("*.so")):
            if link.is_symlink():  # a wheel would hold a second copy
                link.unlink()


setup(
    version=re.findall(r"^  VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text(), re.M)[0],
    packages=["chyle"],
    package_dir={"chyle": "framework/python/chyle"},
    package_data={"chyle": ["py.typed", "*.pyi"]},
    include_package_data=False,
    ext_modules=[Extension("chyle._core", [])],
    cmdclass={"build_ext": BuildWithCMake},
    options={"build": {"build_base": f"{BUILD}/setuptools"}},
)
