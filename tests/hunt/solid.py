"""Scenes in 3D, which any of the box's 48 turns and mirrors must leave the same."""

import itertools
import random
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from budgets import Check, Finding, Values, rounding
from pose import UPRIGHT, Term
from scene import Scene
from solid_vessel import vessel

SIZE = (3.0, 1.0, 1.0)  # m: of the upright box
SIDES = [("left", "right"), ("bottom", "top"), ("back", "front")]
FIRST_SEED = 1_000_000  # from which scenes are in 3D


@dataclass(frozen=True)
class Turn:
    """Mirrors the axes whose sign is -1. The upright axis a then becomes order[a]."""

    order: tuple[int, ...] = (0, 1, 2)
    signs: tuple[int, ...] = (1, 1, 1)

    def axes(self, *values: Any) -> list[Any]:
        return [values[self.order.index(axis)] for axis in range(3)]

    def formula(self, term: Term) -> Term:
        def posed(name: re.Match[str]) -> str:
            axis = "xyz".index(name[0])
            letter = "xyz"[self.order[axis]]
            return letter if self.signs[axis] > 0 else f"({SIZE[axis]} - {letter})"

        return re.sub(r"\b[xyz]\b", posed, term) if isinstance(term, str) else term

    def _from(self, ends: tuple[float, ...], terms: tuple[Term, ...]) -> list[Any]:
        def less(whole: float, term: Term) -> Term:
            return f"{whole} - ({term})" if isinstance(term, str) else whole - term

        posed = zip(ends, map(self.formula, terms), self.signs)
        return self.axes(*(term if sign > 0 else less(end, term) for end, term, sign in posed))

    def arrow(self, *terms: Term) -> list[Any]:
        return self._from((0, 0, 0), terms)

    def place(self, *terms: Term) -> list[Any]:
        return self._from(SIZE, terms)

    def side(self, axis: int, end: int) -> str:
        return SIDES[self.order[axis]][end if self.signs[axis] > 0 else 1 - end]

    def result(self, name: str, value: float) -> tuple[str, float]:
        """What an upright result becomes. Sections carry their normals with them."""
        if re.search(r"\.(lift|side|torque|tilt)", name):  # these are about the box's own z
            return "", value
        parts = re.fullmatch(r"(.*\.(?:mean_)?d?)([uvwxyz])((?:_\w+)?)", name)
        if not parts:
            return name, value
        head, letter, tail = parts.groups()
        letters = "uvw" if letter in "uvw" else "xyz"
        axis = letters.index(letter)
        if self.signs[axis] < 0 and not tail.endswith(("amplitude", "frequency")):
            is_place = letters == "xyz" and head.endswith(".") and "total_force" not in head
            value = (SIZE[axis] if is_place else 0) - value
            tail = re.sub("min|max", lambda end: "max" if end[0] == "min" else "min", tail)
        return head + letters[self.order[axis]] + tail, value


TURNS = [
    Turn(order, signs)
    for order in itertools.permutations(range(3))
    for signs in itertools.product((1, -1), repeat=3)
]
FEATURES: list[Callable[[Scene, Turn, float], None]] = []  # each takes the x of its slot


def feature(add_to: Callable[[Scene, Turn, float], None]) -> Callable[[Scene, Turn, float], None]:
    FEATURES.append(add_to)
    return add_to


def section(turn: Turn, x: float) -> dict[str, Any]:
    return {"through": turn.place(x, 0.5, 0.5), "normal": turn.arrow(1, 0, 0)}


