"""A flow that is forced to repeat, carrying a tracer."""

import math

import pytest

from program import run, series, summary

# A uniform force on a periodic box gives u = speed(t) exactly, where force = d speed / dt.
BOX = """
units = "SI"
[domain]
size = [1, 1]
cells = [8, 8]
[fluid]
density = 1
viscosity = 1
[time]
step = 0.002
end = 12
[output]
every = 0.03
[structure.gate]
type = "capsule"
chambers = 1
radius = 0.1
left_centre = 0.15
inlet_length = 0.1
chamber_length = 0.2
sinus_length = 0.15
muscle_start = 0.1
gauge_offset = 0.17
[source.push]
type = "body_force"
force = ["{force}", 0]
[diagnostic.pump]
type = "flow_meters"
across = "gate.gauges"
period = 1
[diagnostic.dust]
type = "tracers"
at = [0.5, 0.5]
release = 0.5005
period = 1
[diagnostic.steady]
type = "steady_cycle"
result = "pump.cmfr"
period = 1
min_cycles = 3
"""


def forced(folder, force, *settings):
    config = folder / "box.toml"
    config.write_text(BOX.replace("{force}", force))
    return run(config, folder / "out", *settings)


def test_a_run_stops_at_the_first_cycle_that_changes_by_a_hundredth(tmp_path):
    # The cycles' means go as 1 - 0.632 exp(1 - n): from the 5th to the 6th they rise by 0.74%.
    results = forced(tmp_path, "exp(-t)")
    assert (results["steady.cycles"], results["steady.repeats_every"]) == (6, 1)
    assert summary(tmp_path / "out")["status"] == "finished"
    assert series(tmp_path / "out", "pump")["time"][-1] == pytest.approx(6)


@pytest.mark.parametrize("every", [2, 4])
def test_a_flow_that_repeats_every_few_cycles_is_reported_as_such(every, tmp_path):
    results = forced(tmp_path, f"sin(2 * pi * t / {every} + 0.3)")
    assert (results["steady.cycles"], results["steady.repeats_every"]) == (2 * every, every)
    assert results["steady.mean"] == pytest.approx(
        sum(results["pump.cmfr_cycles"]) / (2 * every), 1e-3
    )


@pytest.mark.parametrize("stop", ["true", "false"])
def test_a_flow_that_never_settles_stops_at_the_limit(stop, tmp_path):
    limit = ["diagnostic.steady.max_cycles=5", f"diagnostic.steady.stop={stop}"]
    results = forced(tmp_path, "1", *limit)
    assert (results["steady.cycles"], results["steady.repeats_every"]) == (5, 0)


def test_a_tracer_follows_the_flow_from_its_release(tmp_path):
    results = forced(tmp_path, "exp(-t)", "time.end=3 s")

    def path(t):
        return t + math.exp(-t)

    assert results["dust.displacement"] == pytest.approx([path(3) - path(0.5005)], rel=1e-5)
    assert results["dust.mean_speed"] == pytest.approx([path(3) - path(2)], rel=1e-4)
    assert results["dust.largest_peak_speed"] == pytest.approx([1 - math.exp(-3)], rel=1e-5)
