"""A wall passes fluid in proportion to the pressure across it."""

import math

import pytest

from program import CONFIGS, chyle, overrides, run, summary

CIRCLE = CONFIGS / "verification" / "porous_circle.toml"


@pytest.mark.parametrize("stepper", ["euler", "midpoint", "bdf2"])
@pytest.mark.parametrize("mirror", ["false", "true"])
def test_a_circle_shrinks_at_its_rate_and_is_no_leak(stepper, mirror, tmp_path):
    settings = [f"time.type={stepper}", f"domain.mirror={mirror}", "cells=32", "time.step=auto"]
    found = run(CIRCLE, tmp_path, *settings)
    assert found["ring.area"] == pytest.approx(0.05 * math.pi, rel=0.01)
    assert not summary(tmp_path)["warnings"]


@pytest.mark.parametrize("stepper", ["midpoint", "bdf2"])
def test_a_sphere_loses_its_area_times_the_pressure(stepper, tmp_path):
    sphere = CONFIGS / "verification" / "pressurised_sphere.toml"
    common = [f"time.type={stepper}", "cells=32", "time.end=0.1"]
    pores = ["force.pores.type=porous_wall", "force.pores.on=drop", "force.pores.permeability=1e-3"]
    tight = run(sphere, tmp_path / "tight", *common)
    porous = run(sphere, tmp_path / "porous", *common, *pores)
    lost = tight["drop.volume"] - porous["drop.volume"]
    assert lost == pytest.approx(1e-3 * 8 * math.pi / 4 * 0.1, rel=0.02)


def test_a_leak_beyond_the_pores_is_still_warned_of(tmp_path):
    sieve = ["coupling.type=cosine", "structure.ring.points=24", "force.pores.permeability=1e-3"]
    run(CIRCLE, tmp_path, *sieve)
    assert "leak" in [warning["code"] for warning in summary(tmp_path)["warnings"]]


def test_a_negative_permeability_is_refused():
    flags = overrides(["force.pores.permeability=x - 0.5"])
    assert "force.pores.permeability is below 0" in chyle("check", CIRCLE, *flags, status=2).stderr
