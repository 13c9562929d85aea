"""Velocity and pressure edges, and loads on them."""

import math
from pathlib import Path

import numpy as np
import pytest

from plugins.box import measure
from program import CONFIGS, chyle, overrides, results, run, series, summary

CHANNEL = Path(__file__).with_name("channel.toml")
STEPPERS = ["midpoint", "euler", "bdf2"]
DRIVEN = ["domain.left=pressure", "domain.left_velocity=false"]
FRICTIONLESS = ["domain.bottom=mirror", "domain.top=mirror"]


def loaded(resistance, compliance, distal):
    keys = {"resistance": resistance, "compliance": compliance, "distal_resistance": distal}
    return [f"domain.right_{key}={value}" for key, value in keys.items()]


def source(name, **keys):
    return [f"source.{name}.{key}={value}" for key, value in keys.items()]


def columns(folder):
    return {name: np.array(values) for name, values in series(folder, "probes").items()}


@pytest.mark.parametrize(
    "flow, stepper", [("kovasznay", "euler"), *(("pulsatile_channel", s) for s in STEPPERS[::2])]
)
def test_a_known_flow_is_of_second_order_and_the_same_along_x_and_y(flow, stepper, tmp_path):
    def errors(name):
        config = CONFIGS / "verification" / f"{name}.toml"
        settings = ["output.fields=false", f"time.type={stepper}"]
        found = [
            run(config, tmp_path / f"{name}{n}", f"cells={n}", *settings) for n in (16, 32, 64)
        ]
        return np.array([[one["error.rms"], one["error.largest"]] for one in found])

    along_x = errors(flow)
    assert np.log2(along_x[:-1] / along_x[1:]).min() > 1.8
    assert errors(f"{flow}_upright") == pytest.approx(along_x, rel=1e-6)


@pytest.mark.parametrize("stepper", STEPPERS)
def test_an_inflow_has_poiseuilles_pressure_above_that_of_its_outlet(stepper, tmp_path):
    outlet = ["domain.right_pressure=7", "domain.right_resistance=10"]
    found = run(CHANNEL, tmp_path, f"time.type={stepper}", *outlet)
    assert found["probes.p_3"] == pytest.approx(7 + 10 * 0.5, rel=1e-9)
    assert found["probes.p_2"] - found["probes.p_3"] == pytest.approx(6, rel=0.01)
    assert found["probes.p_1"] - found["probes.p_3"] == pytest.approx(12, rel=0.01)


@pytest.mark.parametrize("stepper", ["midpoint", "bdf2"])
def test_a_windkessel_follows_its_equation_to_second_order(stepper, tmp_path):
    """A plug of inertance 8 kg/m^4 is driven by sin(5 t), into R = 3, C = 0.02 and R = 10."""
    impedance = 5j * 8 + 3 + 10 / (1 + 5j * 10 * 0.02)
    errors = []
    for step in (0.02, 0.01):
        timing = [f"time.type={stepper}", f"time.step={step}", "time.end=12", "output.every=0.1"]
        drive = [*DRIVEN, *FRICTIONLESS, "domain.left_pressure=sin(5*t)", "domain.cells=[8, 8]"]
        run(CHANNEL, tmp_path / str(step), *timing, *drive, *loaded(3, 0.02, 10))
        got = columns(tmp_path / str(step))
        flow = (np.exp(5j * got["time"]) / impedance).imag
        errors.append(np.abs(0.5 * got["u_2"] - flow)[-20:].max() * abs(impedance))
    assert errors[1] < 2e-3
    assert math.log2(errors[0] / errors[1]) > 1.8


def test_a_windkessel_drains_from_its_first_pressure_to_the_given_one(tmp_path):
    shut = ["domain.left_velocity=[0, 0]", "domain.right_pressure=1", "time.type=bdf2"]
    found = run(CHANNEL, tmp_path, *shut, *loaded(3, 0.2, 10), "domain.right_initial_pressure=5")
    assert found["probes.p_2"] == pytest.approx(1 + 4 / math.e, rel=1e-4)


@pytest.mark.parametrize("stepper", STEPPERS)
@pytest.mark.parametrize("precision", ["single", "double"])
@pytest.mark.parametrize("load", [(1e5, 0, 0), (0, 1e-12, 1e5), (0, 1e-7, 1e15), (1e15, 1, 1)])
def test_a_stiff_load_settles_within_steps(load, precision, stepper, tmp_path):
    settings = [f"time.type={stepper}", f"fluid.precision={precision}", "time.end=0.4"]
    run(
        CHANNEL,
        tmp_path,
        *DRIVEN,
        *FRICTIONLESS,
        "domain.left_pressure=100",
        *loaded(*load),
        *settings,
    )
    got = columns(tmp_path)
    assert got["p_3"][-10:] == pytest.approx(100, rel=1e-3)
    assert 0.5 * got["u_2"][-10:] == pytest.approx(100 / (load[0] + load[2]), abs=1e-6)


