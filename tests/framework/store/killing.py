"""Kills runs at random moments, and resumes them."""

import json
import random
import signal
import subprocess
import time

from program import CHYLE, chyle, overrides


def start(*arguments):
    command = [CHYLE, *map(str, arguments)]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def wait_for(process, condition):
    """Whether the condition came true before the process ended."""
    while not condition():
        if process.poll() is not None:
            return False
        time.sleep(0.0002)
    return True


def reached(folder):
    """The time of the last summary, which follows each checkpoint."""
    summary = folder / "summary.json"
    return json.loads(summary.read_text())["time"] if summary.exists() else -1


def outputs(folder):
    """All that must not differ between a run that was stopped and one that was not."""
    summary = json.loads((folder / "summary.json").read_text())
    kept = {
        key: summary[key] for key in ("status", "time", "steps", "rollbacks", "results", "warnings")
    }
    for file in [*folder.glob("*.csv"), *folder.glob("fields/*")]:
        kept[file.name] = file.read_bytes()
    return kept


def kill_and_resume(config, settings, folder, end, seed):
    """Returns where the kill landed: "first", "writing", "running" or "late"."""
    chance = random.Random(seed)
    moment = chance.uniform(-0.1, 0.9) * end
    process = start("run", config, "--out", folder, *overrides(settings))
    wait_for(process, (folder / "config.toml").exists)
    if moment > 0:
        wait_for(process, lambda: reached(folder) >= moment)
        if seed % 2:
            wait_for(process, (folder / "checkpoint.h5.part").exists)
        else:
            time.sleep(chance.uniform(0, 0.03))
    process.kill()
    process.communicate()
    if process.returncode != -signal.SIGKILL:
        place = "late"
    elif (folder / "checkpoint.h5.part").exists():
        place = "writing"
    else:
        place = "running" if (folder / "checkpoint.h5").exists() else "first"
    chyle("resume", folder)
    return place
