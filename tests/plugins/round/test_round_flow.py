"""Round geometry, and the walls of revolution."""

import math

import pytest
from plugins.box import measure, refusal
from pytest import approx

from program import CONFIGS, chyle, overrides, run, summary

SPHERE = CONFIGS / "verification" / "pressurised_sphere.toml"
PIPE = CONFIGS / "verification" / "pipe.toml"
ROUND = ["domain.axisymmetric=true", "domain.depth=false"]
TUBE = {
    "structure.lower": 'parametric_curve, position = ["2 * s", 0.3], closed = true',
    "structure.upper": 'parametric_curve, position = ["2 * s", 0.7], closed = true',
    "force.axial": 'membrane, on = ["lower", "upper"], axial_stiffness = 10',
    "source.feed": 'reservoir, at = [1, 0.5], pressure = "30 * tanh(2 * t)", resistance = 20',
    "diagnostic.tube": 'gap, across = ["lower.start", "upper.start"]',
}
INFLATING = [*ROUND, "time.type=bdf2", "time.step=auto", "time.end=8", "domain.cells=[64, 32]"]
INFLATING += ["coupling.type=composite_spline", "fluid.viscosity=0.01", "fluid.density=0.01"]
BOTH = 'on = ["lower", "upper"]'


def test_a_pressurised_sphere_keeps_its_volume_for_ten_viscous_times(tmp_path):
    found = run(SPHERE, tmp_path, "output.fields=false")
    assert found["jump.drop"] == approx(8, rel=1e-3)
    assert found["drop.volume"] == approx(math.pi / 48, rel=1e-3)
    assert abs(found["drop.change"]) < 0.01  # percent


def test_a_drop_relaxes_alike_in_every_way_of_solving(tmp_path):
    settings = ["structure.drop.semi_axes=[0.3, 0.2]", "time.end=0.1", "time.step=2e-4"]
    settings += ["diagnostic.energy.type=energy", "output.fields=false"]
    usual = run(SPHERE, tmp_path / "usual", *settings)
    for other, tolerance in {
        "fluid.type=sparse_projection": 1e-7,
        "fluid.tuned=false": 1e-8,
        "coupling.tuned=false": 1e-8,
        "fluid.precision=single": 1e-3,
        "time.type=bdf2": 2e-3,
        "time.type=euler": 0.02,
        "coupling.type=peskin4": 0.05,
    }.items():
        found = run(SPHERE, tmp_path / other, *settings, other)
        assert found["energy.kinetic"] == approx(usual["energy.kinetic"], rel=tolerance), other


def test_a_vortex_ring_keeps_its_energy_but_for_viscosity(tmp_path):
    """With flat advection the weighted energy would drift by percents."""
    bump = "exp(-((x - 1)^2 + (y - 0.5)^2) / 0.04)"
    swirl = f'["(1 - (y - 0.5)^2 / 0.04) * {bump}", "(x - 1) * (y - 0.5) / 0.04 * {bump}"]'
    tables = {"source.ring": f"initial_velocity, velocity = {swirl}", "diagnostic.e": "energy"}
    settings = [*ROUND, "domain.cells=[256, 128]", "fluid.viscosity=1e-7", "time.step=0.002"]
    first = measure(tmp_path / "first", tables, *settings, "time.end=0.002")
    later = measure(tmp_path / "later", tables, *settings, "time.end=0.4")
    assert first["e.kinetic"] == approx(4 / 2 * 5 / 8 * (math.pi * 0.02) ** 1.5, rel=0.005)
    assert later["e.kinetic"] == approx(first["e.kinetic"], rel=0.002)


def test_threads_give_one_threads_drop(tmp_path):
    settings = ["cells=256", "structure.drop.semi_axes=[0.4, 0.3]", "time.end=0.004"]
    for threads in (1, 2):
        out = tmp_path / str(threads)
        chyle("run", SPHERE, "--out", out, "--threads", threads, *overrides(settings))
    one, two = (summary(tmp_path / name) for name in "12")
    assert two["threads"] == 2
    jumps = [each["results"]["jump"]["drop"]["value"] for each in (one, two)]
    assert jumps[1] == approx(jumps[0], rel=1e-9)