@pytest.mark.parametrize("stepper", STEPPERS)
@pytest.mark.parametrize("axis", [0, 1])
def test_a_force_and_a_drag_act_up_to_a_pressure_edge(axis, stepper, tmp_path):
    """Darcy's law, with a drag that only the implicit stepper can take in stiff form."""
    ends, sides = [["left", "right"], ["bottom", "top"]][:: 1 - 2 * axis]
    edges = [f"domain.{end}=pressure" for end in ends] + [f"domain.{s}=mirror" for s in sides]
    damping = 1e4 if stepper == "bdf2" else 100
    push = source("push", type="body_force", force=[3 * (1 - axis), 3 * axis])
    drag = source("drag", type="brinkman", damping=damping)
    settings = [
        f"time.type={stepper}",
        "domain.left_velocity=false",
        f"domain.{ends[0]}_pressure=4",
        *(["time.iteration_tolerance=1e-6"] if stepper == "bdf2" else []),
    ]
    found = run(CHANNEL, tmp_path, *edges, *push, *drag, *settings)
    speed = (3 + 4 / (2 - axis)) / damping
    assert found[f"probes.{'uv'[axis]}_3"] == pytest.approx(speed, rel=1e-4)
    assert found["probes.p_2"] == pytest.approx(2, rel=1e-4)


def test_a_reservoir_drains_through_a_pressure_edge_and_reads_its_scale(tmp_path):
    pipette = source("pipette", type="reservoir", at=[0.5, 0.5], pressure=1007, resistance=1e6)
    shut = ["domain.left_velocity=[0, 0]", "domain.right_pressure=7", *FRICTIONLESS]
    found = run(CHANNEL, tmp_path, *pipette, *shut, "time.type=euler")
    assert 0.5 * found["probes.u_3"] == pytest.approx(1e-3, rel=1e-3)


BUSY = [
    'domain.left_velocity=["6 * y * (1 - y) * sin(3*t)", "(y - 0.5) * t"]',
    *loaded(3, 0.02, 10),
    *(f"structure.wall.{key}" for key in ("type=parametric_curve", 'position=["2 * s", 0.5]')),
    *(f"structure.flap.{key}" for key in ("type=parametric_curve", 'position=[1.5, "1 * s"]')),
    *(f"force.hold.{key}" for key in ("type=tether", 'on=["wall", "flap"]', "stiffness=300")),
    "time.end=0.4",
]


@pytest.mark.parametrize("stepper", STEPPERS)
@pytest.mark.parametrize("step", [0.005, "auto"])
def test_a_run_with_open_edges_resumes_bit_for_bit(step, stepper, tmp_path):
    settings = [*BUSY, f"time.type={stepper}", f"time.step={step}"]
    whole = run(CHANNEL, tmp_path / "whole", *settings)
    run(CHANNEL, tmp_path / "halves", *settings, "time.end=0.2")
    chyle("resume", tmp_path / "halves", "--set", "time.end=0.4")
    assert results(tmp_path / "halves") == whole
    assert series(tmp_path / "halves", "probes") == series(tmp_path / "whole", "probes")


def test_structures_that_end_on_the_edges_move_alike_in_every_way_of_solving(tmp_path):
    settings = [*BUSY, "time.step=0.002"]
    usual = run(CHANNEL, tmp_path / "usual", *settings)
    assert abs(usual["probes.u_2"]) > 0.01
    for other, tolerance in {
        "domain.mirror=true": 1e-8,
        "fluid.type=sparse_projection": 1e-8,
        "fluid.tuned=false": 1e-8,
        "fluid.precision=single": 1e-3,
        "time.type=bdf2": 0.02,
    }.items():
        found = run(CHANNEL, tmp_path / other, *settings, other)
        assert found == pytest.approx(usual, rel=tolerance, abs=tolerance), other


@pytest.mark.parametrize("stepper", ["midpoint", "bdf2"])
@pytest.mark.parametrize("viscosity", [2e-3, 3e-4])
def test_a_vortex_leaves_through_a_pressure_edge_and_nothing_stays(stepper, viscosity, tmp_path):
    settings = [f"time.type={stepper}", f"fluid.viscosity={viscosity}"]
    found = run(CHANNEL.with_name("vortex.toml"), tmp_path, *settings)
    assert min(series(tmp_path, "outlet")["u_1"]) < -0.5, "the flow turns back"
    # Without its limit on advection, bdf2 grew false eddies of 12 m/s.
    assert max(series(tmp_path, "left_over")["largest"]) < 4
    assert found["left_over.rms"] < 0.01


