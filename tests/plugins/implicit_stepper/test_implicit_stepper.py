"""A stiff band in a viscous fluid, whose motion is far slower than its fastest mode."""

import pytest

from program import RUBBER_BAND, chyle, overrides, run, series, summary

BAND = ["domain.cells=[32, 32]", "fluid.viscosity=1 Pa s", "time.end=0.5 s"]
BAND += ["output.every=0.05 s", "output.fields=false"]
BAND += ["diagnostic.probe.type=probes", 'diagnostic.probe.at=["0.6 m", "0.7 m"]']


def flow(folder, *settings):
    run(RUBBER_BAND, folder, *BAND, *settings)
    columns = series(folder, "probe")
    return next(values for name, values in columns.items() if name != "time")


def test_its_error_is_of_second_order(tmp_path):
    tight = ["time.type=bdf2", "time.iteration_tolerance=1e-7"]
    ends = [flow(tmp_path / str(n), *tight, f"time.step={0.05 / n} s")[-1] for n in (2, 4, 8)]
    assert (ends[0] - ends[1]) / (ends[1] - ends[2]) == pytest.approx(4, rel=0.2)


@pytest.mark.parametrize("law", ["bending", "angle_bending"])
def test_stiffness_does_not_set_its_step(law, tmp_path):
    stiff = [f"force.stiff.type={law}", "force.stiff.on=band", "force.stiff.stiffness=0.5 N m^2"]
    explicit = flow(tmp_path / "explicit", *stiff)
    implicit = flow(tmp_path / "implicit", *stiff, "time.type=bdf2", "time.tolerance=1e-4")
    assert implicit == pytest.approx(explicit, abs=0.02 * max(map(abs, explicit)))
    assert summary(tmp_path / "implicit")["steps"] < summary(tmp_path / "explicit")["steps"] / 10


def test_a_tighter_tolerance_takes_more_steps_and_is_nearer(tmp_path):
    exact = flow(tmp_path / "exact", "time.step=1e-4 s")
    errors, steps = [], []
    for tolerance in (1e-2, 1e-5):
        folder = tmp_path / str(tolerance)
        settings = [f"time.tolerance={tolerance}", "time.iteration_tolerance=1e-4"]
        found = flow(folder, "time.type=bdf2", *settings)
        errors.append(max(abs(a - b) for a, b in zip(found, exact)))
        steps.append(summary(folder)["steps"])
    assert steps[1] > 2 * steps[0]
    assert errors[1] < errors[0] / 5


def test_a_fixed_step_whose_iteration_cannot_converge_fails_the_run(tmp_path):
    # A hard problem, and a tolerance that rounding puts out of reach.
    drag = ["source.drag.type=brinkman", "source.drag.outside=band"]
    drag += ["source.drag.damping=1e11 kg/(m^3 s)", "time.iteration_tolerance=1e-100"]
    settings = overrides([*BAND, *drag, "time.type=bdf2", "time.step=0.01 s"])
    message = chyle("run", RUBBER_BAND, "--out", tmp_path, *settings, status=1).stderr
    assert "t = 0.01 s" in message and "Try time.step" in message


def test_its_defaults_resolve_a_slow_drift_in_a_fast_flow(tmp_path):
    sheet = RUBBER_BAND.parent / "verification" / "swimming_sheet.toml"
    explicit = run(sheet, tmp_path / "explicit", "output.fields=false")
    settings = ["time.type=bdf2", "time.step=auto", "output.fields=false"]
    implicit = run(sheet, tmp_path / "implicit", *settings)
    drifts = [key for key in explicit if ".v_" in key and key[-1].isdigit()]
    assert drifts
    for key in drifts:
        assert implicit[key] == pytest.approx(explicit[key], rel=0.01)
