"""Checks that volume, scalars and momentum balance in an upright scene."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from pose import HEIGHT, LENGTH
from scene import Scene

Values = dict[str, Any]  # by "diagnostic.quantity"
Finding = tuple[str, str]  # the result, and what is wrong with it
Check = Callable[[Values], Iterator[Finding]]

LOAD_TOLERANCE = 0.05  # as for a change of kernel


def rounding(scene: Scene) -> float:
    return 1e-3 if scene.config["fluid"].get("precision") == "single" else 1e-6


def rim(scene: Scene, left: float, right: float) -> tuple[list[object], list[int]]:
    """The ends of lines round a part of the box, and the sign of each that is inwards."""
    lines = scene.across(left) + scene.across(right)
    if scene.geometry == "round":
        return lines, [1, -1]
    flanks = [(x, y) for y in (0.0, HEIGHT) for x in (left, right)]
    return lines + scene.pose.places(*flanks), [1, -1, 1, -1]


def gained(values: Values, gauge: str, signs: list[int]) -> list[float]:
    return [sign * values[f"{gauge}.passed_{n}"] for n, sign in enumerate(signs, 1)]


def watch_volume(scene: Scene) -> Check:
    """What enters the box's left two thirds leaves them again."""
    lines, signs = rim(scene, 0, 2.0)
    gauge = scene.gauge("flow_rate", across=lines, unit="m^3/s")
    ports = [
        scene.gauge("port_flow", source=name)
        for name, source in scene.config.get("source", {}).items()
        if source["type"] == "reservoir"
        and (source["at"].endswith("left_centre") if "." in source["at"] else source["at"][0] < 2)
    ]
    if scene.has_return_strips:
        return lambda values: iter(())

    def check(values: Values) -> Iterator[Finding]:
        gains = gained(values, gauge, signs) + [values[f"{port}.passed"] for port in ports]
        scale = max(*map(abs, gains), 1e-3 * scene.speed * scene.end)
        if not abs(sum(gains)) <= rounding(scene) * scale:
            yield f"{gauge}.passed_1", f"volume: the gains {gains} do not balance"

    return check


def watch_scalar(scene: Scene, scalar: str) -> Check:
    """Its change is explained, and lines on the box's edges see what passes those."""
    budget = scene.gauge("scalar_budget", scalar=scalar)
    lines, signs = rim(scene, 0, LENGTH)
    meter = scene.gauge("scalar_flux", scalar=scalar, across=lines)
    total = scene.gauge("scalar_total", scalar=scalar)

    def check(values: Values) -> Iterator[Finding]:
        terms = [values[f"{budget}.{term}"] for term in ("edges", "sources", "ports", "reactions")]
        limit = rounding(scene) * max(map(abs, [*terms, values[f"{total}.total"]]))
        if not abs(values[f"{budget}.change"] - sum(terms)) <= limit:
            yield f"{budget}.change", f"scalar: {values[f'{budget}.change']}, but gains of {terms}"
        gains = gained(values, meter, signs)
        if not abs(sum(gains) - terms[0]) <= limit:
            yield f"{meter}.passed_1", f"scalar: lines on the edges pass {gains}, not {terms[0]}"

    return check


def check_network(values: Values) -> Iterator[Finding]:
    for name, value in values.items():
        if name.startswith("part_gauges") and name.endswith(".imbalance"):
            passed = np.abs(values[name.replace("imbalance", "passed")]).max()
            if not abs(value) <= 1e-6 * passed:
                yield name, f"volume: {value} came from nowhere, where {passed} passed"


def watch_budgets(scene: Scene) -> list[Check]:
    """Adds gauges to the scene, and returns the checks of their results."""
    if "domain" not in scene.config:
        return [check_network]
    scalars = list(scene.config.get("scalar", {}))
    return [check_network, watch_volume(scene), *(watch_scalar(scene, one) for one in scalars)]


def momentum_terms(scene: Scene, frames: list[Any], x: float) -> list[float]:
    """N, along x: what a slab round x gains at its two ends and its flanks, and does not store.

    The frames are the last three outputs, as (time, u, pressure).
    """
    dx, dy = scene.spacing
    first, last = (round((x + reach) / dx - 0.5) for reach in (-0.42, 0.42))  # cells
    times, speeds, pressures = zip(*frames)
    u, pressure = speeds[-1], pressures[-1]
    y = (np.arange(scene.cells[1]) + 0.5) * dy - HEIGHT / 2
    is_round = scene.geometry == "round"
    areas = dy * (np.pi * np.abs(y) if is_round else np.ones_like(y))

    def push(i: int) -> float:
        carried = ((u[:, i] + u[:, i + 1]) / 2) ** 2
        viscous = scene.viscosity * (u[:, i + 1] - u[:, i]) / dx
        return float(areas @ (pressure[:, i] + carried - viscous))

    faces = slice(first + 1, last + 1)
    stored = [dx * float(np.sum(areas @ field[:, faces])) for field in speeds]
    storing = float(np.polyfit(np.array(times) - times[-1], stored, 2)[1])
    terms = [push(first) - push(last), -storing]
    if scene.sides["top"] == "wall":
        girth = np.pi * HEIGHT / 2 if is_round else 1
        slip = float(np.sum(u[0, faces] + u[-1, faces]))
        terms.append(-scene.viscosity * slip / (dy / 2) * dx * girth)
    return terms


def check_loads(scene: Scene, frames: list[Any], values: Values) -> Iterator[Finding]:
    """A still body's drag is the momentum that a slab round it loses."""
    if not (scene.unforced and scene.smooth) or scene.flow == "sliding":
        return
    for gauge, x in scene.held.items():
        if not 0.45 < x < LENGTH - 0.45:
            continue
        terms, drag = momentum_terms(scene, frames, x), values[f"{gauge}.drag"]
        scale = max(*map(abs, terms), 1e-3 * scene.viscosity * scene.speed)
        if not abs(drag - sum(terms)) <= LOAD_TOLERANCE * scale:
            yield f"{gauge}.drag", f"momentum: {drag:.4g} N, but a slab loses {sum(terms):.4g}"
