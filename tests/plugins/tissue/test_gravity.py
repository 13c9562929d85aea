import pytest

from program import CONFIGS, chyle, run, series

COLUMN = CONFIGS / "lymphangion" / "resting_column.toml"


def test_a_resting_vessel_holds_a_hydrostatic_column(tmp_path):
    run(COLUMN, tmp_path, "lymphangions=2", "time.end=5 s", "output.fields=false")
    chambers = series(tmp_path, "chambers")
    difference = chambers["pressure_1"][-1] - chambers["pressure_2"][-1]
    assert difference == pytest.approx(1000 * 9.80665 * 1e-3, rel=0.02)


def test_a_mirror_refuses_gravity_across_it():
    sideways = 'source.weight.acceleration=["0 m/s^2", "1 m/s^2"]'
    assert "domain.mirror = false" in chyle("check", COLUMN, "--set", sideways, status=2).stderr
