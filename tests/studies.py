"""Writes small studies, sweeps them, and reads what they leave."""

import contextlib
import csv
import json
import subprocess
import time
from pathlib import Path

from program import CHYLE, ROOT, chyle, overrides

BAND = ROOT / "tests" / "framework" / "study" / "band.toml"
RESULT = "dye.peak_reynolds"
LONG = '[set]\n"time.end" = "600 s"\n'  # a second or two, so that a run can be caught under way
# With 8 points, the band's neighbours lie several cells apart.
SPOILED = '[vary]\n"structure.band.points" = [8, 64, 96, 128]\n'


def write_study(folder, text, config=BAND):
    file = folder / "study.toml"
    file.write_text(f"config = {json.dumps(str(config), ensure_ascii=False)}\n{text}", "utf-8")
    return file


def sweep(folder, text, *flags, out="out", config=BAND, **options):
    return chyle(
        "sweep", write_study(folder, text, config), "--out", folder / out, *flags, **options
    )


@contextlib.contextmanager
def sweeping(folder, text, *flags, out="out", config=BAND, **options):
    """A sweep in the background."""
    command = [CHYLE, "sweep", write_study(folder, text, config), "--out", folder / out, *flags]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, **pipes, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def converge(config, out, *settings, flags=(), **options):
    return chyle("converge", config, "--out", out, *overrides(settings), *flags, **options)


def convergence(folder):
    return json.loads((Path(folder) / "convergence.json").read_text())


def rows(file):
    with open(file, newline="", encoding="utf-8") as text:
        return list(csv.DictReader(text))


def runs(out):
    return sorted(summary.parent for summary in Path(out).glob("*/summary.json"))


def stamps(out):
    """Changes whenever anything in a run's folder is written."""
    return {file: file.stat().st_mtime_ns for run in runs(out) for file in run.iterdir()}


def wait_for(condition):
    deadline = time.monotonic() + 300
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)
