"""Runs the built program, as a user does."""

import csv
import json
import os
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BUILD = Path(os.environ.get("CHYLE_BUILD", ROOT / "build"))
CHYLE = BUILD / "bin" / "chyle"
CONFIGS = ROOT / "configs"
PAPER = CONFIGS / "lymphangion" / "paper.toml"
FAST = CONFIGS / "lymphangion" / "fast.toml"
RUBBER_BAND = CONFIGS / "rubber_band.toml"


def chyle(*arguments, status=0, **options):
    """Runs chyle, checks its exit status, and returns the finished process."""
    command = [str(CHYLE), *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == status, f"{command} gave {done.returncode}:\n{done.stderr}"
    return done


def overrides(settings):
    """The flags for a list of KEY=VALUE."""
    return [word for setting in settings for word in ("--set", setting)]


def summary(folder):
    return json.loads((Path(folder) / "summary.json").read_text())


def run(config, folder, *settings):
    """Runs a config, and returns its results as {"diagnostic.quantity": value}."""
    chyle("run", config, "--out", folder, *overrides(settings))
    return results(folder)


def results(folder):
    return {
        f"{diagnostic}.{name}": result["value"]
        for diagnostic, entries in summary(folder)["results"].items()
        for name, result in entries.items()
    }


def series(folder, diagnostic):
    """A diagnostic's CSV file, as {name without its unit: values}."""
    with open(Path(folder) / f"{diagnostic}.csv", newline="", encoding="utf-8") as file:
        header, *rows = csv.reader(file)
    return {
        name.split(" (")[0]: [float(row[i] or "nan") for row in rows]
        for i, name in enumerate(header)
    }
