"""Installs Chyle and builds against it, as a third party does."""

import os
import subprocess

from program import BUILD


def shell(script, folder, prefix=None):
    """Runs commands, with a prefix's program on the PATH, and returns what they print."""
    path = f"{prefix}/bin:" * bool(prefix) + os.environ["PATH"]
    done = subprocess.run(
        ["bash", "-ec", script],
        cwd=folder,
        env={**os.environ, "PATH": path, "prefix": str(prefix), "build": str(BUILD)},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    assert done.returncode == 0, done.stdout
    return done.stdout


def moved_install(folder):
    shell('cmake --install "$build" --prefix "$PWD/first" && mv first "moved here"', folder)
    return folder / "moved here"
