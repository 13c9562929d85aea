"""Gauges on a user's own walls, in flows with known answers."""

import math

import pytest
from plugins.box import measure, refusal
from pytest import approx

from program import series, summary

STEADY = [
    "domain.cells=[32, 64]",
    "fluid.density=0.04",
    "time.type=bdf2",
    "time.step=0.25 s",
    "time.end=5 s",
]
WALLS = ["domain.top=wall", "domain.bottom=wall", "fluid.type=sparse_projection"]
PUSH = {"source.push": "body_force, force = [1, 0]"}
CHANNEL = {
    **PUSH,
    "structure.floor": 'parametric_curve, position = ["2 * s", 0.19], closed = true',
    "structure.roof": 'parametric_curve, position = ["2 * s", 0.81], closed = true',
    "force.hold": 'tether, on = ["floor", "roof"], stiffness = 1e4',
}


def test_any_line_across_a_channel_has_the_same_flow(tmp_path):
    lines = "[[0.3, 0], [0.3, 1], [1.01, 1], [0.13, 0]]"
    tables = {
        **PUSH,
        "source.stir": 'body_force, force = ["y * sin(pi * x)", 0]',
        "diagnostic.q": f"flow_rate, across = {lines}",
        "diagnostic.mean": "mean_velocity",
    }
    found = measure(tmp_path, tables, *WALLS, "time.end=0.1 s")
    flow = 0.5 * found["mean.u"]
    assert [found["q.flow_1"], found["q.flow_2"]] == approx([flow, flow], rel=1e-9)


@pytest.mark.parametrize("mirror", ["true", "false"])
def test_lines_round_a_region_add_up_to_nothing(tmp_path, mirror):
    corners = [[0.61, 0.13], [1.37, 0.22], [1.2, 0.93], [0.7, 0.8]]
    lines = [end for n in range(4) for end in (corners[n], corners[(n + 1) % 4])]
    tables = {
        "source.stir": 'body_force, force = ["cos(2 * pi * y) * sin(pi * x) + 1", 0]',
        "diagnostic.q": f"flow_rate, across = {lines}",
    }
    found = measure(tmp_path, tables, "time.end=0.1 s", f"domain.mirror={mirror}")
    bottom, right, top, left = (found[f"q.flow_{n}"] for n in range(1, 5))
    assert left > 1e-3 and left + bottom == approx(right + top, rel=1e-9)


def test_gaps_and_flows_follow_points_of_any_structure(tmp_path):
    ends = '[["floor", 1, 0], ["roof", 1, 1], "floor.start", [0, 0.5]]'
    tables = {
        **CHANNEL,
        "diagnostic.gap": f"gap, across = {ends}",
        "diagnostic.q": f'flow_rate, across = {ends}, unit = "mL/s"',
        "diagnostic.meters": 'flow_meters, across = ["floor.start", "roof.start"], period = 1',
    }
    found = measure(tmp_path, tables, *STEADY)
    assert [found["gap.gap_1"], found["gap.gap_2"]] == approx([0.62, 0.31], rel=1e-3)
    assert found["q.flow_1"] == approx(1e6 * 0.5 * 0.62**3 / 1.2, rel=0.1)
    assert found["q.flow_2"] == approx(found["q.flow_1"] / 2, rel=0.01)
    assert found["meters.cmfr"] == approx(3.6e6 * found["q.flow_1"], rel=1e-3)


def test_each_side_of_a_thin_wall_has_poiseuilles_shear(tmp_path):
    tables = {**CHANNEL, "diagnostic.wall": 'wall_stress, on = "floor", at = [1, 0.19], from = 3'}
    found = measure(tmp_path, tables, *STEADY)
    assert [found["wall.left_shear_1"], found["wall.right_shear_1"]] == approx([0.31, 0.19], 0.02)
    assert found["wall.left_time_mean_shear"] == approx(found["wall.left_shear"], rel=1e-3)
    assert found["wall.left_measured"] == approx(100)


@pytest.mark.parametrize("edge", ["bottom", "top"])
@pytest.mark.parametrize("mirror", ["true", "false"])
def test_the_boxs_wall_has_poiseuilles_shear(tmp_path, edge, mirror):
    tables = {
        **PUSH,
        "diagnostic.wall": f'wall_stress, edge = "{edge}", at = [1, {int(edge == "top")}]',
    }
    found = measure(tmp_path, tables, *STEADY, *WALLS, f"domain.mirror={mirror}")
    assert [found["wall.shear"], found["wall.shear_1"]] == approx([0.5, 0.5], rel=1e-4)


