"""A config that is being composed, and what the judges must know of it."""

import json
import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pose import HEIGHT, LENGTH, Pair, Pose

Table = dict[str, Any]


@dataclass
class Scene:
    dice: random.Random
    pose: Pose
    geometry: str  # flat, mirrored or round
    flow: str  # what drives it: a key of flows.FLOWS
    end: float  # s
    speed: float  # m/s: about the flow's largest
    viscosity: float  # Pa s, at a density of 1 kg/m^3
    cells: tuple[int, int]
    sides: dict[str, str] = field(default_factory=dict)  # the kind of each upright side
    config: Table = field(default_factory=lambda: {"units": "SI"})
    files: dict[str, str] = field(default_factory=dict)
    story: list[str] = field(default_factory=list)
    smooth: bool = True  # whether the drive changes slowly at the end
    # Whether fluid gains momentum only from the edges and from structures in their own slots.
    unforced: bool = True
    held: dict[str, float] = field(default_factory=dict)  # gauges of still bodies, and their x
    free_slots: list[float] = field(default_factory=lambda: [0.5, 1.5, 2.5])

    @property
    def flat(self) -> bool:
        return self.geometry == "flat"

    @property
    def has_return_strips(self) -> bool:
        """Whether the bottom and the top take back what reservoirs add to a closed box."""
        ports = any(one["type"] == "reservoir" for one in self.config.get("source", {}).values())
        return ports and "pressure" not in self.sides.values()

    def between(self, low: float, high: float) -> float:
        return round(self.dice.uniform(low, high), 4)

    def chance(self, share: float = 0.5) -> bool:
        return self.dice.random() < share

    def pick(self, *choices: Any) -> Any:
        return self.dice.choice(choices)

    def add(self, kind: str, type_name: str, **settings: Any) -> str:
        """Adds a component, and returns its name."""
        members = self.config.setdefault(kind, {})
        name = f"{type_name}_{len(members) + 1}"
        members[name] = {"type": type_name, **settings}
        return name

    def gauge(self, type_name: str, **settings: Any) -> str:
        return self.add("diagnostic", type_name, **settings)

    def file(self, suffix: str, rows: Sequence[Sequence[object]]) -> str:
        name = f"file_{len(self.files) + 1}.{suffix}"
        part = "," if suffix == "csv" else " "
        self.files[name] = "".join(part.join(map(str, row)) + "\n" for row in rows)
        return name

    def slot(self, seams: bool = True) -> Pair:
        """The middle of a third of the box that no other structure has. It may be on a seam."""
        x = self.free_slots.pop(self.dice.randrange(len(self.free_slots)))
        x += self.between(-0.03, 0.03)
        y = HEIGHT / 2 + (self.between(-0.05, 0.05) if self.flat else 0)
        if seams and self.sides["left"] == "periodic" and x < 1 and 2.5 in self.free_slots:
            self.free_slots.remove(2.5)
            self.story.append("across a seam")
            x -= 0.45
        if seams and self.flat and self.sides["bottom"] == "periodic" and self.chance():
            self.story.append("across a seam")
            y -= 0.4
        return x, y

    def across(self, x: float) -> list[object]:
        """A line from side to side."""
        return self.pose.places((x, 0.0), (x, HEIGHT))

    def pulse(self, unit: str = "1") -> str:
        """A formula of t that is of the order of 1: steady, swinging or in pulses."""
        kind = self.pick("ramp", "ramp", "sine", "train", "lone", "table")
        self.story.append(kind)
        period = self.end / self.pick(2, 4, 5, 10, 20)
        period = max(period, min(self.end / 2, 1.0))
        if self.end > 50 and self.chance():
            period = self.config["output"]["every"]  # a long run is often sampled once in a beat
        self.smooth &= kind in ("ramp", "sine")
        if kind == "table":
            rows = [["time (s)", f"value ({unit})"], [0, 0], [0.3 * period, 0], [0.4 * period, 1]]
            rows += [[0.7 * period, 0.6], [0.8 * period, 0], [period, 0]]
            name = f"record_{len(self.files) + 1}"
            record = {"file": self.file("csv", rows), "repeat": True}
            self.config.setdefault("table", {})[name] = record
            return f"{name}(t)"
        return {
            "ramp": f"tanh(t / {self.end / 8:g})",
            "sine": f"(0.6 * (1 - cos(2 * pi * t / {1.1 * period:g})))",
            "train": f"max(0, sin(2 * pi * t / {period:g}))",
            "lone": f"exp(-((t - {self.between(0.5, 0.9) * self.end:g}) / {period / 8:g})^2)",
        }[kind]

    def write(self, folder: Path) -> Path:
        folder.mkdir(parents=True, exist_ok=True)
        for name, text in self.files.items():
            (folder / name).write_text(text)
        (folder / "config.toml").write_text(self.text())
        return folder / "config.toml"

    def text(self) -> str:
        lines = [f"# {', '.join(self.story)}; {self.pose}"]
        for key, value in self.config.items():
            if isinstance(value, dict) and all(isinstance(v, dict) for v in value.values()):
                lines += [f"{key}.{name} = {as_toml(member)}" for name, member in value.items()]
            else:
                lines.append(f"{key} = {as_toml(value)}")
        return "\n".join(lines) + "\n"

    @property
    def spacing(self) -> Pair:
        return LENGTH / self.cells[0], HEIGHT / self.cells[1]


def as_toml(value: object) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {as_toml(item)}" for key, item in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(as_toml, value)) + "]"
    return json.dumps(float(f"{value:.12g}") if isinstance(value, float) else value)


@dataclass(frozen=True)
class Feature:
    """Something that a scene may have, with the gauges that read it."""

    add_to: Callable[[Scene], None]
    geometries: tuple[str, ...]
    flows: tuple[str, ...] | None  # those that it needs, if any
    drifts: bool  # whether the flow carries it, which must then not go far


FEATURES: list[Feature] = []


def feature(
    geometries: tuple[str, ...] = ("flat", "mirrored", "round"),
    flows: tuple[str, ...] | None = None,
    drifts: bool = False,
) -> Callable[[Callable[[Scene], None]], Callable[[Scene], None]]:
    """Puts a function into the hunt."""

    def register(add_to: Callable[[Scene], None]) -> Callable[[Scene], None]:
        FEATURES.append(Feature(add_to, geometries, flows, drifts))
        return add_to

    return register