def test_vortices_that_are_drawn_back_in_gain_no_energy_from_the_edge(tmp_path):
    run(CHANNEL.with_name("sloshing.toml"), tmp_path)
    # With no plate and no friction, the stream would swing by 1 m/s, and have 1 J.
    assert 1 < max(series(tmp_path, "energy")["kinetic"]) < 3.5


@pytest.mark.parametrize("profile", ["1", "y < 0.3 ? 1 / 0.3 : 0"])
def test_flows_that_balance_are_taken_whatever_their_profiles(profile, tmp_path):
    outlet = ["domain.right=velocity", f'domain.right_velocity=["{profile}", 0]']
    assert run(CHANNEL, tmp_path, *outlet)["probes.u_2"] == pytest.approx(1.5, rel=0.1)


@pytest.mark.parametrize(
    "settings, words",
    [
        (["domain.right=wall"], "0.5 m^3/s enters at the left"),
        (
            ["domain.right=velocity", "domain.right_velocity=[0.99, 0]", "domain.mirror=true"],
            "0.5 m^3/s enters at the left, 0.495 m^3/s leaves at the right",
        ),
        (
            ["domain.right=velocity", 'domain.right_velocity=["t < 1 ? 1 : 2", 0]'],
            "1 m^3/s leaves at the right",
        ),
        (["domain.right=periodic"], "is a velocity edge, so domain.right cannot be periodic"),
        (["domain.left_velocity=false"], "domain.left_velocity is missing"),
        (["domain.left_pressure=1"], 'left_pressure needs domain.left = "pressure"'),
        (["domain.top_velocity=[1, 0]"], 'top_velocity needs domain.top = "velocity"'),
        (["domain.right_compliance=1"], "Give both, or neither"),
        (["domain.right_initial_pressure=1"], "needs domain.right_compliance"),
        (["domain.right_resistance=-1"], "right_resistance"),
        (["domain.right_pressure=sqrt(1 - t)"], "right_pressure is not finite at t = 1."),
        (['domain.left_velocity=["sqrt(0.5 - y)", 0]'], "left_velocity is not finite near"),
        (['domain.left_velocity=["1 * y", 0]', "domain.mirror=true"], "is not symmetric"),
    ],
)
def test_edges_that_cannot_be_are_refused(settings, words):
    assert words in chyle("check", CHANNEL, *overrides(settings), status=2).stderr


def test_flows_that_part_only_for_a_moment_end_the_run_with_the_amounts(tmp_path):
    blip = ["domain.right=velocity", 'domain.right_velocity=["abs(t - 0.02) < 0.001 ? 2 : 1", 0]']
    done = chyle("run", CHANNEL, "--out", tmp_path, *overrides(blip), status=1)
    assert "at t = 0.02 s, 0.5 m^3/s enters at the left, 1 m^3/s leaves" in done.stderr


def test_a_mirror_changes_nothing_where_the_bottom_and_top_are_open(tmp_path):
    jet = '["0.3 * tanh(20 * t) * exp(-((y - 0.5) / 0.13)^2)", 0]'
    settings = ["domain.left=velocity", f"domain.left_velocity={jet}", "domain.right=wall"]
    settings += ["domain.bottom=pressure", "domain.top=pressure", "domain.cells=[64, 32]"]
    settings += ["fluid.viscosity=0.01", "time.step=0.02", "time.end=3"]
    probe = {"diagnostic.p": "probes, at = [0.6, 0.06]"}
    whole = measure(tmp_path / "whole", probe, *settings)
    half = measure(tmp_path / "half", probe, *settings, "domain.mirror=true")
    assert half["p.v_1"] == pytest.approx(whole["p.v_1"], rel=1e-8)


@pytest.mark.parametrize("every", [1, 2, 10])
def test_a_step_that_leaves_a_sudden_start_undamped_is_warned_of(tmp_path, every):
    def codes(name, *more):
        channel = ["domain.left=pressure", "domain.right=pressure", "domain.left_pressure=1"]
        channel += ["domain.bottom=wall", "domain.top=wall", "fluid.viscosity=1e3"]
        timing = ["time.step=1", "time.end=10", f"output.every={every}"]
        measure(tmp_path / name, {}, *channel, *timing, *more)
        return [warning["code"] for warning in summary(tmp_path / name / "run")["warnings"]]

    assert codes("midpoint") == ["swing"]
    assert codes("euler", "time.type=euler") == codes("auto", "time.step=auto") == []
