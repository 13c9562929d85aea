"""Puts one seed's scene before all the judges."""

import json
import resource
import subprocess
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import chyle
from budgets import Finding, check_loads, watch_budgets
from composer import compose, other_pose
from grades import GRADES, TOO_SLOW, grade
from pose import UPRIGHT
from program import CHYLE, series, summary
from solid import FIRST_SEED, TURNS, Turn, compose_solid, has_vessel, watch_solid
from symmetry import check_symmetry, in_pose

PATIENCE = 10  # s of processor time, for each run of a second opinion


@dataclass
class Trial:
    seed: int
    config: str
    findings: list[tuple[str, str, str]] = field(default_factory=list)  # grade, result and fault
    warnings: list[str] = field(default_factory=list)  # codes
    judged: int = 0  # results that no warning puts in doubt


def by_name(results: dict[str, dict[str, Any]]) -> dict[str, Any]:
    return {f"{gauge}.{name}": entry for gauge in results for name, entry in results[gauge].items()}


def disagreements(entries: dict[str, Any], failure: str) -> Iterator[Finding]:
    for name, entry in entries.items():
        if entry["verdict"] in ("moves", "unconfirmed") and not entry["doubts"]:
            others = ", ".join(f"{by} gives {entry['methods'][by]}" for by in entry["moved_by"])
            yield name, f"methods: {entry['value']}, but {others or failure}"


def run_upright(seed: int, folder: Path) -> tuple[dict[str, Any], list[Finding]]:
    """The results that are not in doubt, and the budgets that do not close."""
    scene = compose(seed, UPRIGHT)
    checks = watch_budgets(scene)
    frames: list[Any] = []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", chyle.RunWarning)
        with chyle.Simulation(scene.write(folder), out=folder / "run") as simulation:
            for state in simulation:
                if scene.held:
                    frames = [*frames[-2:], (state.time, state.u.copy(), state.pressure.copy())]
            run = simulation.finish()
    entries = by_name(summary(run.folder)["results"])
    # A gauge whose headline swings gives a mean in its place, but the budgets need last values.
    last = {
        f"{gauge}.{column}": values[-1]
        for gauge in run.series
        for column, values in series(run.folder, gauge).items()
        if values
    } | {name: entry["value"] for name, entry in entries.items()}
    found = [finding for check in checks for finding in check(last)]
    found += check_loads(scene, frames, last)
    doubted = {name for name, entry in entries.items() if entry.get("doubts")}
    sure = {name: entry["value"] for name, entry in entries.items() if not entry.get("doubts")}
    return sure, [finding for finding in found if finding[0] not in doubted]


def run_upright_solid(seed: int, folder: Path) -> tuple[dict[str, Any], list[Finding]]:
    """The same in 3D, which runs outside Python."""
    scene = compose_solid(seed, Turn())
    checks = watch_solid(scene)
    command = [CHYLE, "run", scene.write(folder), "--out", folder / "run"]
    if (done := subprocess.run(list(map(str, command)), capture_output=True)).returncode:
        raise chyle.RunError(done.stderr.decode())
    entries = by_name(summary(folder / "run")["results"])
    values = {name: entry["value"] for name, entry in entries.items()}
    sure = {name: value for name, value in values.items() if not entries[name].get("doubts")}
    return sure, [finding for check in checks for finding in check(values)]


def limit_time(seconds: int) -> None:
    resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds))


def try_seed(seed: int, folder: Path) -> Trial:
    solid = seed >= FIRST_SEED
    if solid:
        turn = Turn() if has_vessel(seed) else TURNS[1 + seed % (len(TURNS) - 1)]
        scene, posed = compose_solid(seed, turn), turn.result
    else:
        pose = other_pose(seed)
        scene, posed = compose(seed, pose), partial(in_pose, pose=pose)
    limit = partial(limit_time, 3 * PATIENCE if solid else PATIENCE)
    trial = Trial(seed, scene.text())
    out = folder / "methods"
    command = [CHYLE, "converge", scene.write(folder), "--methods", "--jobs", "1", "--out", out]
    try:
        done = subprocess.run(list(map(str, command)), capture_output=True, preexec_fn=limit)
        if not (out / "convergence.json").exists():
            trial.findings.append(("gross", "run", f"fails: {done.stderr.decode().strip()}"))
            return trial
        upright, unbalanced = (run_upright_solid if solid else run_upright)(
            seed, folder / "upright"
        )
    except chyle.RunError as error:
        trial.findings.append(("gross", "run", f"fails: {error}"))
        return trial
    opinion = json.loads((out / "convergence.json").read_text())
    entries = by_name(opinion["results"])
    trial.warnings = sorted({warning["code"] for warning in opinion["warnings"]})
    trial.judged = sum(not entry["doubts"] for entry in entries.values())
    own = summary(out / opinion["runs"][0]["folder"])
    own["largest"]["speed"] = max(own["largest"]["speed"], scene.speed)  # a dam may stop it all
    statuses = {summary(out / run["folder"])["status"] for run in opinion["runs"]}
    failure = TOO_SLOW if statuses == {"finished", "interrupted"} else "a run failed"
    found = [
        *unbalanced,
        *disagreements(entries, failure),
        *check_symmetry(upright, entries, posed),
    ]
    trial.findings = [(grade(fault, entries.get(name), own), name, fault) for name, fault in found]
    trial.findings.sort(key=lambda finding: list(GRADES).index(finding[0]))
    return trial
