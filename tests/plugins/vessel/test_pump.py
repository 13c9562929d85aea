"""The paper's pump, against a separate implementation of its model. The script
tests/reference/check has the rest of its values."""

import math

import pytest

from program import FAST, PAPER, chyle, overrides, run, series, summary

SHORT = ["lymphangions=1", "time.end=5 s", "output.fields=false"]


@pytest.fixture(scope="module", params=[PAPER, FAST], ids=lambda path: path.stem)
def pump(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("pump")
    return run(request.param, folder, *SHORT), folder


def test_one_lymphangion_pumps_the_reference_flow(pump):
    results, folder = pump
    assert results["pump.cmfr_cycles"] == pytest.approx([15.03, 18.15], abs=0.5)
    assert results["pump.cmfr"] == results["pump.cmfr_cycles"][-1]
    assert summary(folder)["results"]["pump"]["cmfr"]["unit"] == "µL/hr"
    assert results["pump.forward"] + results["pump.backward"] == pytest.approx(results["pump.cmfr"])
    assert sum(results["pump.meters"][:6]) / 6 == pytest.approx(results["pump.cmfr"])


def test_it_has_the_reference_diameters(pump):
    results, _ = pump
    assert results["chambers.edd"] == pytest.approx([0.3731], abs=5e-4)
    assert results["chambers.esd"] == pytest.approx([0.1668], abs=5e-4)
    assert results["chambers.ejection_fraction"] == pytest.approx([80.0], abs=0.2)


def test_its_wall_leaks_as_the_reference_does(pump):
    results, folder = pump
    assert results["balance.inflow"] == pytest.approx(20.01, abs=0.5)
    assert results["balance.outflow"] == pytest.approx(15.37, abs=0.5)
    volume = series(folder, "balance")["volume"]
    kept = (results["balance.inflow"] - results["balance.outflow"]) * 2.5 / 3600
    assert results["balance.lost_volume"] == pytest.approx(kept - (volume[-1] - volume[320]))


def test_its_valves_take_turns(pump):
    results, folder = pump
    assert results["valves.behaviour"] == [1, 1]
    assert results["valves.failure_mode"] == 0
    assert results["valves.open_resistance"] is None
    gaps = series(folder, "valves")["gap_2"]
    before = math.floor((2.5 + results["valves.opens"][1]) * 128)
    assert gaps[before] < 0.02 <= gaps[before + 1]
    assert results["valves.closes"][0] < results["valves.closes"][1]


def test_its_womersley_number_is_the_papers(pump):
    results, _ = pump
    assert results["tracers.womersley"] == pytest.approx(1.59, abs=0.01)
    assert results["tracers.peak_reynolds"] == pytest.approx(max(results["tracers.peak_speed"]))


def test_against_too_much_pressure_the_outlet_valve_stays_shut(tmp_path):
    results = run(FAST, tmp_path, *SHORT, "aapd=18")
    assert results["valves.behaviour"][1] == 0
    assert (
        "outlet valve stays shut" in summary(tmp_path)["results"]["valves"]["failure_mode"]["text"]
    )


@pytest.mark.parametrize("spacing, points", [(64, 756 + 96), (128, 1512 + 192), (32, 378 + 48)])
def test_points_follow_the_grid(spacing, points):
    settings = ["--set", "lymphangions=1", "--set", f"domain.spacing=${{1/{spacing}}} mm"]
    assert f"points      {points}\n" in chyle("check", PAPER, *settings).stdout


def test_composite_splines_give_their_reference_flows(tmp_path):
    results = run(FAST, tmp_path, *SHORT, "coupling.type=composite_spline")
    found = [results[key] for key in ("balance.inflow", "balance.outflow", "pump.cmfr")]
    assert found == pytest.approx([15.88, 14.68, 15.46], abs=0.5)


def squeeze(folder, *settings):
    run(FAST, folder, "lymphangions=1", "time.end=1 s", "output.fields=false", *settings)
    return series(folder, "chambers")["diameter_1"]


def test_an_onset_counts_round_the_period(tmp_path):
    usual = squeeze(tmp_path / "usual")
    for onset in (0.5284 + 5, 0.5284 - 7.5):
        late = squeeze(tmp_path / str(onset), f"schedule.contraction.onset={onset} s")
        assert late == pytest.approx(usual, rel=1e-3)


def test_a_muscle_that_starts_in_the_stiff_region_still_acts(tmp_path):
    assert squeeze(tmp_path, "structure.vessel.muscle_start=0.02 mm")[-1] < 0.2


def test_a_gauge_beyond_its_chamber_is_refused():
    short = "structure.vessel.chamber_length=0.6 mm"
    assert "gauge_offset" in chyle("check", FAST, "--set", short, status=2).stderr


def test_contact_keeps_a_shut_valve_from_sticking(tmp_path):
    def suction(name, *settings):
        """How far the chamber must fall below the inlet's pressure, to open its valve."""
        config = FAST.with_name("physiological.toml")
        quick = ["lymphangions=1", "time.end=2 s", "source.inlet.ramp=0.1 s", "output.fields=false"]
        run(config, tmp_path / name, *quick, "source.outlet.ramp=0.1 s", *settings)
        return 150 - min(series(tmp_path / name, "chambers")["pressure_1"][128:])

    assert suction("with") < 20 < suction("without", "force.leaflet_contact=false")


@pytest.mark.parametrize("force", [1e29, 1e30, 1e31, 1e32, 1e33])
def test_tracers_that_are_flung_far_end_the_run_cleanly(tmp_path, force):
    push = f'["({force} * (2 + sin(1000 * x))) N/m^3", "0 N/m^3"]'
    settings = ["time.type=euler", "time.step=1e-4 s", "time.end=0.01 s", "fluid.precision=double"]
    settings += ["diagnostic.tracers.release=0 s", "source.kick.type=body_force"]
    flags = overrides([*settings, f"source.kick.force={push}"])
    assert "unstable" in chyle("run", FAST, "--out", tmp_path, *flags, status=1).stderr
