"""Each check that is always on fires where it should, and is silent in the nearest healthy case."""

import math
import re

import pytest

from plugins.box import written
from program import chyle, overrides, results, summary

RING = "ellipse, centre = [1, 0.5], semi_axes = [0.25, 0.25]"
TAUT = 'tension, on = "ring", stiffness = 1, rest_fraction = 0'
TIGHT = "coupling.type=composite_spline"


def line(start, end, more=""):
    x, y = (f'"{a} + {b - a} * s"' for a, b in zip(start, end))
    return f"parametric_curve, position = [{x}, {y}]{more}"


def raised(folder, tables, *settings):
    """A run's warnings, as {code: text}."""
    chyle("run", written(folder, tables), "--out", folder / "run", *overrides(settings))
    return {each["code"]: each["text"] for each in summary(folder / "run")["warnings"]}


def foreseen(folder, tables, *settings):
    """The same, from chyle check."""
    printed = chyle("check", written(folder, tables), *overrides(settings)).stderr
    return dict(re.findall(r"^warning \[(\w+)\]: (.*)$", printed, re.M))


def test_sparse_points_are_named_with_a_count_that_does(tmp_path):
    found = foreseen(tmp_path, {"structure.ring": RING + ", points = 8"})
    assert list(found) == ["sparse_points"]
    assert "on ring lie up to 3.1 cells apart" in found["sparse_points"]
    count = re.search(r"about (\d+) points", found["sparse_points"])[1]
    assert not foreseen(tmp_path, {"structure.ring": f"{RING}, points = {count}"})


@pytest.mark.parametrize("count, warns", [(10, True), (60, False)])
def test_points_on_no_curve_are_checked_in_any_order(count, warns, tmp_path):
    rows = (f"{0.1 + 1.8 * (7 * k % count) / count},0.5\n" for k in range(count))
    (tmp_path / "wall.csv").write_text("x,y\n" + "".join(rows))
    found = foreseen(tmp_path, {"structure.wall": 'point_table, file = "wall.csv"'})
    assert ("sparse_points" in found) == warns


def test_a_spring_across_a_wall_is_no_gap_and_no_crossing(tmp_path):
    turns = [2 * math.pi * k / 60 for k in range(60)]
    rows = (f"{1 + math.cos(a) / 4},{0.5 + math.sin(a) / 4}\n" for a in turns)
    (tmp_path / "ring.csv").write_text("x,y\n" + "".join(rows))
    links = [(k, (k + 1) % 60) for k in range(60)] + [(0, 30), (15, 45)]
    (tmp_path / "links.csv").write_text("i,j\n" + "".join(f"{i},{j}\n" for i, j in links))
    table = 'point_table, file = "ring.csv", links = "links.csv"'
    assert not raised(tmp_path, {"structure.ring": table})


def test_a_curve_that_stretches_is_named_when_it_does(tmp_path):
    tables = {
        "structure.dye": line((1, 0.3), (1, 0.7)),
        "source.shear": 'initial_velocity, velocity = ["sin(2*pi*y)", 0]',
    }
    assert not raised(tmp_path / "short", tables, "time.end=0.2", "time.step=0.002")
    found = raised(tmp_path / "long", tables, "time.end=2", "time.step=0.002")
    assert re.match(r"At t = [01]\.\d+ s: dye has stretched", found["stretched"])


@pytest.mark.parametrize(
    "ellipse, code, words",
    [
        ("centre = [100, 50], semi_axes = [20, 30]", "larger_than_box", "are in cm"),
        ("centre = [7, 0.5], semi_axes = [0.2, 0.2]", "outside_box", "round (7, 0.5) m"),
        ("centre = [1, 0.5], semi_axes = [2e-4, 2e-4], points = 40", "smaller_than_cell", "units"),
        ("centre = [1, 0.5], semi_axes = [0.2, 0.49]", "periodic_image", "along y"),
    ],
)
def test_a_misplaced_body_gets_one_warning_before_the_run(ellipse, code, words, tmp_path):
    found = foreseen(tmp_path, {"structure.ring": "ellipse, " + ellipse})
    assert list(found) == [code]
    assert words in found[code]


def test_a_body_may_lie_across_a_periodic_edge_and_a_wall_may_span_the_box(tmp_path):
    tables = {
        "structure.ring": "ellipse, centre = [0, 0.5], semi_axes = [0.2, 0.2]",
        "structure.floor": line((0, 0.05), (2, 0.05)),
        "structure.roof": line((0, 0.95), (2, 0.95), ", closed = true"),
    }
    assert not raised(tmp_path, tables)


@pytest.mark.parametrize("x, crosses", [(1.3, True), (3.3 - 4, True), (1.55, False)])
def test_curves_that_cross_are_found_through_a_periodic_edge_too(x, crosses, tmp_path):
    tables = {"structure.ring": RING, "structure.rod": line((x - 0.2, 0.51), (x + 0.8, 0.53))}
    found = foreseen(tmp_path, tables)
    assert found.get("crossing", "").startswith("ring crosses rod") == crosses


def test_a_curve_that_crosses_itself_is_found(tmp_path):
    eight = 'position = ["1 + 0.4 * cos(2*pi*s)", "0.5 + 0.2 * sin(4*pi*s)"], closed = true'
    found = foreseen(tmp_path, {"structure.eight": "parametric_curve, " + eight})
    assert "eight crosses itself near (1" in found["crossing"].replace("(0.9", "(1")


