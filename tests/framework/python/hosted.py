"""What the tests of the Python package share."""

import subprocess
import sys
from pathlib import Path

import h5py

TETHER = Path(__file__).with_name("tether.py")
COMMAND = [sys.executable, "-m", "chyle"]
SHORT_PUMP = {"lymphangions": 1, "time.end": "1 s"}


def band(**tables):
    """A small config, as a dict."""
    return {
        "units": "SI",
        "parameters": {"pull": "1 N"},
        "domain": {"size": [1, 1], "cells": [32, 32]},
        "fluid": {"density": 1, "viscosity": 0.05},
        "time": {"step": 0.002, "end": 0.2},
        "output": {"every": 0.02},
        "structure": {"band": {"type": "ellipse", "centre": [0.5, 0.5], "semi_axes": [0.2, 0.3]}},
        "force": {
            "rubber": {
                "type": "tension",
                "on": "band",
                "stiffness": "${pull} N",
                "rest_fraction": 0,
            },
            **tables.pop("force", {}),
        },
        "diagnostic": {
            "energy": {"type": "energy"},
            "fields": {"type": "vtk"},
            **tables.pop("diagnostic", {}),
        },
        **tables,
    }


def command(*arguments, status=0, **options):
    """The package's chyle command."""
    words = [*COMMAND, *map(str, arguments)]
    done = subprocess.run(words, capture_output=True, text=True, **options)
    assert done.returncode == status, done.stderr
    return done


def bits(folder):
    """Every series and field, and every array of the checkpoint's state."""
    folder = Path(folder)
    files = [*folder.glob("*.csv"), *folder.glob("fields/*")]
    found = {file.name: file.read_bytes() for file in files}

    def add(name, item):
        if isinstance(item, h5py.Dataset) and name != "settings" and item.dtype.kind != "O":
            found[name] = item[()].tobytes()

    with h5py.File(folder / "checkpoint.h5") as checkpoint:
        checkpoint.visititems(add)
    assert files and "position" in found
    return found
