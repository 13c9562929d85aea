import math

import pytest
from plugins.box import measure, refusal, written
from program import chyle, results, run
from pytest import approx

CIRCLE = 'parametric_curve, position = ["1 + cos(2*pi*s^2) / 4", "0.5 + sin(2*pi*s^2) / 4"]'
ROD = 'parametric_curve, position = ["0.5 + s", 0.5]'
MEAN = {"diagnostic.mean": "mean_velocity"}


def test_points_lie_at_equal_lengths_unless_asked_otherwise(tmp_path):
    square = CIRCLE + ", closed = true, points = 4"
    area = {"diagnostic.ring": 'enclosed_area, of = "c"'}
    even = measure(tmp_path / "a", {"structure.c": square, **area})
    assert even["ring.area"] == approx(0.125, rel=1e-6)
    uneven = measure(tmp_path / "b", {"structure.c": square + ', even_in = "s"', **area})
    angles = [2 * math.pi * (2 * k + 1) / 16 for k in range(4)]
    assert uneven["ring.area"] == approx(sum(map(math.sin, angles)) / 32, rel=1e-6)


def test_a_fibre_that_closes_through_the_edge_is_in_balance(tmp_path):
    tables = {
        "structure.c": 'parametric_curve, position = ["2 * s", "0.5 + s"], closed = true',
        "force.taut": 'tension, on = "c", stiffness = 3, rest_fraction = 0',
        "diagnostic.energy": "energy",
    }
    found = measure(tmp_path, tables)
    assert found["energy.elastic"] == approx(3 * math.sqrt(5) / 2)
    assert found["energy.kinetic"] < 1e-25


@pytest.mark.parametrize("force", ["8", "160 * t", "16 * sin(2*pi*y)^2", "320 * t * y"])
def test_a_body_force_gives_the_fluid_its_impulse(force, tmp_path):
    tables = {"source.push": f'body_force, force = ["{force}", 0]', **MEAN}
    assert measure(tmp_path, tables, "time.end=0.1 s")["mean.u"] == approx(0.2)


def test_initial_velocities_add_and_lose_their_divergence(tmp_path):
    tables = {
        "source.a": 'initial_velocity, velocity = ["1 + sin(pi * x) / 100", 0]',
        "source.b": "initial_velocity, velocity = [2, -1]",
        "diagnostic.error": "velocity_error, exact = [3, -1]",
    }
    assert measure(tmp_path, tables)["error.largest"] < 1e-4  # of the ripple's 1e-2


def test_a_moving_tether_leads_its_points(tmp_path):
    tables = {
        "structure.rod": ROD,
        "force.lead": 'moving_tether, on = "rod", stiffness = 6000, target = ["x", "y + t^2 / 10"]',
        "diagnostic.rod": "extent",
    }
    found = measure(tmp_path, tables, "time.end=1 s")
    assert [found["rod.y_min"], found["rod.y_max"]] == approx([0.6, 0.6], abs=2e-3)


def test_a_schedule_starts_anew_in_each_period(tmp_path):
    tables = {
        "structure.rod": 'parametric_curve, position = ["0.5 + s", 0.25], points = 11',
        "schedule.saw": 'formula_schedule, activity = "100 * t + i", period = 0.004',
        "force.muscle": 'muscle, on = "rod", strength = 2, schedule = "saw"',
        "diagnostic.rod": 'total_force, on = "rod"',
    }
    assert measure(tmp_path, tables, "time.end=0.011 s")["rod.y"] == approx(2 * 1.1 * 0.3)


@pytest.mark.parametrize(
    "tables, words",
    [
        ({"structure.c": ROD + ", closed = true"}, "ends at (1.5, 0.5) m. The ends must meet"),
        ({"structure.c": "parametric_curve, position = [1, 1]"}, "a curve of no length"),
        ({"structure.c": 'parametric_curve, position = ["sqrt(s - 2)", 1]'}, "not finite at s = 0"),
        ({"structure.c": 'parametric_curve, position = ["1e9 * s", 1]'}, "limit of"),
        ({"source.s": 'body_force, force = ["1 / x", 0]'}, "source.s.force is not finite near"),
        ({"source.s": 'initial_velocity, velocity = ["2 * t", 0]'}, "source.s.velocity"),
        ({"schedule.s": 'formula_schedule, activity = "1 / t"'}, "not finite at the start"),
    ],
)
def test_a_formula_that_cannot_serve_is_refused(tables, words, tmp_path):
    assert words in refusal(tmp_path, tables)


@pytest.mark.parametrize(
    "table",
    [
        {"source.s": "body_force, force = [0, -9.8]"},
        {"source.s": 'body_force, force = ["y * sin(t)", 0]'},
        {"source.s": 'initial_velocity, velocity = ["1 * y", 0]'},
        {"force.f": 'moving_tether, on = "rod", stiffness = 1, target = ["x", "y + t"]'},
    ],
)
def test_a_mirrored_run_refuses_what_is_not_symmetric(table, tmp_path):
    message = refusal(tmp_path, {"structure.rod": ROD, **table}, "--set", "domain.mirror=true")
    assert "is not symmetric about the midline" in message


def test_a_measured_table_goes_with_its_run_and_guards_its_checkpoint(tmp_path):
    config = written(tmp_path, MEAN)
    (tmp_path / "drive.csv").write_text("time (ms),pressure (kPa)\n0,0\n20,0.8\n")
    settings = ["domain.left=pressure", "domain.right=pressure", "domain.left_pressure=drive(t)"]
    settings += [f"table.drive.file={tmp_path / 'drive.csv'}", "output.every=0.005"]
    whole = run(config, tmp_path / "whole", *settings, "time.end=0.02")
    # The impulse is 8 Pa s, on 2 m of a fluid of 4 kg/m^3.
    assert whole["mean.u"] == approx(1)
    run(config, tmp_path / "half", *settings, "time.end=0.01")
    (tmp_path / "drive.csv").unlink()

    refused = chyle("resume", tmp_path / "half", "--set", "time.end=0.03", status=2).stderr
    assert "domain.left_pressure" in refused and "drive.csv:3" in refused
    [copy] = (tmp_path / "half").rglob("drive.csv")
    copy.write_text(copy.read_text().replace("0.8", "0.9"))
    refused = chyle("resume", tmp_path / "half", "--set", "time.end=0.02", status=2).stderr
    assert "table.drive.file" in refused
    copy.write_text(copy.read_text().replace("0.9", "0.8"))
    chyle("resume", tmp_path / "half", "--set", "time.end=0.02")
    assert results(tmp_path / "half") == whole
