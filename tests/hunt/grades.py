"""Sorts findings, so that the likely faults are read first. No grade excuses one."""

from typing import Any

TOO_SLOW = "a run took too long"
GRADES = {
    "gross": "none of the below: look for a fault",
    "kernel": "only the kernel moves it, by under 15%, as a wall half a cell thicker would",
    "faint": "it is under 1% of what the flow's top speed and pressure make of its unit",
    "slow": "a method's run took too long, so nothing is known to disagree",
}


def flow_scale(unit: str, largest: dict[str, float], end: float) -> float:
    """In a box of 1 m, at a density of 1 kg/m^3."""
    speed, stress = largest["speed"], max(largest["pressure"], largest["speed"] ** 2)
    scales = dict.fromkeys(("m/s", "m^3/s", "rad/s", "m^2/s"), speed)
    scales |= dict.fromkeys(("m", "m^3", "rad"), min(1, speed * end))
    scales |= dict.fromkeys(("Pa", "N", "N m"), stress)
    scales["µL/hr"] = 30  # only networks use it, at the size of a rat's vessel
    return (scales | {"J": speed**2, "": 1}).get(unit, 0)


def grade(fault: str, entry: dict[str, Any] | None, summary: dict[str, Any]) -> str:
    """`entry` is the result's in the second opinion, and `summary` that of the config's own run."""
    if fault.endswith(TOO_SLOW):
        return "slow"
    if entry is None or not entry["size"] or not fault.startswith(("methods", "pose")):
        return "gross"
    if entry["size"] < 0.01 * flow_scale(entry["unit"], summary["largest"], summary["time"]):
        return "faint"
    by_kernel = fault.startswith("methods") and entry["moved_by"] == ["kernel"]
    return "kernel" if by_kernel and (entry["moves"]["kernel"] or 1) < 0.15 else "gross"