def test_a_curve_pressed_against_an_edge_is_named_but_one_that_ends_on_it_is_not(tmp_path):
    tables = {
        "structure.rod": line((0.9, 0.4), (1.1, 0.4)),
        "structure.post": line((0.2, 0), (0.2, 0.4)),
        "force.pull": 'moving_tether, on = "rod", stiffness = 100, target = ["x", "y - t"]',
    }
    edges = ["domain.bottom=mirror", "domain.top=mirror", "time.end=1"]
    assert "rod is pressed against the bottom" in raised(tmp_path, tables, *edges)["against_edge"]
    warnings = summary(tmp_path / "run")["warnings"]
    assert [each["place"] for each in warnings if each["code"] == "against_edge"] == ["rod"]


def test_a_ring_that_leaks_is_named_and_the_advice_cures_it(tmp_path):
    tables = {"structure.ring": RING, "force.taut": TAUT}
    settings = ["time.end=10", "time.step=auto", "fluid.viscosity=0.01"]
    assert "ring has lost" in raised(tmp_path / "leaky", tables, *settings)["leak"]
    assert not raised(tmp_path / "tight", tables, *settings, TIGHT)


@pytest.mark.parametrize("mirror", ["true", "false"])
@pytest.mark.parametrize("mouth", [1, 0.2])
def test_what_a_source_puts_inside_or_outside_a_ring_is_no_leak(mouth, mirror, tmp_path):
    tables = {
        "structure.ring": RING,
        "source.tap": f"reservoir, at = [{mouth}, 0.5], pressure = 30, resistance = 1000",
        "diagnostic.ring": 'enclosed_area, of = "ring"',
    }
    assert not raised(tmp_path, tables, "time.end=1", TIGHT, f"domain.mirror={mirror}")
    grown = results(tmp_path / "run")["ring.area"] / (math.pi / 16) - 1
    assert grown == pytest.approx(0.3 if mouth == 1 else 0, abs=0.02)


@pytest.mark.parametrize("cells, narrow", [(3, True), (8, False)])
def test_a_channel_of_a_few_cells_is_named(cells, narrow, tmp_path):
    tables = {"source.push": "body_force, force = [4, 0]"}
    for name, y in (("floor", 0.5 - cells / 32), ("roof", 0.5 + cells / 32)):
        tables[f"structure.{name}"] = line((0, y), (2, y), ", closed = true")
        tables[f"force.{name}"] = f'tether, on = "{name}", stiffness = 2000'
    found = raised(tmp_path, tables, "time.end=1", "time.step=auto")
    assert ("a gap of 3 cells" in found.get("narrow_passage", "")) == narrow
    assert len(found) == narrow


@pytest.mark.parametrize("half_gap, narrow", [(0.09, True), (0.25, False)])
def test_an_orifice_of_a_few_cells_is_named(half_gap, narrow, tmp_path):
    tables = {
        "structure.lower": line((1, 0), (1, 0.5 - half_gap)),
        "structure.upper": line((1, 1), (1, 0.5 + half_gap)),
        "force.hold": 'tether, on = ["lower", "upper"], stiffness = 5000',
        "source.push": "body_force, force = [2, 0]",
    }
    assert ("narrow_passage" in raised(tmp_path, tables, "time.end=1", "time.step=auto")) == narrow


@pytest.mark.parametrize(
    "velocity, viscosity, warns",
    [("y > 0.5", 1e-3, True), ("y > 0.5", 1, False), ("5 + sin(2*pi*y)", 1e-3, False)],
)
def test_a_flow_is_too_fast_only_if_its_layers_are_thinner_than_the_cells(
    velocity, viscosity, warns, tmp_path
):
    tables = {"source.start": f'initial_velocity, velocity = ["({velocity})", 0]'}
    assert ("fast_flow" in raised(tmp_path, tables, f"fluid.viscosity={viscosity}")) == warns


def test_a_fixed_step_in_which_the_flow_crosses_cells_is_named(tmp_path):
    tables = {"source.start": "initial_velocity, velocity = [1, 0]"}
    settings = ["time.type=bdf2", "time.end=1", "time.step=0.125", "output.every=1"]
    assert "crosses 2 cells" in raised(tmp_path, tables, *settings)["long_step"]


@pytest.mark.parametrize("height, warns", [(0.25, True), (0.5, False)])
def test_a_muscle_that_pushes_its_body_from_nowhere_is_named(height, warns, tmp_path):
    tables = {
        "structure.ring": f"ellipse, centre = [1, {height}], semi_axes = [0.2, 0.2]",
        "schedule.beat": 'formula_schedule, activity = "sin(pi*t)^2"',
        "force.squeeze": 'muscle, on = "ring", strength = 1, schedule = "beat"',
    }
    assert ("force.squeeze" in foreseen(tmp_path, tables).get("net_force", "")) == warns


@pytest.mark.parametrize("stepper", ["midpoint", "euler"])
def test_the_step_that_an_unstable_run_advises_works_at_once(stepper, tmp_path):
    stiff = TAUT.replace("stiffness = 1", "stiffness = 1e6")
    config = written(tmp_path, {"structure.ring": RING.replace("25]", "3]"), "force.taut": stiff})
    flags = overrides(["time.end=0.03", "output.every=0.01", f"time.type={stepper}"])
    failure = chyle("run", config, "--out", tmp_path / "first", *flags, status=1).stderr
    step = re.search(r'Try time.step = "(.*?) s"', failure)[1]
    assert 1e-6 < float(step) < 0.001 / 4
    chyle("run", config, "--out", tmp_path / "second", *flags, "--set", f"time.step={step}")
