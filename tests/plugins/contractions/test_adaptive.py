"""One lymphangion with its pacemaker, between reservoirs that set its pressure and its shear."""

import pytest
from plugins.box import measure

from program import CONFIGS, run

ADAPTIVE = CONFIGS / "lymphangion" / "adaptive.toml"


def rhythm(folder, *settings):
    quick = ["lymphangions=1", "time.end=10 s", "output.fields=false"]
    results = run(ADAPTIVE, folder, *quick, *settings)
    return results["rhythm.frequency"], results["rhythm.strength"]


@pytest.fixture(scope="module")
def usual(tmp_path_factory):
    return rhythm(tmp_path_factory.mktemp("usual"))


def test_frequency_and_strength_rise_with_pressure(usual, tmp_path):
    frequency, strength = rhythm(tmp_path, "filling=15 Pa")
    assert frequency > 1.15 * usual[0]
    assert strength > 1.1 * usual[1]


def test_frequency_and_strength_fall_with_shear(usual, tmp_path):
    # The mean pressure stays, and a favourable difference drives fluid through.
    frequency, strength = rhythm(tmp_path, "aapd=-3 Pa")
    assert frequency < 0.85 * usual[0]
    assert strength < 0.9 * usual[1]


def test_a_pacemaker_that_feels_nothing_keeps_its_period(tmp_path):
    deaf = [f"schedule.contraction.frequency_by_{sense}=0" for sense in ("pressure", "shear")]
    deaf += [f"schedule.contraction.strength_by_{sense}=0" for sense in ("pressure", "shear")]
    assert rhythm(tmp_path, *deaf)[0] == pytest.approx(24, rel=1e-4)


def test_a_rhythm_is_found_between_the_samples(tmp_path):
    timing = "period = 0.7, onset = 0.1, duration = 0.1"
    tables = {
        "schedule.wave": f'contraction_wave, shape = "cosine", {timing}',
        "diagnostic.rhythm": 'rhythm, schedule = "wave"',
    }
    found = measure(tmp_path, tables, "time.end=3", "output.every=0.5")
    assert found["rhythm.frequency"] == pytest.approx(60 / 0.7, rel=1e-3)
    assert found["rhythm.strength"] == pytest.approx(1, rel=1e-3)
