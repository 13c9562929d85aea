"""Arrays cross to and from the compiled part whole. tests/numpy-2 runs this under NumPy 2 too."""

from pathlib import Path

import chyle
import numpy as np
import pytest
from chyle import _core
from hosted import band


def test_the_module_does_not_read_numpys_structs():
    """Their layout changed in NumPy 2, and this capsule is the only way in for compiled code."""
    assert b"_ARRAY_API" not in Path(_core.__file__).read_bytes()


def test_settings_schedules_and_formulas_arrive_element_by_element():
    seen = {}

    class Ramp(chyle.Schedule):
        def activity(self, time, count):
            return np.arange(2 * count, dtype=np.float32)[::-2]

    class Look(chyle.Diagnostic):
        vector: chyle.Vector = chyle.setting("", "m")
        numbers: chyle.Numbers = chyle.setting("", "m")
        places: chyle.Places = chyle.setting("", "m")
        formula: chyle.Formula = chyle.setting("", "m", of=["x", "y"])
        schedule: chyle.Schedule = chyle.setting("")

        def setup(self, state):
            seen.update(vars(self), units=self.schedule.activity(0, 3), ring=state.region("band"))

        def sample(self, state):
            return {}

        def conclude(self, state):
            return {"table": chyle.Result(np.arange(6).reshape(2, 3).T, "")}

    look = {"type": "look", "vector": [0, -5], "numbers": [1, 2, 3], "places": [[1, 2], [3, 4]]}
    look |= {"formula": "(x + 10 * y) m", "schedule": "ramp"}
    config = band(diagnostic={"look": look}, schedule={"ramp": {"type": "ramp"}})
    run = chyle.run(config, {"time.end": 0.002}, plugins=[Ramp, Look])
    for name in ("vector", "numbers", "places"):
        assert seen[name].tolist() == look[name]
    assert seen["units"].tolist() == [5, 3, 1]
    assert seen["formula"]([[1], [2]], np.array([3, 0, 4])[::2]).tolist() == [[31, 41], [32, 42]]
    assert seen["formula"](1, 2) == 21 and seen["formula"]([], 2).shape == (0,)
    assert seen["ring"].curves[0].tolist() == seen["ring"].points.tolist()
    assert run.results["look.table"].tolist() == [[0, 3], [1, 4], [2, 5]]


def test_stored_frames_are_the_states_own_numbers():
    with chyle.Simulation(band(), {"time.end": 0.02}) as simulation:
        run, state = simulation.finish(), simulation.state
    assert np.ptp(state.pressure) > 1
    assert run.fields["pressure"][-1].values == pytest.approx(state.pressure, abs=1e-5)
    assert run.curves[-1].position == pytest.approx(state.position, abs=1e-6)
