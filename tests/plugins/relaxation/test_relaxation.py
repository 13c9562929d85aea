import math

import pytest
from plugins.box import measure, refusal, written
from program import chyle, overrides, results, run
from pytest import approx

STEPPERS = ["euler", "midpoint", "bdf2"]
MEAN = {"diagnostic.mean": "mean_velocity"}
STRIP = "from = [0.21, 0], to = [0.61, 1]"


def pulled(settings):
    return {"source.pull": "relaxation, " + settings, **MEAN}


@pytest.mark.parametrize("stepper, error", [("euler", 5e-3), ("midpoint", 2e-5), ("bdf2", 2e-4)])
def test_a_strip_brings_a_periodic_stream_up_exponentially(tmp_path, stepper, error):
    # The strip is a fifth of the box, and the pressure shares its force with the rest.
    tables = pulled(f"velocity = [2, 0], rate = 50, {STRIP}")
    found = measure(tmp_path, tables, "time.end=0.1", f"time.type={stepper}")
    assert found["mean.u"] == approx(2 * (1 - math.exp(-1)), rel=error)


@pytest.mark.parametrize("stepper", STEPPERS)
@pytest.mark.parametrize("rate", [1e3, 1e5, 1e12])
def test_any_rate_is_stable_and_a_steady_flow_feels_all_of_it(tmp_path, stepper, rate):
    tables = pulled(f"velocity = [0.5, 0], rate = {rate}, from = [0.21875, 0], to = [0.59375, 1]")
    tables["source.brake"] = "body_force, force = [-40, 0]"
    found = measure(tmp_path, tables, "time.end=0.6", f"time.type={stepper}")
    assert 0.5 - found["mean.u"] == approx(40 / (4 * rate * 3 / 16), rel=1e-4, abs=1e-10)


@pytest.mark.parametrize("stepper", STEPPERS)
@pytest.mark.parametrize("setting", ["time.step=0.002", "time.step=auto", "fluid.precision=single"])
def test_a_stiff_strip_drives_poiseuille_flow_between_walls(tmp_path, stepper, setting):
    tables = pulled(f'velocity = ["4 * y * (1 - y) * tanh(10 * t)", 0], rate = 1e9, {STRIP}')
    tables["diagnostic.far"] = "probes, at = [1.5, 0.46875]"
    walls = ["domain.top=wall", "domain.bottom=wall", "fluid.viscosity=2", "time.step=0.002"]
    found = measure(tmp_path, tables, *walls, "time.end=1", f"time.type={stepper}", setting)
    assert found["mean.u"] == approx(2 / 3, rel=0.003)
    assert found["far.u_1"] == approx(1, rel=0.015)


def test_a_weight_shapes_the_region_and_a_mirror_changes_nothing(tmp_path):
    tables = pulled('velocity = [1, 0], rate = 1e4, weight = "0.25 < y < 0.75"')
    whole = measure(tmp_path / "whole", tables, "time.end=0.1")
    half = measure(tmp_path / "half", tables, "time.end=0.1", "domain.mirror=true")
    assert 0.5 < whole["mean.u"] < 0.62
    assert half["mean.u"] == approx(whole["mean.u"], rel=1e-9)


def test_it_pulls_on_the_faces_of_a_pressure_edge(tmp_path):
    tables = pulled("velocity = [2, 0], rate = 10")
    found = measure(
        tmp_path, tables, "time.end=0.1", "domain.left=pressure", "domain.right=pressure"
    )
    assert found["mean.u"] == approx(2 * (1 - math.exp(-1)), rel=2e-5)


def test_a_stiff_pull_resumes_bit_for_bit(tmp_path):
    config = written(tmp_path, pulled(f'velocity = ["sin(2*pi*y) + t", 0], rate = 1e6, {STRIP}'))
    whole = run(config, tmp_path / "whole", "time.end=0.02", "output.every=0.01")
    run(config, tmp_path / "halves", "time.end=0.01", "output.every=0.01")
    chyle("resume", tmp_path / "halves", *overrides(["time.end=0.02"]))
    assert results(tmp_path / "halves") == whole


@pytest.mark.parametrize(
    "settings, cause",
    [
        ("from = [1, 0], to = [0.5, 1]", "leaves no region"),
        ('weight = "x > 100"', "in metres"),
        ('weight = "x - 1"', "at least 0"),
        ("from = [0, 0.1]", "not symmetric"),
        ('weight = "y < 0.3"', "not symmetric"),
    ],
)
def test_a_region_that_makes_no_sense_is_refused(tmp_path, settings, cause):
    tables = pulled(f"velocity = [1, 0], rate = 1, {settings}")
    assert cause in refusal(tmp_path, tables, "--set", "domain.mirror=true")
