"""A result that follows a level of pressure which nothing sets is put in doubt."""

import pytest
from test_loads import CHANNEL, PUSHED, codes, results_of

from program import summary

POST = 'structure.body = { type = "ellipse", centre = [1.5, 0.5], semi_axes = [0.3, 0.25] }\n'
BLOCK = 'structure.body = { type = "rectangle", centre = [1.5, 0.2], size = [0.5, 0.4] }\n'
RING = """domain.left = "periodic"
source.push = { type = "body_force", force = [10, 0] }
time.end = 0.1
"""


def doubted(folder):
    warnings = [w for w in summary(folder)["warnings"] if w["code"] == "pressure_level"]
    return {name for warning in warnings for name in warning["doubts"]}


def test_a_probe_within_a_rigid_body_doubts_its_pressure_alone(tmp_path):
    probes = 'diagnostic.at = { type = "probes", at = [[0.5, 0.5], [1.5, 0.5], [1.2, 0.5]] }'
    results_of(tmp_path, CHANNEL + PUSHED + POST + probes, "time.end=0.1")
    names = doubted(tmp_path / "out")
    assert names and all(name.startswith("at.p_2") for name in names)


@pytest.mark.parametrize(
    "upstream, downstream, warns", [(0.5, 1.5, True), (1.4, 1.6, False), (1.2, 1.8, False)]
)
def test_a_drop_is_doubted_if_one_end_is_sealed_off(tmp_path, upstream, downstream, warns):
    ends = f"upstream = [{upstream}, 0.5], downstream = [{downstream}, 0.5]"
    drop = f'diagnostic.drop = {{ type = "pressure_drop", {ends} }}'
    results_of(tmp_path, CHANNEL + PUSHED + POST + drop, "time.end=0.1")
    assert ("pressure_level" in codes(tmp_path / "out")) == warns


def test_the_lift_of_a_block_on_a_wall_needs_a_pressure_edge(tmp_path):
    results_of(tmp_path, CHANNEL + PUSHED + BLOCK, "time.end=0.1", out="open")
    assert doubted(tmp_path / "open") == set()
    results_of(tmp_path, CHANNEL + RING + BLOCK, "domain.right=periodic")
    names = doubted(tmp_path / "out")
    assert names and all(name.startswith("load.lift") for name in names)


@pytest.mark.parametrize("kernel", ["composite_spline", "peskin4", "peskin6"])
@pytest.mark.parametrize("x, mirror", [(1.5, "false"), (0.02, "false"), (1.5, "true")])
def test_the_pressure_within_a_rigid_body_has_no_share_in_the_level(tmp_path, kernel, x, mirror):
    """Stokes flow is alike fore and aft, so the pressure is 0 half way to the next post."""
    probes = f'diagnostic.at = {{ type = "probes", at = [[{x + 1.5 - 3 * (x > 1)}, 0.5]] }}'
    text = CHANNEL + RING + POST.replace("1.5", str(x)) + probes
    slow = ["fluid.density=0.01", "domain.right=periodic", f"domain.mirror={mirror}"]
    found = results_of(tmp_path, text, *slow, f"coupling.type={kernel}")
    assert abs(found["at.p_1"]) < 0.01 * found["load.drag"]
