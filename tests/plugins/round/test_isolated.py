"""A lab's own vessel, on a coarse grid."""

import numpy as np
import pytest
from pytest import approx

from program import CONFIGS, chyle, overrides, run, series, summary

ISOLATED = CONFIGS / "lymphangion" / "isolated.toml"
ROUND = ISOLATED.with_name("round.toml")
BACK_LEAK = CONFIGS / "protocols" / "back_leak_test.toml"
QUICK = ["cells=32", "output.fields=false"]
PASSIVE = [*QUICK, "muscle=0", "outlet_pressure=${inlet_pressure}"]
# As a lab might save it: diameter first, in the order of its protocol, with a noisy plateau.
SAVED = "Dmax (µm);P (cmH2O)\n402;3\n371;2\n318;1\n270;0,5\n398;3\n430;5\n441;8\n440;10\n"


def codes(folder):
    return {warning["code"] for warning in summary(folder)["warnings"]} - {
        "drift",
        "no_whole_cycle",
    }


def test_a_passive_vessel_follows_its_table_through_pressure_steps(tmp_path):
    (tmp_path / "wall.csv").write_text(SAVED)
    steps = "inlet_pressure=(t < 0.8 ? 10 : t < 1.6 ? 3 : t < 2.4 ? 1.5 : 0.5) cmH2O"
    settings = [
        f"table.passive.file={tmp_path / 'wall.csv'}",
        "chamber_length=2 mm",
        steps,
        "time.end=3.2 s",
    ]
    found = run(ISOLATED, tmp_path / "run", *PASSIVE, *settings)
    assert found["beats.edd_steps"] == approx([0.440, 0.400, 0.3445, 0.270], rel=0.01)
    assert codes(tmp_path / "run") == set()


def test_its_diameter_does_not_depend_on_where_it_starts(tmp_path):
    found = [
        run(
            ISOLATED,
            tmp_path / first,
            *PASSIVE,
            f"inlet_pressure=(t < 0.4 ? {first} : 2.4) cmH2O",
            "time.end=3 s",
        )["beats.edd"]
        for first in ("1", "8")
    ]
    assert found[0] == approx(found[1], rel=0.005) == approx(0.1947, rel=0.02)


@pytest.mark.parametrize(
    "setting, diameter", [("tone=0.2", 0.8 * 0.2345), ("stiffening=1.5", 0.171)]
)
def test_tone_and_stiffening_narrow_it_as_they_say(tmp_path, setting, diameter):
    found = run(ISOLATED, tmp_path, *PASSIVE, setting, "time.end=1 s")
    assert (found["beats.edd"], found["beats.frequency"]) == (approx(diameter, rel=0.01), 0)


def test_its_beats_follow_a_measured_active_curve(tmp_path):
    (tmp_path / "esd.csv").write_text("pressure (cmH2O),ESD (um)\n2,140\n4,180\n8,225\n")
    settings = [
        f"table.esd.file={tmp_path / 'esd.csv'}",
        "force.wall.muscle=false",
        "force.wall.active=esd",
    ]
    found = run(ISOLATED, tmp_path / "run", *QUICK, *settings, "time.end=8 s")
    assert (found["beats.esd"], found["beats.frequency"]) == approx((0.180, 20), rel=0.01)
    assert found["beats.flow"] == approx(found["pump.cmfr"], rel=0.02)
    assert codes(tmp_path / "run") == set()


def test_a_reservoir_that_cannot_follow_its_pressure_warns(tmp_path):
    slow = ["source.outlet.slew=1 cmH2O/s", "outlet_pressure=(3 + sin(20 * t)^2) cmH2O"]
    run(ISOLATED, tmp_path, *QUICK, *slow, "time.end=0.3 s")
    assert codes(tmp_path) == {"slow_reservoir"}


def test_the_cells_stay_square_in_a_long_chamber():
    printed = chyle("check", ISOLATED, *overrides(["chamber_length=4 mm", "cells=32"])).stdout
    assert "352 x 32 cells" in printed


@pytest.mark.parametrize("leak", [0.06, 6])
def test_a_valve_leaks_what_is_set(tmp_path, leak):
    settings = [
        "force.leaks.hole=false",
        f"force.leaks.conductance={leak} uL/hr/cmH2O",
        "inlet_pressure=3",
        "outlet_pressure=8",
    ]
    found = run(BACK_LEAK, tmp_path, *QUICK, *settings, "time.end=0.6 s")
    assert found["test.backflow"] == approx(5 * leak, rel=0.05)


def test_a_hole_leaks_by_sampsons_law_and_raises_the_pressure_before_it(tmp_path):
    found = run(
        BACK_LEAK, tmp_path, *QUICK, "inlet_pressure=3", "outlet_pressure=8", "time.end=0.6 s"
    )
    drop = 98.0665 * (5 - 2 * found["test.back_leak"])  # the two halves of the path are alike
    assert found["test.backflow"] == approx(drop * 1e-15 / 3e-3 * 3.6e12, rel=0.05)
    assert found["test.back_leak"] > 0.05


