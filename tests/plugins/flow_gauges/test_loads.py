"""A body's load is the outer fluid's, wherever the body lies and whenever the run ends."""

import math

import pytest
from scipy.special import kv

from program import run, summary

CHANNEL = """units = "SI"
domain.size = [3, 1]
domain.cells = [96, 32]
domain.bottom = "wall"
domain.top = "wall"
domain.right = "pressure"
fluid = { density = 1, viscosity = 0.5 }
force.hold = { type = "rigid", on = "body" }
diagnostic.load = { type = "fluid_force", on = "body" }
"""
PUSHED = 'domain.left = "pressure"\ndomain.left_pressure = 40\ntime.end = 0.5\n'


def results_of(tmp_path, text, *settings, out="out"):
    (tmp_path / "config.toml").write_text(text)
    return run(tmp_path / "config.toml", tmp_path / out, *settings)


def codes(folder):
    return [warning["code"] for warning in summary(folder)["warnings"]]


@pytest.mark.parametrize("kernel", ["composite_spline", "peskin4", "peskin6"])
@pytest.mark.parametrize(
    "body",
    [
        '{ type = "parametric_curve", position = ["1.3 + 0.2 * s", "1 * s"] }',
        '{ type = "rectangle", centre = [1.5, 0.5], size = [0.4, 1] }',
    ],
)
def test_a_plug_bears_the_whole_pressure(tmp_path, kernel, body):
    text = f"{CHANNEL}{PUSHED}structure.body = {body}"
    found = results_of(tmp_path, text, f"coupling.type={kernel}")
    assert found["load.drag"] == pytest.approx(40, rel=0.01)


def test_the_load_on_a_block_at_an_inlet_does_not_grow_as_the_step_shrinks(tmp_path):
    text = f"""{CHANNEL}
        domain.left = "velocity"
        domain.left_velocity = ["max(0, 16 * (y - 0.5) * (1 - y))", 0]
        time.end = 1
        structure.body = {{ type = "rectangle", centre = [0.5, 0.25], size = [1, 0.5] }}"""
    long, short = (
        results_of(tmp_path, text, f"time.step={step}", out=str(step))["load.drag"]
        for step in (0.002, 0.0005)
    )
    assert short == pytest.approx(long, rel=0.1)  # docs/gauges.md gives this limit
    assert abs(long) < 8  # the shear on its top is 4 N, and a pressure behind it pushes back


@pytest.mark.parametrize("kernel", ["composite_spline", "peskin3", "peskin4", "peskin6"])
@pytest.mark.parametrize("height", [0.35, 0.39])
def test_the_lift_of_a_block_on_an_edge_ignores_the_pressure_within(tmp_path, kernel, height):
    """Stokes flow is alike fore and aft, so the block bears the pressure at its middle."""
    place = f"centre = [1.5, {height / 2}], size = [0.4, {height}]"
    text = f"""{CHANNEL}
        domain.left = "velocity"
        domain.left_velocity = ["0.01 * tanh(t / 0.06)", 0]
        time = {{ type = "bdf2", end = 1 }}
        structure.body = {{ type = "rectangle", {place} }}
        diagnostic.above = {{ type = "probes", at = [[1.5, 0.8]] }}"""
    edges = ["domain.bottom=mirror", "domain.top=mirror"]
    found = results_of(tmp_path, text, f"coupling.type={kernel}", *edges)
    assert found["load.lift"] == pytest.approx(
        -0.4 * found["above.p_1"], abs=0.02 * found["load.drag"]
    )


@pytest.mark.parametrize("stepper", ["midpoint", "bdf2"])
@pytest.mark.parametrize("end", [0.500001, 0.5001, 0.503])
def test_an_end_just_after_an_output_leaves_the_load_alone(tmp_path, stepper, end):
    post = '{ type = "ellipse", centre = [1.5, 0.4], semi_axes = [0.2, 0.15] }'
    text = f"{CHANNEL}{PUSHED}output.every = 0.01\nstructure.body = {post}"
    even = results_of(tmp_path, text, f"time.type={stepper}", out="even")
    odd = results_of(tmp_path, text, f"time.type={stepper}", f"time.end={end}")
    assert odd["load.drag"] == pytest.approx(even["load.drag"], rel=0.01)


def test_an_end_a_few_steps_after_an_output_is_reached_in_a_few_steps(tmp_path):
    post = '{ type = "ellipse", centre = [1.5, 0.4], semi_axes = [0.2, 0.15] }'
    text = f"{CHANNEL}{PUSHED}output.every = 0.1\nstructure.body = {post}"
    even = results_of(tmp_path, text, out="even")
    steps = summary(tmp_path / "even")["steps"]
    odd = results_of(tmp_path, text, f"time.end={0.5 + 2.5 * 0.5 / steps}")
    assert summary(tmp_path / "out")["steps"] - steps <= 4
    assert odd["load.drag"] == pytest.approx(even["load.drag"], rel=0.01)


