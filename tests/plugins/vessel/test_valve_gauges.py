"""What the valve and chamber gauges say of pumps that are not healthy."""

from program import FAST, run, series, summary

SHORT = ["time.end=2.5 s", "output.fields=false"]

SHORT_LAST_VALVE = f"""
include = "{FAST}"
parameters.lymphangions = 2
structure.valves.roots = ["vessel.roots[0]", "vessel.roots[1]"]
structure.last = {{ type = "leaflets", roots = "vessel.roots[2]", length = "0.1 mm" }}
force.leaflet_tension.on = ["valves", "last"]
force.leaflet_bending.on = ["valves", "last"]
diagnostic.valves.tips = ["valves.tips", "last.tips"]
"""


def valves(folder):
    return summary(folder)["results"]["valves"]


def test_a_healthy_chain_is_competent_and_has_a_resistance(tmp_path):
    found = run(FAST, tmp_path, *SHORT, "lymphangions=2")
    assert valves(tmp_path)["failure_mode"]["text"].startswith("competent")
    assert 3e4 < found["valves.open_resistance"] < 5e4
    assert "text" not in valves(tmp_path)["open_resistance"]


def test_a_last_valve_that_is_too_short_leaks(tmp_path):
    (tmp_path / "short.toml").write_text(SHORT_LAST_VALVE)
    found = run(tmp_path / "short.toml", tmp_path / "run", *SHORT)
    words = valves(tmp_path / "run")["failure_mode"]["text"]
    assert words.startswith("leaking: outlet valve never closes")
    assert found["valves.failure_mode"] == 0


def test_valves_that_nearly_close_have_no_resistance(tmp_path):
    found = run(FAST, tmp_path, *SHORT, "lymphangions=1", "aapd=0.02 cmH2O")
    assert 2 in found["valves.behaviour"]
    assert found["valves.open_resistance"] is None
    assert "in proportion to its flow" in valves(tmp_path)["open_resistance"]["text"]


def test_each_gauge_shows_its_own_chambers_activity(tmp_path):
    def activity(name, *settings):
        run(FAST, tmp_path / name, *SHORT, "time.end=1 s", "lymphangions=3", "lag=-0.1", *settings)
        found = series(tmp_path / name, "chambers")
        return [values for column, values in found.items() if column.startswith("activity")]

    first, second, third = activity("all")
    assert first != second != third
    assert activity("one", "diagnostic.chambers.across=vessel.gauges[1]") == [second]
    parts = 'force.muscle.on=["vessel.contractile[0]", "vessel.contractile[2]"]'
    assert activity("dead", parts) == [first, [0] * len(second), third]