def test_a_biased_valve_takes_more_to_shut(tmp_path):
    closure = BACK_LEAK.with_name("closure_test.toml")
    ramp = "outlet_pressure=(2.9 + 0.5 * t) cmH2O"
    plain, biased = (
        run(
            closure,
            tmp_path / bias,
            *QUICK,
            ramp,
            f"force.valves.bias={bias} cmH2O",
            "time.end=3 s",
        )["test.closing_pressure"]
        for bias in ("0", "0.05")
    )
    assert 0 < plain < biased - 0.05


def test_a_cuff_acts_as_a_lower_pressure_inside(tmp_path):
    cuff = (
        'force.cuff={type="outer_pressure", on="vessel.tube", pressure="= 1 cmH2O * (x > 0.3 mm)"}'
    )
    assert run(ISOLATED, tmp_path, *PASSIVE, cuff, "time.end=1 s")["beats.edd"] == approx(
        0.171, rel=0.02
    )


def test_a_wave_travels_at_its_speed(tmp_path):
    settings = [
        "force.wall.conduction_speed=4 mm/s",
        "outlet_pressure=3",
        "chamber_length=2 mm",
        "frequency=40 /min",
    ]
    found = run(
        ISOLATED,
        tmp_path,
        *QUICK,
        *settings,
        "structure.valves.relative_lengths=[0, 0.5]",
        "time.end=3.2 s",
    )
    assert found["map.conduction_speed"] == approx(4, rel=0.1)


@pytest.mark.parametrize(
    "setting, code",
    [
        ("structure.valves.relative_lengths=[0.97, 1]", "unresolved_hole"),
        ('domain.size=["6 mm", "0.5 mm"]', "oblong_cells"),
        (
            'scalar.albumin={type="solute", diffusivity="6e-11 m^2/s", '
            'initial="abs(y - 2.5e-4) < 1.17e-4"}',
            "passes_wall",
        ),
    ],
)
def test_the_round_vessel_warns_of_what_it_cannot_do(setting, code):
    assert f"[{code}]" in chyle("check", ROUND, *overrides(["lymphangions=1", setting])).stderr


def test_a_vessel_at_rest_raises_no_alarm(tmp_path):
    run(
        ROUND,
        tmp_path,
        *QUICK,
        "lymphangions=1",
        "diameter=0.08 mm",
        "muscle=0",
        "aapd=0",
        "time.end=6 s",
    )
    assert codes(tmp_path) == set()
    assert "leaking" not in summary(tmp_path)["results"]["valves"]["failure_mode"]["text"]


def test_a_cell_that_a_reservoir_drains_is_named_with_it(tmp_path):
    cell = 'structure.cell={type="ellipse", centre=["2.25 mm", "0.25 mm"], '
    cell += 'semi_axes=["30 um", "30 um"]}'
    law = 'force.cell={type="membrane", on="cell", tension="3e-5 N/m"}'
    run(ROUND, tmp_path, "output.fields=false", "lymphangions=1", cell, law, "time.end=0.3 s")
    assert "source.outlet" in next(
        one["text"] for one in summary(tmp_path)["warnings"] if one["code"] == "leak"
    )


def test_the_usual_reynolds_and_womersley_numbers_are_by_the_diameter_and_the_radius(tmp_path):
    found = run(ROUND, tmp_path, *QUICK, "lymphangions=1", "frequency=30 /min", "time.end=4 s")
    radius = 1e-3 * series(tmp_path, "chambers")["diameter_1"][0] / 2
    assert found["tracers.womersley_by_radius"] == approx(radius * np.sqrt(np.pi * 1e6))
    assert found["tracers.peak_reynolds_by_diameter"] == approx(
        found["tracers.peak_reynolds"] * 2 * radius / 1e-3
    )


@pytest.mark.parametrize("slope", [0, 1])
def test_leaflets_aim_between_their_roots(tmp_path, slope):
    along, across = np.array([1, slope]) / np.hypot(1, slope), np.array([-slope, 1]) / np.hypot(
        1, slope
    )
    roots = [np.array([1, 1.4]), [1, 1.4] + 0.3 * across]
    text = 'domain = { size = ["3 mm", "4 mm"], cells = [96, 128] }\ntime = { end = "1e-4 s" }\n'
    text += 'fluid = { density = "1000 kg/m^3", viscosity = "1 cP" }\n'
    for name, (x, y) in zip("ab", roots):
        position = f'["({x} + {along[0]} * s) mm", "({y} + {along[1]} * s) mm"]'
        text += f'structure.{name} = {{ type = "parametric_curve", position = {position} }}\n'
    text += 'structure.valve = {type="leaflets", roots=["a.start", "b.start"], length="0.2 mm"}\n'
    (tmp_path / "branch.toml").write_text(
        text + 'diagnostic.tips = { type = "gap", across = "valve.tips" }\n'
    )
    found = run(tmp_path / "branch.toml", tmp_path / "run")
    assert found["tips.gap"] == approx(1e-3 * (0.3 - 0.2 * np.sqrt(2)))


def test_a_wall_that_rings_at_the_start_makes_no_beat(tmp_path):
    run(ISOLATED, tmp_path, *QUICK, "outlet_pressure=7", "frequency=60", "time.end=2.9 s")
    assert series(tmp_path, "beats")["frequency"] == approx([60, 60], rel=0.1)


def test_a_single_beat_is_not_taken_for_rest(tmp_path):
    assert run(ISOLATED, tmp_path, *QUICK, "time.end=3 s")["beats.frequency"] is None