SHAKEN = """units = "SI"
domain = { size = [3, 3], cells = [96, 96] }
fluid = { density = 1, viscosity = 0.08 }
time = { end = 4 }
structure.rod = { type = "ellipse", centre = [1.5, 1.5], semi_axes = [0.5, 0.5] }
diagnostic.load = { type = "fluid_force", on = "rod" }
diagnostic.late = { type = "statistics", series = ["load.torque"] }
[force.drive]
type = "rigid_body"
on = "rod"
"""


def test_a_twisting_cylinder_has_the_torque_of_stokes(tmp_path):
    motion = 'displacement = [0, 0]\nangle = "0.02 * (1 - cos(2 * pi * t))"'
    radius, viscosity, rate = 0.5, 0.08, 2 * math.pi
    ka = radius * (1j * rate / viscosity) ** 0.5
    exact = 2 * math.pi * viscosity * radius**2 * 0.02 * rate * abs(ka * kv(2, ka) / kv(1, ka))
    found = results_of(tmp_path, SHAKEN + motion)["late.torque_amplitude"]
    assert found == pytest.approx(exact, rel=0.03)
    assert codes(tmp_path / "out") == []


def test_a_layer_that_is_thinner_than_a_cell_warns(tmp_path):
    motion = 'displacement = ["0.002 * (1 - cos(2 * pi * t))", 0]\nangle = 0'
    results_of(tmp_path, SHAKEN + motion, "fluid.viscosity=1e-4", "time.end=2")
    assert "thin_layer" in codes(tmp_path / "out")


def test_a_flow_that_is_forced_through_a_wall_warns(tmp_path):
    text = f"""{CHANNEL}
        domain.left = "velocity"
        domain.left_velocity = [1, 0]
        time.end = 0.1
        structure.body = {{ type = "parametric_curve", position = [1.5, "1 * s"] }}"""
    results_of(tmp_path, text)
    assert "through_wall" in codes(tmp_path / "out")


def test_a_rigid_body_that_sinks_into_another_warns(tmp_path):
    text = f"""{CHANNEL}
        domain.left = "pressure"
        time = {{ type = "bdf2", end = 0.4 }}
        structure.body = {{ type = "parametric_curve", position = ["1 + s", 0.4] }}
        structure.ball = {{ type = "ellipse", centre = [1.5, 0.7], semi_axes = [0.15, 0.15] }}
        force.fall = {{ type = "rigid_body", on = "ball", density = 5000, gravity = [0, -3] }}"""
    results_of(tmp_path, text)
    assert "crossing" in codes(tmp_path / "out")


def test_a_mass_that_lags_warns_in_a_short_run(tmp_path):
    text = """units = "SI"
        domain = { size = [1, 1], cells = [32, 32], bottom = "wall", top = "wall" }
        fluid = { density = 1, viscosity = 0.03 }
        time = { type = "bdf2", end = 0.5 }
        output = { every = 0.02 }
        structure.bar = { type = "rectangle", size = [0.5, 0.2], centre = [0.5, 0.5] }
        force.flesh = { type = "neo_hookean", on = "bar", shear_modulus = 2000 }
        force.clamp = { type = "rigid", on = "bar.left" }
        force.weight = { type = "mass", on = "bar", density = 80, gravity = [0, -1] }"""
    results_of(tmp_path, text)
    assert summary(tmp_path / "out")["steps"] < 300
    assert "mass_lags" in codes(tmp_path / "out")


def test_a_pulse_between_two_samples_counts_in_the_mean(tmp_path):
    text = """units = "SI"
        domain = { size = [1, 1], cells = [8, 8], bottom = "wall", top = "wall" }
        fluid = { density = 1, viscosity = 3 }
        time = { end = 4 }
        source.push = { type = "body_force", force = ["exp(-((t - 3.03) / 0.03)^2)", 0] }
        diagnostic.middle = { type = "probes", at = [[0.5, 0.5]] }
        diagnostic.late = { type = "statistics", series = ["middle.u_1"] }"""
    coarse = results_of(tmp_path, text, "output.every=0.1", out="coarse")
    fine = results_of(tmp_path, text, "output.every=0.004", out="fine")
    assert coarse["late.u_1_mean"] == pytest.approx(fine["late.u_1_mean"], rel=0.01)
    assert "few_samples" not in codes(tmp_path / "coarse")


def test_a_reservoir_between_walls_favours_neither(tmp_path):
    text = """units = "SI"
        domain = { size = [2, 1], cells = [32, 16], bottom = "wall", top = "wall" }
        fluid = { density = 1, viscosity = 1 }
        time = { end = 0.2 }
        source.tap = { type = "reservoir", at = [1, 0.5], pressure = 1, resistance = 1 }
        diagnostic.flow = { type = "probes", at = [[0.7, 0.25], [0.7, 0.75]] }"""
    found = results_of(tmp_path, text)
    assert found["flow.v_2"] > 0
    assert found["flow.v_1"] == pytest.approx(-found["flow.v_2"], rel=1e-8)