def test_a_taut_ring_has_laplaces_jump_and_no_shear(tmp_path):
    tables = {
        "structure.ring": "ellipse, centre = [1, 0.5], semi_axes = [0.3, 0.3]",
        "force.taut": 'tension, on = "ring", stiffness = 0.6, rest_fraction = 0',
        "diagnostic.wall": 'wall_stress, on = "ring"',
        "diagnostic.jump": 'pressure_drop, upstream = "ring.centre", downstream = [[0, 0], [0, 1]]',
    }
    # The default kernel leaks, and the shear of that flow is 1% of the jump.
    settings = ["domain.cells=[96, 48]", "time.end=0.01 s", "coupling.type=composite_spline"]
    found = measure(tmp_path, tables, *settings)
    jump = 0.6 / 0.5 / 0.3
    assert found["wall.left_pressure"] - found["wall.right_pressure"] == approx(jump, rel=0.02)
    assert found["jump.drop"] == approx(jump, rel=0.005)
    assert found["wall.right_peak_shear"] < 1e-3 * jump


def test_the_pressure_on_a_solid_is_the_fluids(tmp_path):
    tables = {
        "structure.disc": "ellipse, centre = [1, 0.5], semi_axes = [0.2, 0.2]",
        "force.hold": 'rigid, on = "disc"',
        "source.inside": 'body_force, force = [0, "(x - 1)^2 + (y - 0.5)^2 < 0.01 ? 50 : 0"]',
        "source.weight": "body_force, force = [0, -10]",
        "diagnostic.p": 'pressure_drop, upstream = ["disc", 1, 0], downstream = [1, 0.7]',
    }
    # The fluid inside churns. It is read once its layer on the wall is thicker than a cell.
    found = measure(tmp_path, tables, *WALLS[:2], "domain.cells=[192, 96]", "time.end=0.1 s")
    assert found["p.drop"] == approx(4, rel=0.01)


def test_a_wall_with_no_room_beside_it_has_no_reading(tmp_path):
    tables = {
        **CHANNEL,
        "structure.roof": 'parametric_curve, position = ["2 * s", 0.23], closed = true',
        "diagnostic.wall": 'wall_stress, on = "floor"',
    }
    found = measure(tmp_path, tables, *STEADY, "time.end=1 s")
    assert found["wall.left_shear"] is None and found["wall.left_measured"] == 0
    assert found["wall.right_shear"] > 0


def test_a_shaken_cylinder_feels_its_added_mass_alone(tmp_path):
    target = '["x + 0.002 * (1 - cos(2 * pi * t))", "y"]'
    tables = {
        "structure.disc": "ellipse, centre = [1, 1], semi_axes = [0.2, 0.2]",
        "force.lead": f'moving_tether, on = "disc", stiffness = 1e6, target = {target}',
        "diagnostic.disc": 'fluid_force, on = "disc", speed = 2, length = 0.4',
    }
    settings = ["domain.size=[2, 2]", "domain.cells=[128, 128]", "fluid.viscosity=1e-4"]
    timing = ["time.type=bdf2", "time.step=0.01 s", "time.end=0.5 s", "domain.mirror=true"]
    found = measure(tmp_path, tables, *settings, *timing)
    # The kernel thickens it by about a cell. The fluid inside would more than double the force.
    added = 4 * 0.5 * math.pi * 0.2**2 * 0.002 * (2 * math.pi) ** 2
    assert 1 < found["disc.drag"] / added < 1.5
    assert found["disc.drag_coefficient"] == approx(found["disc.drag"] / (4 * 4 / 2 * 0.4 * 0.5))


def test_the_fluid_in_a_hole_counts_once(tmp_path):
    target = '["x + 0.002 * (1 - cos(2 * pi * t))", "y"]'
    tables = {
        "structure.rim": "ellipse, centre = [1, 0.5], semi_axes = [0.3, 0.3]",
        "structure.hole": "ellipse, centre = [1, 0.5], semi_axes = [0.2, 0.2]",
        "force.lead": f'moving_tether, on = ["rim", "hole"], stiffness = 1e6, target = {target}',
        "diagnostic.rim": 'fluid_force, on = "rim"',
        "diagnostic.ring": 'fluid_force, on = ["rim", "hole"]',
    }
    timing = ["time.type=bdf2", "time.step=0.01 s", "time.end=0.5 s"]
    found = measure(tmp_path, tables, "domain.cells=[128, 64]", "fluid.viscosity=1e-4", *timing)
    hole = 4 * 0.5 * math.pi * 0.2**2 * 0.002 * (2 * math.pi) ** 2  # its mass times acceleration
    assert found["ring.drag"] == approx(found["rim.drag"], abs=hole / 4)


