"""bdf2 gives the right answer whatever stiffness a law gives, or else names the law."""

import chyle
import numpy as np
import pytest

pytestmark = pytest.mark.filterwarnings("ignore::chyle.RunWarning")

RING = {"type": "ellipse", "centre": [0.5, 0.5], "semi_axes": [0.2, 0.2]}


class Hold(chyle.ForceLaw):
    """Springs to where the points started. They may soften or stiffen as time goes on."""

    on: chyle.Region = chyle.setting("")
    spring: chyle.Formula = chyle.setting("", of=["t"])
    slip: chyle.Formula = chyle.setting("What the stiffness is off by.", default=1, of=["x", "t"])

    def add_forces(self, now, forces):
        pull = self.spring(now.time) * self.on.length[:, np.newaxis]
        forces[self.on.points] += pull * (self.on.start - now.position[self.on.points])

    def stiffness_blocks(self, now):
        given = self.spring(now.time) * self.on.length * self.slip(self.on.start[:, 0], now.time)
        return self.on.points, self.on.points, given[:, np.newaxis, np.newaxis] * np.eye(2)


class SaidLinear(Hold):
    linear = True


class Uncoupled(chyle.ForceLaw):
    """A tension, whose stiffness forgets that it pulls on a point's neighbours."""

    on: chyle.Region = chyle.setting("")

    def add_forces(self, now, forces):
        pull = 300 * (self.on.spans(now.position) - self.on.spans(self.on.start))
        np.add.at(forces, self.on.segments[:, 0], pull)
        np.add.at(forces, self.on.segments[:, 1], -pull)

    def stiffness_blocks(self, now):
        return self.on.points, self.on.points, np.tile(600 * np.eye(2), (len(self.on.points), 1, 1))


def pushed(law, structure=RING, plugins=(Hold, SaidLinear, Uncoupled), **time):
    """How far a body has gone with a flow, at each output time, and the run."""
    config = {
        "units": "SI",
        "domain": {"size": [1, 1], "cells": [16, 16]},
        "fluid": {"density": 1, "viscosity": 0.1},
        "time": {"type": "bdf2", "end": 1, **time},
        "output": {"every": 0.05},
        "structure": {"body": structure},
        "force": {"law": {"on": "body", **law}},
        "source": {"push": {"type": "body_force", "force": [0.2, 0]}},
        "diagnostic": {"body": {"type": "body", "on": "body"}},
    }
    run = chyle.run(config, plugins=plugins)
    return run.series["body"]["x"].to_numpy() - 0.5, run


def named(run):
    return [one.place for one in run.warnings if one.code == "wrong_stiffness"]


FAULTS = [
    *({"type": "hold", "spring": 20, "slip": slip} for slip in (1e5, 100, 10, 2.5, 0.4, 0, -1)),
    {"type": "hold", "spring": 20, "slip": "x > 0.6 ? 1e4 : 1"},
    {"type": "hold", "spring": 20, "slip": "t > 0.1 ? 1e4 : 1"},
    {"type": "hold", "spring": 20, "slip": "t > 0.1 ? -100 : 1"},
    {"type": "said_linear", "spring": "20 + 1e5 * exp(-t / 0.02)"},
    {"type": "said_linear", "spring": "1 + 100 * t"},
    {"type": "uncoupled"},
]


@pytest.mark.parametrize("step", ["auto", 0.01])
@pytest.mark.parametrize("law", FAULTS, ids=str)
def test_a_wrong_stiffness_changes_nothing_or_is_named(law, step):
    mended = law["type"] == "hold"
    time = {"step": step, "max_step": 0.01}  # so that the steps' own error is small
    right, _ = pushed(law | {"slip": 1}, **time) if mended else pushed(law, type="midpoint")
    found, run = pushed(law, **time)
    assert found == pytest.approx(right, abs=0.03 * right.max()) or named(run) == ["force.law"]


@pytest.mark.parametrize("slip, words", [(50, "50 times"), (0.1, "only 0.1 "), (-1, "wrong sign")])
def test_the_warning_says_what_is_wrong_before_the_first_step(slip, words):
    (warning,) = pushed({"type": "hold", "spring": 20, "slip": slip}, end=0.05)[1].warnings
    assert warning.time == 0 and "force.law" in warning.text and words in warning.text


@pytest.mark.parametrize("slip", [0.5, 1, 2])
def test_a_rough_stiffness_raises_no_alarm(slip):
    assert named(pushed({"type": "hold", "spring": 200, "slip": slip})[1]) == []


def test_a_solids_estimated_stiffness_is_as_good_as_the_true_one():
    class Net(chyle.ForceLaw):
        """Springs along the edges of a solid's triangles."""

        on: chyle.Region = chyle.setting("")

        def setup(self, state):
            self.ends = self.on.triangles.ravel(), np.roll(self.on.triangles, 1, axis=1).ravel()

        def add_forces(self, now, forces):
            moved, (a, b) = now.position - self.on.start, self.ends
            np.add.at(forces, a, 100 * (moved[b] - moved[a]))
            np.add.at(forces, b, 100 * (moved[a] - moved[b]))

    class KnownNet(Net):
        def stiffness_blocks(self, now):
            a, b = self.ends
            signs = np.repeat([1, 1, -1, -1], len(a))[:, np.newaxis, np.newaxis]
            return np.r_[a, b, a, b], np.r_[a, b, b, a], 100 * signs * np.eye(2)

    disc = {"type": "disc", "centre": [0.5, 0.5], "radius": 0.2}
    right, known = pushed({"type": "known_net"}, disc, KnownNet)
    found, estimated = pushed({"type": "net"}, disc, Net)
    assert found == pytest.approx(right, abs=1e-3 * right.max()) and estimated.warnings == []
    assert estimated.summary["steps"] <= 1.1 * known.summary["steps"]