def test_a_line_counts_the_surface_that_it_sweeps(tmp_path):
    lines = "[[1, 0], [1, 2], [1, 1], [1, 2], [1, 1.5], [1, 2], [0.2, 0], [1.7, 1]]"
    found = run(PIPE, tmp_path, f"diagnostic.outlet.across={lines}")
    whole = found["outlet.flow_1"]
    assert whole == approx(math.pi, rel=0.005)
    assert found["outlet.flow_2"] == approx(whole, rel=1e-9)
    assert found["outlet.flow_3"] == approx(whole * 9 / 16, rel=0.005)
    assert abs(found["outlet.flow_4"]) == approx(whole, rel=1e-9)
    assert found["wall.shear"] == approx(4, rel=1e-9)


def test_an_inflow_and_a_load_count_the_round_flow(tmp_path):
    inflow = ["domain.left=velocity", "domain.left_pressure=false", "domain.right_resistance=3"]
    inflow += [
        'domain.left_velocity=["1 - (y - 1)^2", 0]',
        'diagnostic.p={type="probes", at=[2, 1]}',
    ]
    found = run(PIPE, tmp_path, *inflow)
    assert found["outlet.flow"] == approx(math.pi / 2, rel=1e-9)
    assert found["p.p_1"] == approx(3 * math.pi / 2, rel=1e-6)


@pytest.mark.parametrize(
    "law, diameter",
    [
        (f'tube_law, {BOTH}, pressure = "3000 * (d - 0.4)^2"', 0.5),
        (f'tube_law, {BOTH}, pressure = "100 * (d - 1)", diameter = 1', 0.52),
        (f"membrane, {BOTH}, hoop_stiffness = 30", 0.5),
    ],
)
def test_a_tube_swells_to_where_its_law_holds_the_pressure(tmp_path, law, diameter):
    found = measure(tmp_path, {**TUBE, "force.hoop": law}, *INFLATING)
    assert found["tube.gap"] == approx(diameter, rel=0.002)


def test_a_measured_table_is_a_law_and_a_wall_that_leaves_it_warns(tmp_path):
    tables = {**TUBE, "force.hoop": f'tube_law, {BOTH}, pressure = "wall(d)"'}
    table = tmp_path / "wall.csv"
    for widest, codes in ((600, []), (450, ["beyond_law"])):
        table.write_text(f"diameter (mm),pressure (Pa)\n350,-15\n{widest},{0.3 * (widest - 400)}\n")
        found = measure(tmp_path / str(widest), tables, *INFLATING, f"table.wall.file={table}")
        warnings = summary(tmp_path / str(widest) / "run")["warnings"]
        assert [warning["code"] for warning in warnings] == codes
        assert found["tube.gap"] == approx(0.5, rel=0.03 if codes else 0.002)


@pytest.mark.parametrize(
    "tables, settings, words",
    [
        ({"force.f": f"tension, {BOTH}, stiffness = 1"}, ROUND, '"tension", which is for flat'),
        ({}, ROUND[:1], "domain.depth has no meaning with domain.axisymmetric"),
        ({}, [], "is for round geometry. In flat, use tension"),
        ({"diagnostic.f": 'fluid_force, on = "lower"'}, ROUND, "is only a part of a round body"),
        ({"diagnostic.q": "flow_rate, across = [[1, 0.1], [1, 0.6]]"}, ROUND, "crosses the axis"),
        (
            {"force.h": f'tube_law, {BOTH}, pressure = "sqrt(0.3 - d)"'},
            ROUND,
            "no value at d = 0.4",
        ),
        ({"source.b": "body_force, force = [0, 1]"}, ROUND, "the same on both sides of its axis"),
    ],
)
def test_what_cannot_be_right_is_refused(tmp_path, tables, settings, words):
    assert words in refusal(tmp_path, {**TUBE, **tables}, *overrides(settings))