def drive(scene: Scene, turn: Turn) -> None:
    """The sides, and what moves the fluid along x."""
    domain, speed = scene.config["domain"], scene.speed
    pulse = "" if scene.flow == "sliding" else scene.pulse()
    flanks = ["wall", scene.pick("wall", "wall", "mirror", "periodic")]
    domain |= {turn.side(axis, end): flanks[axis - 1] for axis in (1, 2) for end in (0, 1)}
    inlet, outlet = turn.side(0, 0), turn.side(0, 1)
    gradient = round(12 * scene.viscosity * speed, 6)
    if scene.flow == "force":
        scene.add("source", "body_force", force=turn.arrow(f"{gradient} * {pulse}", 0, 0))
    elif scene.flow == "sliding":
        domain |= {f"{turn.side(1, 1)}_speed": turn.arrow(speed, 0, 0)}
    else:
        domain |= {outlet: "pressure", f"{outlet}_resistance": scene.pick(0, gradient / speed)}
        if scene.flow == "pressure":
            domain |= {inlet: "pressure", f"{inlet}_pressure": f"{3 * gradient:g} * {pulse}"}
        else:
            profile = turn.arrow(f"{speed} * sin(pi * y) * sin(pi * z)^2 * {pulse}", 0, 0)
            domain |= {inlet: "velocity", f"{inlet}_velocity": profile}
    scene.gauge("flow_rate", **section(turn, 1.0))
    scene.gauge(scene.pick("mean_velocity", "energy", "dissipation"))
    drop = {"upstream": turn.place(0.2, 0.4, 0.5), "downstream": turn.place(1.0, 0.5, 0.6)}
    scene.gauge("pressure_drop", **drop)


def has_vessel(seed: int) -> bool:
    return seed % 10 == 9


def compose_solid(seed: int, turn: Turn) -> Scene:
    import solid_features  # noqa: F401 (it registers them)

    dice = random.Random(seed)
    flow = dice.choice(["force", "sliding", "pressure", "inflow"])
    end, viscosity = dice.choice([0.5, 2.0]), dice.choice([0.05, 0.3])
    scene = Scene(dice, UPRIGHT, "solid", flow, end, 0.2 / end, viscosity, (0, 0))
    scene.story = [f"seed {seed}", flow, str(turn)]
    cells = dice.choice([(48, 16, 16), (54, 20, 17)])
    scene.config["domain"] = {"size": turn.axes(*SIZE), "cells": turn.axes(*cells)}
    precision = scene.pick("double", "double", "single")
    scene.config["fluid"] = {"density": 1, "viscosity": viscosity, "precision": precision}
    scene.config["time"] = {"type": scene.pick("midpoint", "euler", "bdf2"), "end": end}
    scene.config["output"] = {"every": end / 60}
    scene.config["coupling"] = {"type": scene.pick("composite_spline", "cosine", "peskin4")}
    if has_vessel(seed):
        scene.story.append("vessel")
        vessel(scene)
        return scene
    drive(scene, turn)
    for add_to, x in zip(dice.sample(FEATURES, 2), dice.sample([0.5, 1.5, 2.5], 2)):
        scene.story.append(add_to.__name__)
        add_to(scene, turn, x)
    return scene


def watch_solid(scene: Scene) -> list[Check]:
    """Adds gauges to an upright scene. What enters its first two thirds leaves them again."""

    def is_within(at: str | list[float]) -> bool:
        return at.endswith("left_centre") if isinstance(at, str) else at[0] < 2

    planes = scene.gauge("flow_rate", through=[[0, 0, 0], [2, 0, 0]])
    ports = [
        scene.gauge("port_flow", source=name)
        for name, source in scene.config.get("source", {}).items()
        if source["type"] == "reservoir" and is_within(source["at"])
    ]
    budgets = [scene.gauge("scalar_budget", scalar=one) for one in scene.config.get("scalar", {})]

    def check(values: Values) -> Iterator[Finding]:
        gains = [values[f"{planes}.passed_1"], -values[f"{planes}.passed_2"]]
        gains += [values[f"{port}.passed"] for port in ports]
        if not abs(sum(gains)) <= rounding(scene) * max(*map(abs, gains), 1e-3):
            yield f"{planes}.passed_1", f"volume: the gains {gains} do not balance"
        for name in budgets:
            terms = [
                values[f"{name}.{term}"] for term in ("edges", "sources", "ports", "reactions")
            ]
            if not abs(values[f"{name}.change"] - sum(terms)) <= rounding(scene):
                yield f"{name}.change", f"scalar: {values[f'{name}.change']}, but gains of {terms}"

    return [check]
