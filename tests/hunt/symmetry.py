"""Checks that turning or mirroring a scene only turns or mirrors its results."""

import math
import re
from collections.abc import Callable, Iterator
from typing import Any

from budgets import Finding, Values
from pose import HEIGHT, LENGTH, Pose

TOLERANCE = 0.02  # of a result's size, as in the second opinion

# Results that are neither scalars nor pairs, by their names less any number or statistic.
TURNS = {"lift", "torque", "lift_coefficient", "torque_coefficient", "angle", "spin"}
ALONG_X = {"flow", "passed", "mean_flow", "flux"}  # of lines across the box
LINE_GAUGES = ("flow_rate", "flow_meters", "scalar_flux")
# These gauges read along x, whichever way the box lies.
ONLY_ALONG_X = ("scalar_spread", "stokes_drag")

ARROWS = [("u", "v"), ("dx", "dy"), ("mean_dx", "mean_dy")]
PLACES = [("x", "y"), ("x_min", "y_min"), ("x_max", "y_max"), ("centre", "")]
SIZES = [("width", "height")]


def pair_in_pose(gauge: str, stem: str, value: float, pose: Pose) -> tuple[str, float] | None:
    for pair in ARROWS + PLACES + SIZES:
        if stem not in pair:
            continue
        axis = pair.index(stem)
        stem = pair[axis ^ pose.swap]
        if pair in SIZES or pose.sign(axis) > 0:
            return stem, value
        is_place = pair in PLACES and not gauge.startswith("total_force")
        stem = re.sub("min|max", lambda end: "max" if end[0] == "min" else "min", stem)
        return stem, ((LENGTH, HEIGHT)[axis] if is_place else 0) - value
    return None


def in_pose(name: str, value: float, pose: Pose) -> tuple[str, float]:
    """The name and the value that an upright result should have in a pose."""
    gauge, quantity = name.split(".")
    if pose.swap and gauge.startswith(ONLY_ALONG_X):
        return "", value
    parts = re.fullmatch(r"(.*?)(_\d+)?(_mean|_amplitude|_lowest|_highest|_frequency)?", quantity)
    assert parts is not None
    stem, number, statistic = parts.groups("")
    posed = value
    if pair := pair_in_pose(gauge, stem, value, pose):
        stem, posed = pair
    elif stem in TURNS:
        posed *= pose.handedness
    elif stem == "tilt":
        posed = pose.bearing(value)
    elif stem in ALONG_X and gauge.startswith(LINE_GAUGES):
        posed *= pose.sign(0)
    signed = statistic not in ("_amplitude", "_frequency")
    return f"{gauge}.{stem}{number}{statistic}", posed if signed else value


def check_symmetry(
    upright: Values, posed: dict[str, Any], turned: Callable[[str, float], tuple[str, float]]
) -> Iterator[Finding]:
    """`posed` holds the second opinion's entries, which give each result's size."""
    for name, value in upright.items():
        if not isinstance(value, float):
            continue
        other, expected = turned(name, value)
        entry = posed.get(other)
        if entry is None or entry["verdict"] in ("rounding", "about_the_run") or entry["doubts"]:
            continue
        if entry["value"] is None:
            yield other, f"pose: none, where the upright box gives {expected:.6g}"
            continue
        change = entry["value"] - expected
        if name.endswith(".tilt"):  # an axis is the same after half a turn
            change = math.remainder(change, math.pi)
        if abs(change) > TOLERANCE * max(entry["size"] or 0, abs(expected)):
            yield other, f"pose: {entry['value']:.6g}, where the upright box gives {expected:.6g}"
