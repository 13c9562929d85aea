"""A plugin that leans on the SDK's flat types. Nothing in flat-sdk/ is ever written again."""

import subprocess
from pathlib import Path

import pytest

from program import BUILD, chyle, results

KEPT = Path(__file__).with_name("flat-sdk")


def test_it_builds_and_the_box_gains_the_momentum_that_it_is_given(tmp_path):
    subprocess.run(
        ["cmake", "-S", KEPT, "-B", tmp_path, f"-DCMAKE_PREFIX_PATH={BUILD}"], check=True
    )
    subprocess.run(["cmake", "--build", tmp_path], check=True)
    for setting in ("time.type=midpoint", "time.type=bdf2", "fluid.precision=single"):
        out = tmp_path / setting
        chyle(
            "run", KEPT / "example.toml", "--plugin-path", tmp_path, "--out", out, "--set", setting
        )
        found = results(out)
        assert found["box.x"] == pytest.approx(0.05 * 2 * 0.1, rel=1e-4)  # force, volume, time
        assert found["box.y"] == pytest.approx(8 * 1e-3 * 0.1, rel=1e-4)
        assert found["box.divergence"] < 1e-6
        assert (found["box.perimeter"], found["box.ramp"]) == pytest.approx((6, 1.5))
