"""A flat case that is drawn out along any axis gives the flat answer."""

import itertools
import re

import pytest
from solid import SIDES, results_of

THICKNESS, LAYERS = 0.4, 8
WALLS = {side: "wall" for side in ("left", "right", "bottom", "top")}
EDGES = {
    "periodic": {},
    "channel": {"bottom": "wall", "top": "mirror", "bottom_speed": 0.7},
    "cavity": WALLS | {"top_speed": 1, "left_speed": -0.3},
    "windkessel": WALLS
    | {"left": "velocity", "left_velocity": ["sin(pi * y) * (1 + t)", "0.2 * t"]}
    | {"right": "pressure", "right_resistance": 2, "right_compliance": 0.1}
    | {"right_distal_resistance": 3},
    "corner": {"left": "pressure", "left_pressure": "1 + sin(9 * t)", "right": "mirror"}
    | {"bottom": "wall", "top": "pressure", "top_resistance": 1},
}
PROBES = [[0.02, 0.03], [0.7, 0.52], [1.47, 0.99]]


class Drawing:
    """`order` holds the axes that the flat x and y become."""

    def __init__(self, order, solid):
        self.order, self.solid = (*order, 3 - sum(order)), solid

    def formula(self, term):
        if not isinstance(term, str):
            return term
        return re.sub(r"\b[xy]\b", lambda name: "xyz"[self.order["xy".index(name[0])]], term)

    def vector(self, pair, third=0):
        terms = [self.formula([*pair, third][self.order.index(axis)]) for axis in range(3)]
        return terms if self.solid else terms[:2]

    def edges(self, table):
        drawn = {}
        for key, value in table.items():
            side, _, what = key.partition("_")
            axis, end = divmod([*SIDES[0], *SIDES[1]].index(side), 2)
            side = SIDES[self.order[axis]][end]
            if self.solid and what == "speed":
                value = [[0, value], [value, 0]][axis]
            value = self.vector(value) if isinstance(value, list) else self.formula(value)
            drawn["_".join(filter(None, [side, what]))] = value
        return drawn

    def name(self, flat):
        """Of a probe's or a path's result, where the flat axes keep their order."""
        parts = re.fullmatch(r"(probes\.)([uv])(_.*)|(tip\.d?)([xy])(.*)", flat)
        if not parts:
            return flat
        head, letter, tail = (part for part in parts.groups() if part is not None)
        letters = "uvw" if letter in "uv" else "xyz"
        return head + letters[sorted(self.order[:2])[letters.index(letter)]] + tail


def case(drawing, edges, stepper, kernel):
    fibres = LAYERS if drawing.solid else 1  # a flat curve is a sheet, which they share
    circle = ["0.7 + 0.3 * cos(2*pi*s)", "0.5 + 0.2 * sin(2*pi*s)"]
    ring = {"position": drawing.vector(circle, f"(i + 0.3) * {THICKNESS / LAYERS}"), "points": 64}
    swirl = ["sin(2*pi*y) + 0.2", "cos(4*pi*x / 3)"]
    held = {"bottom": "1 + x", "top_flux": 0.2} if "bottom" in edges else {}

    def law(name, stiffness, **more):
        return {"type": name, "on": "ring", "stiffness": stiffness / fibres, **more}

    return {
        "domain": {
            "size": drawing.vector([1.5, 1], THICKNESS),
            "cells": drawing.vector([21, 16], LAYERS),
            **({} if drawing.solid else {"depth": THICKNESS}),
            **drawing.edges(edges),
        },
        "fluid": {"density": 2, "viscosity": 0.1},
        "coupling": {"type": kernel},
        "time": {"type": stepper, "step": 0.004, "end": 0.08},
        "output": {"every": 0.08},
        "structure": {"ring": {"type": "parametric_curve", "closed": True, "count": fibres} | ring},
        "scalar": {
            "dye": {"type": "solute", "diffusivity": 0.02, "decay": 0.5}
            | {"initial": drawing.formula("1 + sin(4*x) * y"), **drawing.edges(held)}
        },
        "force": {
            "skin": law("tension", 0.5, rest_fraction=0.6),
            "bend": law("angle_bending", 1e-4, rest_fraction=0),
            "beam": law("linear_bending", 1e-4),
            "hold": law("tether", 5),
        },
        "source": {
            "start": {"type": "initial_velocity", "velocity": drawing.vector(swirl)},
            "push": {"type": "body_force", "force": drawing.vector(["y * t", "sin(4*pi*x/3)"])},
            "drag": {"type": "brinkman", "damping": 1},
            "weight": {"type": "buoyancy", "scalar": "dye", "expansion": 0.1}
            | {"gravity": drawing.vector([1, -3])},
        },
        "diagnostic": {
            "probes": {"type": "probes", "at": [drawing.vector(at, 0.13) for at in PROBES]},
            "tip": {"type": "path", "at": "ring.start[0]"},
            "energy": {"type": "energy"},
            "heat": {"type": "dissipation"},
            "dye": {"type": "scalar_total", "scalar": "dye"},
            "miss": {"type": "scalar_error", "scalar": "dye", "exact": drawing.formula("x * y")},
        },
    }


@pytest.mark.parametrize(
    "edges, stepper, kernel",
    zip(
        EDGES,
        itertools.cycle(["midpoint", "euler"]),
        ["cosine", "peskin3", "peskin4", "composite_spline", "peskin6"],
    ),
)
def test_a_flat_case_drawn_out_gives_the_flat_answer(edges, stepper, kernel, tmp_path):
    def solved(drawing):
        folder = tmp_path / f"{drawing.order} {drawing.solid}"
        return results_of(folder, case(drawing, EDGES[edges], stepper, kernel))

    # Scalars are carried along one axis after another, so the flat case is turned likewise.
    flats = [solved(Drawing(order, False)) for order in ((0, 1), (1, 0))]
    assert len(flats[0]) > 20
    for order in itertools.permutations(range(3), 2):
        drawing = Drawing(order, True)
        solid = solved(drawing)
        for name, value in flats[order[0] > order[1]].items():
            assert solid[drawing.name(name)] == pytest.approx(value, 1e-9, 1e-11), (order, name)
