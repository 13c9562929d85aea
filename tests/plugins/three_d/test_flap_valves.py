"""The vessel with valves of two flaps, on a coarse grid."""

import csv

import pytest

from program import CONFIGS, chyle, run, summary

FLAPS = CONFIGS / "lymphangion/flaps.toml"
COARSE = ["cells=20", "diagnostic.fields=false"]


def series(folder, name):
    with (folder / f"{name}.csv").open(encoding="utf-8") as file:
        header, *rows = csv.reader(file)
    return {key.split()[0]: [float(row[n]) for row in rows] for n, key in enumerate(header)}


def config_of(folder, *includes, more=""):
    paths = ", ".join(f'"{CONFIGS / name}"' for name in includes)
    (folder / "own.toml").write_text(f"include = [{paths}]\n{more}")
    return folder / "own.toml"


def test_a_beat_pumps_between_the_diameters_of_the_wall_s_law(tmp_path):
    found = run(FLAPS, tmp_path, *COARSE, "time.end=3 s", "time.tolerance=0.02")
    assert found["chambers.esd"][0] == pytest.approx(0.1584, 0.02)  # mm, by the law at 4 cmH2O
    assert series(tmp_path, "chambers")["diameter_1"][-1] == pytest.approx(0.2345, 0.04)
    assert 15 < found["pump.cmfr"] < 30
    assert found["valves.behaviour"] == [1, 1]
    # The meters before the first valve and after the last lie in parts that end as they began.
    assert found["pump.meters"][0] == pytest.approx(found["balance.inflow"], 0.05)
    assert {one["code"] for one in summary(tmp_path)["warnings"]} <= {"no_whole_cycle", "drift"}


def test_a_shut_valve_passes_its_set_leak_and_no_more(tmp_path):
    flags = ["muscle=0 N/m", "outlet_pressure=8 cmH2O", "time.end=1 s", "output.every=50 ms"]
    flags += ["structure.valves.relative_lengths=[0, 1]", "time.iteration_tolerance=1e-3"]
    backflows = []
    for conductance in (0, 4):
        leak = f"force.leaks.conductance={conductance} uL/hr/cmH2O"
        run(FLAPS, tmp_path / str(conductance), *COARSE, *flags, leak)
        backflows.append(-series(tmp_path / str(conductance), "valves")["flow_2"][-1])
    assert abs(backflows[0]) < 1.5
    assert backflows[1] - backflows[0] == pytest.approx(20, 0.2)


@pytest.mark.parametrize("protocol", ["cuff", "wave", "lymphedema", "outlet_ramp", "closure_test"])
def test_a_protocol_carries_over_by_its_include(protocol, tmp_path):
    own = config_of(tmp_path, "lymphangion/flaps.toml", f"protocols/{protocol}.toml")
    assert "is ready to run" in chyle("check", own, "--set", "cells=20").stdout


def test_another_vessel_carries_over_by_its_include(tmp_path):
    own = config_of(tmp_path, "lymphangion/flaps.toml", "lymphangion/mouse.toml")
    assert "is ready to run" in chyle("check", own, "--strict").stdout


STIFF = '[force.scar]\ntype = "membrane"\non = "valves.flaps[0]"\nshear_modulus = "1 N/m"\n'


@pytest.mark.parametrize("more", [STIFF, "structure.valves.relative_lengths = [1, 0.6, 1, 1]"])
def test_one_leaflet_may_differ_in_a_box_with_no_mirror_between_them(more, tmp_path):
    own = config_of(tmp_path, "lymphangion/flaps.toml", more=more)
    assert "symmetric" in chyle("check", own, "--set", "cells=20", status=2).stderr
    chyle("check", own, "--set", "cells=20", "--set", "domain.mirror=false")


@pytest.mark.parametrize(
    "setting, words",
    [
        ("leaflet_length=1.1", "to the commissures"),
        ("valve_length=0.6 mm", "more than sinus_length"),
        ("cells=12", "under two triangles"),
        ("rest_opening=1.2", "narrower than the vessel"),
        ("structure.valves.roots=vessel.gauges", "two lines with the same ends"),
        ("force.wall.on=valves", "round an axis along x"),
        ("domain.axisymmetric=true", "must be false"),
    ],
)
def test_a_valve_that_cannot_be_made_is_refused(setting, words):
    assert words in chyle("check", FLAPS, "--set", setting, status=2).stderr


def test_leaflets_that_meet_off_a_mirror_keep_the_step_long(tmp_path):
    """A point comes to rest in a valley of the other leaflet, where its push must not jump."""
    flags = ["cells=24", "domain.mirror=false", "time.end=0.19 s", "diagnostic.fields=false"]
    run(FLAPS, tmp_path, *flags)
    assert summary(tmp_path)["steps"] < 300
