"""Lumped networks, against known answers and by hand."""

import json

import numpy as np
import pytest
from pytest import approx

from program import CONFIGS, chyle, overrides, results, run, series, summary

CHAIN = CONFIGS / "network" / "chain.toml"
TREE = CONFIGS / "network" / "tree.toml"
HEAD = 'units = "SI"\nfluid = { density = 1000, viscosity = 0.001 }\n'
PARTS = """
part.high = { type = "pressure_end", pressure = 1000 }
part.low = { type = "pressure_end", pressure = 0 }
part.pipe = { type = "tube", resistance = 100, length = 1 }
"""


def network(folder, text, edges, gauged, end=1):
    """`edges` is a list, or the text of a CSV file. Each of `gauged` gets a gauge."""
    if isinstance(edges, list):
        layout = f"edges = {json.dumps(edges)}"
    else:
        (folder / "edges.csv").write_bytes(edges if isinstance(edges, bytes) else edges.encode())
        layout = 'file = "edges.csv"'
    text += f'\nnetwork.all = {{ type = "edge_list", {layout} }}\ntime.end = {end}\n'
    for name, at in gauged.items():
        text += f'diagnostic.{name} = {{ type = "part_gauges", at = "{at}", unit = "m^3/s" }}\n'
    (folder / "config.toml").write_text(HEAD + text)
    return folder / "config.toml"


def test_a_fork_shares_its_flow(tmp_path):
    parts = """part.feed = { type = "flow_end", flow = 5 }
    part.pipe = { type = "tube", resistance = 100 }
    part.drain = { type = "pressure_end", pressure = 100, resistance = 100 }"""
    edges = [", a, feed", "a, b, pipe", "b, c, pipe", "b, d, pipe", "c, , drain", "d, , drain"]
    gauged = {"feed": "feed", "pipes": "pipe", "drains": "drain"}
    found = run(network(tmp_path, parts, edges, gauged), tmp_path / "run")
    assert found["pipes.flow"] == approx([5, 2.5, 2.5], rel=1e-12)
    assert found["feed.pressure"] == approx(1100) and found["drains.pressure"] == approx([350, 350])
    assert found["pipes.pressure"][0] == approx((1100 + 600) / 2)


def test_a_windkessel_follows_its_exact_pressure(tmp_path):
    parts = """part.feed = { type = "flow_end", flow = "2.2 + 2.5 * sin(2 * pi * t)" }
    part.pipe = { type = "tube", resistance = 1000 }
    part.store = { type = "compliance", compliance = 1e-4 }
    part.drain = { type = "pressure_end", pressure = 0, resistance = 1000 }"""
    edges = [", a, feed", "a, b, pipe", "b, , store", "b, , drain"]
    found = run(network(tmp_path, parts, edges, {"feed": "feed"}, 10), tmp_path / "run")
    assert found["feed.pressure"] == approx(3273.81, rel=1e-3)


@pytest.mark.parametrize(
    "chambers, aapd, flow", [(1, 0, 32.1), (1, 1, 28.2), (1, 6, 14.3), (1, 9, 7.1), (4, 1, 111.9)]
)
def test_the_chain_pumps_the_known_flows_and_keeps_its_volume(tmp_path, chambers, aapd, flow):
    found = run(CHAIN, tmp_path, f"lymphangions={chambers}", f"aapd={aapd}")
    assert found["pump.cmfr"] == approx(flow, rel=0.01)
    assert found["beats.flow"] == approx(found["pump.cmfr"], rel=0.003)
    assert abs(found["pump.imbalance"]) < 1e-12 * found["pump.passed"]
    assert summary(tmp_path)["warnings"] == []


def test_a_tree_of_one_generation_is_the_chain_and_its_branches_add_up(tmp_path):
    assert run(TREE, tmp_path / "one", "generations=1") == run(CHAIN, tmp_path / "chain")
    gauge = 'diagnostic.inlets={type="part_gauges", at="inlet", schedule="contraction"}'
    found = run(TREE, tmp_path / "three", gauge)
    assert found["inlets.mean_flow"] == approx([found["pump.cmfr"] / 4] * 4, rel=0.005)


def test_a_vessel_that_is_tied_off_passes_nothing(tmp_path):
    found = run(CHAIN.with_name("tied_tree.toml"), tmp_path)
    flows = found["inlets.mean_flow"]  # of the branches 7, 6, 5 and 4
    assert abs(flows[2]) < 1e-3 and flows[3] > flows[0] == approx(flows[1])
    assert summary(tmp_path)["warnings"] == []


@pytest.mark.parametrize("encoding, mark", [("utf-8-sig", ","), ("utf-16", "\t"), ("cp1252", ";")])
def test_a_table_of_edges_is_read_as_it_is_saved_and_feels_gravity(tmp_path, encoding, mark):
    rows = [
        "A café's pipes",
        "From|To|Part|Length (cm)|Size|To height [mm]|Note",
        "|low end|high|||0|",
        "||||||",
    ]
    rows += [
        'low end|top|pipe|50|2|40,5|"up, and wide"'
        if mark == ";"
        else "low end|top|pipe|50|2|40.5|",
        "top||low",
    ]
    text = "\r\n".join(rows).replace("|", mark).encode(encoding)
    found = run(network(tmp_path, PARTS, text, {"pipe": "pipe"}), tmp_path / "run")
    assert found["pipe.flow"] == approx((1000 - 9806.65 * 0.0405) / (100 * 0.5 / 2**4))


