"""Checks that turning or mirroring a scene only turns or mirrors its results."""

import re
from collections.abc import Iterator
from typing import Any

from budgets import Finding, Values
from pose import HEIGHT, LENGTH, Pose

TOLERANCE = 0.02  # of a result's size, as in the second opinion

# Names, less any number or statistic after them.
ARROWS = [("u", "v"), ("dx", "dy"), ("force_x", "force_y")]
PLACES = [("x", "y")]
SIZES = [("width", "height")]
TURNS = {"lift", "torque", "lift_coefficient", "torque_coefficient", "angle", "spin"}
ALONG_X = {"flow", "passed", "mean_flow", "flux"}  # of lines across the box
LINE_GAUGES = ("flow_rate", "flow_meters", "scalar_flux")


def in_pose(name: str, value: float, pose: Pose) -> tuple[str, float]:
    """The name and the value that an upright result should have in a pose."""
    gauge, quantity = name.split(".")
    parts = re.fullmatch(r"(.*?)((?:_\d+)?)((?:_mean|_amplitude)?)", quantity)
    assert parts is not None
    stem, number, statistic = parts.groups()
    signed = statistic != "_amplitude"
    for pair in ARROWS + PLACES + SIZES:
        if stem in pair:
            axis = pair.index(stem)
            if signed and pair not in SIZES and pose.sign(axis) < 0:
                value = ((LENGTH, HEIGHT)[axis] if pair in PLACES else 0) - value
            return f"{gauge}.{pair[axis ^ pose.swap]}{number}{statistic}", value
    if signed and stem in TURNS:
        value *= pose.handedness
    elif signed and stem in ALONG_X and gauge.startswith(LINE_GAUGES):
        value *= pose.sign(0)
    return name, value


def check_symmetry(upright: Values, posed: dict[str, Any], pose: Pose) -> Iterator[Finding]:
    """`posed` holds the second opinion's entries, which give each result's size."""
    for name, value in upright.items():
        if not isinstance(value, float):
            continue
        other, expected = in_pose(name, value, pose)
        entry = posed.get(other)
        if entry is None or entry["verdict"] in ("rounding", "about_the_run") or entry["doubts"]:
            continue
        if entry["value"] is None or abs(entry["value"] - expected) > TOLERANCE * entry["size"]:
            yield name, f"pose: {entry['value']}, where the upright box gives {expected:.6g}"
