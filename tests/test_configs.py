"""Every shipped config, found by looking."""

import tomllib

import pytest

from program import CONFIGS, chyle, results, run, summary

SHIPPED = [
    path
    for path in sorted(CONFIGS.rglob("*.toml"))
    if "config" not in tomllib.loads(path.read_text())  # a study names a config
]
each = pytest.mark.parametrize("config", SHIPPED, ids=lambda path: str(path.relative_to(CONFIGS)))


@each
def test_a_config_says_what_it_shows_and_passes_check(config):
    assert config.read_text().startswith("# ")
    done = chyle("check", config)
    assert "is ready to run" in done.stdout
    assert done.stderr == ""


@each
def test_a_config_runs_and_resumes_to_the_same_bits(config, tmp_path):
    whole, halves = tmp_path / "whole", tmp_path / "halves"
    run(config, halves, "time.end=0.01 s", "output.every=0.005 s")
    chyle("resume", halves, "--set", "time.end=0.02 s")
    assert run(config, whole, "time.end=0.02 s", "output.every=0.005 s") == results(halves)
    assert summary(whole)["status"] == "finished"
    for table in whole.glob("*.csv"):
        assert table.read_bytes() == (halves / table.name).read_bytes()


@pytest.mark.parametrize("name", ["fast", "physiological"])
@pytest.mark.parametrize("stepper", ["euler", "midpoint"])
def test_a_pump_of_the_first_release_still_takes_any_stepper_by_one_flag(name, stepper):
    chyle("check", CONFIGS / "lymphangion" / f"{name}.toml", f"--set=time.type={stepper}")