@pytest.mark.parametrize(
    "rows, words",
    [
        (",a,high\na,b,pipe\nb,,low\nc,d,pipe\nd,c,pipe", "edges.csv:5: 'pipe:c>d' is cut off"),
        (",a,high\na,b,pipe\nb,,low\nb,typo,pipe", "cut off at the node 'typo'"),
        ("a,b,pipe\nb,a,pipe", "nothing sets the pressure at the node"),
        (",a,high,x\na,b,pipe,x\nb,,low", "edges.csv:3: 'x' is a name that is used twice"),
        (",a,high\na,b,pype\nb,,low", "no [part.pype]. Did you mean 'pipe'?"),
        (",a,high\na,,low", "both hold the pressure of the node 'a'"),
        ("a,b,high", "which has one end"),
        ("a,a,pipe", "to itself"),
    ],
)
def test_a_network_that_cannot_be_is_refused_by_name(tmp_path, rows, words):
    config = network(tmp_path, PARTS, f"from,to,part,name\n{rows}\n", {})
    assert words in chyle("check", config, status=2).stderr


@pytest.mark.parametrize(
    "setting, words",
    [
        ("generations=40", "past the limit of 1000000"),
        ("diagnostic.fields.type=vtk", "needs a grid"),
        ("time.type=bdf2", "needs a grid"),
        ("diagnostic.pump.at=outlett", "Did you mean 'outlet'?"),
    ],
)
def test_what_a_tree_cannot_have_is_refused(setting, words):
    assert words in chyle("check", TREE, *overrides([setting]), status=2).stderr


def test_a_valve_has_its_bias_its_hysteresis_and_its_leak(tmp_path):
    parts = """part.ramp = { type = "pressure_end", pressure = "8 * abs(t - 50) - 200" }
    part.low = { type = "pressure_end", pressure = 0 }
    part.flap = {type="valve", resistance=1, leak=0.01, bias=20, hysteresis=80, rate=1000}
    output.every = 0.1"""
    config = network(
        tmp_path, parts, [", a, ramp", "a, b, flap", "b, , low"], {"flap": "flap"}, 100
    )
    run(config, tmp_path / "run")
    flap = series(tmp_path / "run", "flap")
    drops, flows = 2 * np.array(flap["pressure"]), np.array(flap["flow"])
    shut = np.flatnonzero((np.abs(flows) < 0.5 * np.abs(drops)) & (np.array(flap["time"]) > 1))
    assert drops[shut[0]] == approx(-100, abs=2) and drops[shut[-1]] == approx(-20, abs=2)
    assert flows[500] == approx(-2, rel=1e-3)


def test_tissue_swells_until_its_drainage_meets_its_filtration(tmp_path):
    parts = """part.low = { type = "pressure_end", pressure = 0, resistance = 100 }
    part.foot = {type="interstitium", volume=10, compliance=0.01, filtration=3, conductance=0.02}
    """
    found = run(
        network(tmp_path, parts, [", a, foot", "a, , low"], {"foot": "foot"}, 10), tmp_path / "run"
    )
    assert (found["foot.pressure"], found["foot.swelling"]) == approx((100, 10), rel=1e-4)


def test_a_pressure_outside_the_chambers_acts_as_a_lower_one_inside(tmp_path):
    raised = ["filling=5", "part.lymphangion.outer_pressure=2 cmH2O"]
    assert run(CHAIN, tmp_path / "a", *raised)["pump.cmfr"] == approx(
        run(CHAIN, tmp_path / "b")["pump.cmfr"], rel=1e-3
    )


def test_a_network_resumes_to_the_same_bits(tmp_path):
    settings = ["lag=0.3 s", "part.valve.hysteresis=5 Pa"]
    run(TREE, tmp_path / "halves", *settings, "time.end=7.31 s")
    chyle("resume", tmp_path / "halves", "--set", "time.end=20 s")
    assert run(TREE, tmp_path / "whole", *settings, "time.end=20 s") == results(tmp_path / "halves")
    for table in (tmp_path / "whole").glob("*.csv"):
        assert table.read_bytes() == (tmp_path / "halves" / table.name).read_bytes()


def test_converge_gives_the_error_of_the_step(tmp_path):
    chyle("converge", CHAIN, "--out", tmp_path / "steps")
    flow = json.loads((tmp_path / "steps/convergence.json").read_text())["results"]["pump"]["cmfr"]
    exact = run(CHAIN, tmp_path / "fine", "time.tolerance=1e-8")["pump.cmfr"]
    assert flow["converges"] and abs(flow["values"][1] - exact) < 1.5 * flow["error"] < 0.01 * exact
    chyle("converge", CHAIN, "--methods", "--out", tmp_path / "methods")
    opinion = json.loads((tmp_path / "methods/convergence.json").read_text())
    assert opinion["results"]["pump"]["cmfr"]["methods_agree"]


def test_a_fixed_step_that_is_too_long_warns(tmp_path):
    run(CHAIN, tmp_path, "time.step=0.1 s", "output.every=0.1 s")
    assert "long_step" in [warning["code"] for warning in summary(tmp_path)["warnings"]]