def test_a_pressure_tap_follows_a_body_that_moves(tmp_path):
    tables = {
        "structure.disc": "ellipse, centre = [0.6, 0.5], semi_axes = [0.2, 0.2]",
        "force.body": 'rigid_body, on = "disc"',
        "source.start": "initial_velocity, velocity = [1, 0]",
        "source.wave": 'body_force, force = ["pi * cos(pi * (x - t))", 0]',
        "diagnostic.p": 'pressure_drop, upstream = ["disc", 0.4, 0.5], '
        'downstream = ["disc", 0.8, 0.5]',
    }
    found = measure(tmp_path, tables, "domain.cells=[128, 64]", "time.step=0.005", "time.end=0.5")
    exact = math.sin(0.4 * math.pi) - math.sin(0.8 * math.pi)
    assert found["p.drop"] == approx(exact, rel=0.05)


def test_a_pressure_tap_does_not_read_through_another_wall(tmp_path):
    tables = {
        "structure.disc": "ellipse, centre = [1, 0.3], semi_axes = [0.15, 0.15]",
        "structure.other": "ellipse, centre = [1, 0.65], semi_axes = [0.15, 0.15]",
        "force.hold": 'rigid, on = ["disc", "other"]',
    }
    fine = "domain.cells=[128, 64]"
    drop = {"diagnostic.p": "pressure_drop, upstream = [1, 0.45], downstream = [0.2, 0.5]"}
    assert "six cells of open fluid" in refusal(tmp_path, tables | drop, "--set", fine)
    found = measure(
        tmp_path, tables | {"diagnostic.p": "probes, at = [[1, 0.45], [0.85, 0.3]]"}, fine
    )
    assert found["p.p_1"] is None and found["p.p_2"] == 0


def test_the_mean_velocity_is_exact_for_a_linear_flow_through_open_edges(tmp_path):
    edges = [f"domain.{side}=velocity" for side in ("left", "right", "bottom", "top")]
    edges += [f'domain.{side}_velocity=["x", "-y"]' for side in ("left", "right", "bottom", "top")]
    tables = {
        "source.start": 'initial_velocity, velocity = ["x", "-y"]',
        "diagnostic.mean": "mean_velocity",
    }
    found = measure(tmp_path, tables, *edges)
    assert (found["mean.u"], found["mean.v"]) == approx((1, -0.5), rel=1e-6)


def test_valve_and_chamber_gauges_take_ones_own_walls(tmp_path):
    squeeze = '["x", "0.5 + (y - 0.5) * (1 + 0.3 * sin(pi * t)^2 * cos(pi * x))"]'
    throat = '[["floor", 1, 0], ["roof", 1, 1]]'
    tables = {
        **CHANNEL,
        "force.hold": f'moving_tether, on = ["floor", "roof"], stiffness = 1e6, target = {squeeze}',
        "diagnostic.chamber": f"diameter_gauges, across = {throat}, period = 1",
        "diagnostic.valve": f"valve_gauges, tips = {throat}, closed_below = 0.5, period = 1, "
        'upstream = [[0.5, 0.2], [0.5, 0.8]], downstream = ["floor.start", "roof.start"]',
    }
    found = measure(tmp_path, tables, *STEADY, "time.step=auto", "time.end=1 s")
    assert found["chamber.edd"] + found["chamber.esd"] == approx([620, 434], rel=0.005)
    assert found["valve.narrowest_gap"] == approx([434], rel=0.005)
    words = summary(tmp_path / "run")["results"]["valve"]["failure_mode"]["text"]
    assert words == "competent: the valve opens and closes"
    assert max(series(tmp_path / "run", "valve")["flow_1"]) > 0


@pytest.mark.parametrize(
    "table, words",
    [
        ('gap, across = "floor.start"', "needs two ends for each line, but has 1"),
        ('gap, across = ["floor", "roof"]', 'nearest to a place, write ["floor", x, y]'),
        ('gap, across = ["floor.stat", "roof.start"]', "Did you mean 'floor.start'?"),
        ('gap, across = [["floor", 1], [1, 1]]', "[x, y] or [name, x, y] for each point"),
        ("flow_rate, across = [[1, 0], [1, 2]]", "outside the domain"),
        ("flow_rate, across = [[1, 0], [1, 0]]", "whose ends are the same"),
        ('pressure_drop, upstream = "floor.start", downstream = [1, 0.5]', "on a thin wall"),
        ('fluid_force, on = "floor", speed = 1', "both `speed` and `length`"),
        ("wall_stress", "or `edge` is needed"),
        ('wall_stress, edge = "left"', "domain.left is not one"),
        ('wall_stress, on = "floor.start"', "has no curve"),
        ('wall_stress, on = "floor", at = [1, 0.5]', "which is not on the wall"),
    ],
)
def test_what_cannot_be_measured_is_refused(tmp_path, table, words):
    flags = [f"--set={wall}" for wall in WALLS]
    assert words in refusal(tmp_path, {**CHANNEL, "diagnostic.gauge": table}, *flags)
