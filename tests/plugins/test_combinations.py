"""Every solver works with every stepper and every coupling."""

import re
from pathlib import Path

import pytest

from program import chyle, run

CASE = Path(__file__).with_name("combination.toml")


def types(kind):
    return re.findall(rf"^  (\w+) +{kind} ", chyle("plugins").stdout, re.M)


def test_each_interface_has_a_second_implementation():
    assert all(len(types(kind)) >= 2 for kind in ("fluid", "stepper", "coupling"))


@pytest.mark.parametrize("coupling", types("coupling"))
@pytest.mark.parametrize("stepper", sorted(set(types("stepper")) - {"lumped"}))  # has no grid
def test_every_solver_gives_the_known_answer(stepper, coupling, tmp_path):
    choices = [f"time.type={stepper}", f"coupling.type={coupling}"]
    answers = [run(CASE, tmp_path / one, f"fluid.type={one}", *choices) for one in types("fluid")]
    for found in answers:
        assert found["error.rms"] < 1e-3  # the vortex has lost 0.04 m/s
        assert found["probes.p_1"] - found["probes.p_2"] == pytest.approx(0.5, rel=0.02)
        assert found["extent.x_min"] + found["extent.x_max"] == pytest.approx(0.7, abs=1e-3)
        assert abs(found["ring.change"]) < 0.5
        assert found == pytest.approx(answers[0], rel=1e-6, abs=1e-9)
