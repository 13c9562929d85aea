"""An automatic step follows its inputs, and ends in no sliver."""

import math

import pytest

from program import run, summary

# Fluid in a periodic box with no walls gains just the impulse of the force.
BOX = """units = "SI"
domain = { size = [1, 1], cells = [8, 8] }
fluid = { density = 1, viscosity = 1 }
time = { end = 100 }
output = { every = 10 }
diagnostic.mean = { type = "mean_velocity" }
"""
STEPPERS = ["midpoint", "euler", "bdf2"]


def pushed(tmp_path, force, *settings, more=""):
    config = tmp_path / "box.toml"
    config.write_text(
        f'{BOX}source.push = {{ type = "body_force", force = ["{force}", 0] }}\n{more}'
    )
    return run(config, tmp_path / "out", *settings)["mean.u"]


def codes(folder):
    return [warning["code"] for warning in summary(folder)["warnings"]]


@pytest.mark.parametrize("stepper", STEPPERS)
@pytest.mark.parametrize(
    "force, impulse",
    [
        ("max(0, sin(2 * pi * t))", 100 / math.pi),
        ("exp(-((t - 63.3) / 0.01)^2)", 0.01 * math.sqrt(math.pi)),
        ("t > 41.2 ? (t < 41.3 ? 1 : 0) : 0", 0.1),
    ],
)
def test_no_pulse_of_a_formula_is_missed(tmp_path, stepper, force, impulse):
    assert pushed(tmp_path, force, f"time.type={stepper}") == pytest.approx(impulse, rel=0.02)
    assert codes(tmp_path / "out") == []


@pytest.mark.parametrize("stepper", STEPPERS)
def test_no_pulse_of_a_table_is_missed(tmp_path, stepper):
    rows = "time (s),push (N/m^3)\n0,0\n52.1,0\n52.2,3\n52.4,0\n100,0\n"
    (tmp_path / "spike.csv").write_text(rows)
    table = 'table.spike = { file = "spike.csv" }'
    found = pushed(tmp_path, "spike(t)", f"time.type={stepper}", more=table)
    assert found == pytest.approx(0.45, rel=0.02)


def test_no_twitch_of_a_schedule_is_missed(tmp_path):
    config = tmp_path / "ring.toml"
    config.write_text(
        """units = "SI"
        domain = { size = [1, 1], cells = [32, 32] }
        fluid = { density = 1, viscosity = 1 }
        coupling = { type = "composite_spline" }
        time = { type = "bdf2", end = 40 }
        output = { every = 10 }
        structure.ring = { type = "ellipse", centre = [0.5, 0.5], semi_axes = [0.3, 0.15] }
        diagnostic.ring = { type = "body", on = "ring" }
        [schedule.beat]
        type = "contraction_wave"
        shape = "cosine"
        period = 10
        onset = 3.3
        duration = 0.2
        [force.muscle]
        type = "hill_muscle"
        on = "ring"
        strength = 1
        top_speed = 100
        schedule = "beat"
        """
    )
    found = run(config, tmp_path / "auto")["ring.deformation"]
    fine = run(config, tmp_path / "fine", "time.max_step=0.01")["ring.deformation"]
    assert fine < 0.3  # it starts at a third
    assert found == pytest.approx(fine, rel=0.02)


def test_a_fixed_step_that_misses_an_input_warns(tmp_path):
    pushed(tmp_path, "0.001 * max(0, sin(2 * pi * t))", "time.step=0.4")
    assert "missed_input" in codes(tmp_path / "out")


def test_a_fixed_step_that_follows_an_input_does_not_warn(tmp_path):
    pushed(tmp_path, "0.001 * sin(2 * pi * t / 200)", "time.step=0.5")
    assert codes(tmp_path / "out") == []


def test_a_fixed_step_is_not_blamed_for_the_start_of_a_drag(tmp_path):
    drag = 'source.drag = { type = "brinkman", damping = 1 }'
    assert pushed(tmp_path, "0.1", "time.step=0.5", more=drag) == pytest.approx(0.1)
    assert codes(tmp_path / "out") == []
