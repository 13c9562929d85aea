"""Networks that meet a resolved flow."""

import numpy as np
import pytest
from pytest import approx

from program import CONFIGS, chyle, results, run, series, summary

CHANNEL = """units = "SI"
fluid = { density = 1, viscosity = 0.1 }
time = { type = "bdf2", step = 0.01, end = 2 }
diagnostic.outlet = { type = "flow_rate", across = [[2, 0], [2, 1]], unit = "m^3/s" }
[domain]
size = [2, 1]
cells = [32, 16]
bottom = "wall"
top = "wall"
left = "pressure"
left_pressure = "5 * sin(4 * t)^2"
right = "pressure"
"""
LOAD = "right_resistance = {0}\nright_compliance = {1}\nright_distal_resistance = {2}\n"
NETWORK = """right_node = "a"
[part]
near = {{ type = "tube", resistance = {0} }}
store = {{ type = "compliance", compliance = {1} }}
far = {{ type = "pressure_end", pressure = 0, resistance = {2} }}
[network.load]
type = "edge_list"
edges = ["a, b, near", "b, , store", "b, , far"]
"""
POST = [
    'structure.post={type="ellipse", centre=[1, 0.5], semi_axes=[0.2, 0.2]}',
    'force.post={type="rigid", on="post"}',
]


def outflows(folder, text, *settings):
    folder.mkdir()
    (folder / "config.toml").write_text(CHANNEL + text)
    run(folder / "config.toml", folder / "run", *settings)
    return np.array(series(folder / "run", "outlet")["flow"])


@pytest.mark.parametrize("load", [(1, 0.05, 5), (1e6, 1e-9, 1e9)])
@pytest.mark.parametrize(
    "settings, tolerance",
    [
        ([], 1e-6),
        (POST, 1e-3),
        (["fluid.type=sparse_projection", "time.type=euler"], 1e-6),
        (["time.type=midpoint"], 0.06),
    ],
)
def test_a_network_that_is_a_windkessel_agrees_with_the_edges_own(
    tmp_path, load, settings, tolerance
):
    own = outflows(tmp_path / "own", LOAD.format(*load), *settings)
    linked = outflows(tmp_path / "linked", NETWORK.format(*load), *settings)
    assert linked == approx(own, abs=tolerance * own.max())


def test_a_valve_beyond_an_edge_lets_nothing_back(tmp_path):
    settings = ["part.near={type='valve', resistance=1}", "domain.left_pressure=5 * sin(4 * t)"]
    flows = outflows(tmp_path / "valve", NETWORK.format(1, 0.05, 5), *settings)
    assert flows.max() > 0.2 and flows.min() > -1e-6 and np.mean(flows < 1e-6) > 0.25


def test_a_round_vessel_in_a_closed_loop_keeps_its_volume_and_resumes(tmp_path):
    loop, settings = CONFIGS / "network" / "loop.toml", ["cells=32", "output.fields=false"]
    run(loop, tmp_path / "halves", *settings, "time.end=2 s")
    chyle("resume", tmp_path / "halves", "--set", "time.end=4 s")
    found = run(loop, tmp_path / "whole", *settings, "time.end=4 s")
    assert found == results(tmp_path / "halves")
    veins, vessel = (
        series(tmp_path / "whole", "veins"),
        series(tmp_path / "whole", "balance")["volume"],
    )
    total = np.array(veins["volume_1"]) + veins["volume_2"] + vessel
    # In the first step the cushion takes up its load.
    assert np.ptp(total[1:]) < 0.002 * vessel[0] and np.ptp(vessel) > 0.1 * vessel[0]
    assert {warning["code"] for warning in summary(tmp_path / "whole")["warnings"]} <= {
        "drift",
        "no_whole_cycle",
    }
