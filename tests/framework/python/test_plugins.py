"""Plugins in Python."""

import shutil
import signal
from pathlib import Path

import chyle
import numpy as np
import program
import pytest
from hosted import SHORT_PUMP, TETHER, band, bits, command
from program import FAST, PAPER

IN_PYTHON = {f"force.{name}_tether.type": "python_tether" for name in ("soft", "stiff")}
HELD = {"hold": {"type": "python_tether", "on": "band", "stiffness": 50}}
MINE = {"mine": {"type": "mine"}}
FLAGS = program.overrides(f"{key}={value}" for key, value in (SHORT_PUMP | IN_PYTHON).items())


def last_position(config, changes, **options):
    with chyle.Simulation(config, changes, **options) as simulation:
        simulation.advance()
        return simulation.state.position


def test_a_tether_agrees_with_the_one_in_cpp_to_rounding():
    changes = {"lymphangions": 1, "time.end": "0.75 s"}
    theirs = last_position(PAPER, changes)
    ours = last_position(PAPER, changes | IN_PYTHON, plugins=TETHER)
    assert np.abs(ours - theirs).max() < 1e-12 * np.ptp(theirs)
    softer = last_position(PAPER, changes | {"force.soft_tether.stiffness": "77.3 N/m^2"})
    assert np.abs(softer - theirs).max() > 1e-7 * np.ptp(theirs)


def test_one_file_serves_the_command_line_a_resumed_run_and_python():
    shutil.copy(TETHER, "mine.py")
    command("run", FAST, *FLAGS, "--plugin-path", "mine.py", "--out", "whole")
    with chyle.Simulation(FAST, SHORT_PUMP | IN_PYTHON, "part", plugins="mine.py") as simulation:
        simulation.advance(0.7)
    Path("mine.py").unlink()
    shutil.move("part", "moved")
    assert command("resume", "moved").stderr.count("warning:") == 0
    assert bits("moved") == bits("whole")
    said = program.chyle("resume", "moved", status=2).stderr
    assert "is a plugin in Python" in said and "package" in said


def test_a_resumed_run_refuses_another_text_and_open_runs_none():
    run = chyle.run(band(force=HELD), plugins=TETHER)
    (copy,) = run.folder.glob("inputs/*/*")
    copy.write_text(TETHER.read_text() + "\nopen('ran', 'w').close()\n")
    again = chyle.open(run.folder)
    assert again.curves[0].lines and again.fields.sizes and again._repr_html_()
    assert not Path("ran").exists()
    with pytest.raises(chyle.InputError, match="cannot follow this change.*force.hold.type"):
        chyle.resume(run.folder, {"time.end": 1})


def test_a_sweep_runs_again_once_the_file_or_the_class_changes():
    twice = "\nclass Twice(PythonTether):\n    def add_forces(self, now, forces):\n"
    twice += "        super().add_forces(now, forces)\n        forces *= {}\n"
    study = {"config": band(force=HELD), "vary": {"force.hold.type": ["python_tether", "twice"]}}
    kinetic = []
    for factor in (2, 3):
        Path("mine.py").write_text(TETHER.read_text() + twice.format(factor))
        kinetic += list(chyle.sweep(study, "out", plugins="mine.py")["energy.kinetic"])
    plain = chyle.run(band(force=HELD), {"force.hold.stiffness": 150}, plugins=TETHER)
    assert kinetic[0] == kinetic[2] and len(set(kinetic)) == 3
    assert kinetic[3] == pytest.approx(plain.results["energy.kinetic"], rel=1e-9)


@pytest.mark.parametrize("kind", ["force", "source", "schedule", "structure", "diagnostic"])
def test_each_starter_runs_without_a_warning(kind):
    program.chyle("new-plugin", "demo", "--python", "--kind", kind)
    assert "warning" not in command("run", "demo/example.toml", "--out", "out").stderr
    assert chyle.open("out").fields["speed"][-1].max() > 1e-3
    assert f"demo, a {kind}" in command("plugins", "demo", "--plugin-path=demo/plugin.py").stdout


def test_other_kinds_have_no_starter():
    assert "cannot be" in command("new-plugin", "a", "--python", "--kind=fluid", status=2).stderr
    assert not Path("a").exists()


class Creeping(chyle.ForceLaw):
    """Anchors that follow their points."""

    on: chyle.Region = chyle.setting("The points.")

    def setup(self, state):
        self.keep(anchors=self.on.start, age=0)

    def add_forces(self, now, forces):
        forces[self.on.points] += self.anchors - now.position[self.on.points]

    def evolve(self, state, length):
        self.anchors += 5 * length * (state.position[self.on.points] - self.anchors)
        before, self.age = self.age, self.age + length
        assert self.age == pytest.approx(state.time) and self.age - before == pytest.approx(length)


def test_kept_state_is_rolled_back_and_resumed():
    config = band(force={"creep": {"type": "creeping", "on": "band"}}, time={"end": 0.2})
    config["parameters"]["pull"] = "100 N"
    config["accept"] = {"leak": "a stiff band"}
    assert chyle.run(config, out="whole", plugins=Creeping).summary["rollbacks"] > 0
    chyle.run(config, {"time.end": 0.1}, "part", plugins=Creeping)
    chyle.resume("part", {"time.end": 0.2}, plugins=Creeping)
    assert bits("whole") == bits("part")


def test_settings_arrive_in_si_units():
    seen = {}

    class Mine(chyle.Diagnostic):
        count: int = chyle.setting("", default=3)
        gap: float = chyle.setting("", "mm", positive=True)
        at: chyle.Vector = chyle.setting("", "m")
        sizes: chyle.Numbers = chyle.setting("", "m")
        load: chyle.Formula = chyle.setting("", "Pa", of=["x", "t"])
        spare: chyle.Formula = chyle.setting("", "Pa", default=2)
        file: Path = chyle.setting("")
        beat: chyle.Schedule = chyle.setting("")
        on: chyle.Region | None = chyle.setting("", default=None)

        def sample(self, state):
            seen.update(vars(self), now=self.beat.activity(0.25, 2), state=state)

    class Beat(chyle.Schedule):
        period = 2

        def activity(self, time, count):
            return time + np.arange(count)

    Path("table.txt").write_text("kept")
    mine = {"type": "mine", "gap": "2 cm", "at": ["1 mm", 2], "sizes": ["1 km"], "beat": "beat"}
    mine |= {"load": "(x * t) kPa", "file": "table.txt"}
    config = band(diagnostic={"mine": mine}, schedule={"beat": {"type": "beat"}})
    run = chyle.run(config, plugins=[Mine, Beat])
    assert (seen["count"], seen["gap"], seen["on"], seen["beat"].period) == (3, 0.02, None, 2)
    assert [*seen["at"], *seen["sizes"], *seen["now"]] == [0.001, 2, 1000, 0.25, 1.25]
    assert list(seen["load"]([1, 2], 3)) == [3000, 6000] and seen["spare"](0, 0, 0) == 2
    assert (run.folder / "inputs/diagnostic.mine.file/table.txt").read_text() == "kept"
    for late in (lambda: seen["state"].u, lambda: seen["beat"].activity(0, 1)):
        with pytest.raises(chyle.RunError, match="only within its own methods"):
            late()
    with pytest.raises(chyle.InputError, match="diagnostic.mine.gap must be more than 0"):
        chyle.run(config, {"diagnostic.mine.gap": "-1 m"}, plugins=[Mine, Beat])


def test_a_declaration_is_kept_to_in_full():
    class Mine(chyle.Diagnostic):
        gap: float = chyle.setting("", "m", positive=True, at_least=2)

    with pytest.raises(chyle.InputError, match="at least 2"):
        chyle.run(band(diagnostic={"mine": {"type": "mine", "gap": 1}}), plugins=Mine)
    with pytest.raises((TypeError, chyle.InputError), match="its only default is None"):

        class Other(chyle.Diagnostic):
            file: Path = chyle.setting("", default=Path("never_copied.csv"))

        chyle.run(band(), plugins=Other)


class Drive(chyle.Source, axisymmetric=True):
    def add_momentum(self, time, velocity, force):
        force[0][...] += 1


@pytest.mark.parametrize(
    "shape, peak", [("mirror", 1 / 8), ("axisymmetric", 1 / 16), (None, 1 / 8)]
)
def test_a_source_drives_poiseuilles_flow(shape, peak):
    domain = {"size": [0.5, 1], "cells": [16, 32], "bottom": "wall", "top": "wall"}
    config = {"units": "SI", "domain": domain | ({shape: True} if shape else {})}
    config |= {"fluid": {"density": 1, "viscosity": 1}, "time": {"end": 1.5, "step": 0.005}}
    with chyle.Simulation(config, {"source.drive.type": "drive"}, plugins=Drive) as simulation:
        simulation.advance()
        state = simulation.state
        assert state.sample("u", [0.2, 0.5]) == pytest.approx(peak, rel=0.003)
        assert np.isnan(state.sample("u", [0.2, 1.5]))


@pytest.mark.parametrize("shape", [{"depth": 0.3}, {"mirror": True}, {"axisymmetric": True}])
def test_a_port_and_an_exchange_give_what_they_say(shape):
    class Mine(chyle.Source, axisymmetric=True):
        def port(self):
            x, y = self.box.centres
            return chyle.Port(mouth=np.hypot(x - 0.3, y - 0.5) < 0.1)

        def supply(self, time):
            return 0.01

        def add_exchange(self, scalar, time, supply, rate):
            supply += 3 * (scalar == "dye")
            rate += 2

    domain = {"size": [1, 1], "cells": [32, 32], "left": "wall", "right": "pressure"}
    config = {"units": "SI", "domain": domain | {"bottom": "wall", "top": "wall"} | shape}
    config |= {"fluid": {"density": 1, "viscosity": 1}, "time": {"end": 0.5, "step": 0.002}}
    config |= {
        "source": MINE,
        "scalar": {"dye": {"type": "solute", "unit": "mM", "diffusivity": 0}},
    }
    with chyle.Simulation(config, plugins=Mine) as simulation:
        simulation.advance()
        state = simulation.state
        areas = state.box.volumes[:, -1] / state.box.spacing[0]
        assert state.u[:, -1] @ areas == pytest.approx(0.01, rel=1e-8)
        assert state.scalar("dye")[2, 2] == pytest.approx(1.5 * (1 - np.exp(-1)), rel=0.003)


def test_stiffness_blocks_let_bdf2_take_the_same_steps_as_with_cpp():
    class Mine(chyle.ForceLaw):
        on: chyle.Region = chyle.setting("")
        stiffness: float = chyle.setting("", "N/m^2")

        def add_forces(self, now, forces):
            back = self.on.start - now.position[self.on.points]
            forces[self.on.points] += self.stiffness * self.on.length[:, None] * back

        def stiffness_blocks(self, now):
            springs = self.stiffness * self.on.length[:, None, None]
            return self.on.points, self.on.points, springs * np.eye(2)

    config = band(force=HELD)
    changes = {"time.type": "bdf2", "time.step": 0.01, "force.hold.stiffness": 1e4}
    theirs = last_position(config, changes | {"force.hold.type": "tether"})
    ours = last_position(config, changes | {"force.hold.type": "mine"}, plugins=Mine)
    assert np.abs(ours - theirs).max() < 1e-9


def law(body, base=chyle.ForceLaw, method="add_forces"):
    return type("Mine", (base,), {method: body})


def raising(error):
    def add_forces(self, now, forces):
        if now.time > 0.05:
            raise error

    return law(add_forces)


@pytest.mark.parametrize("error", [ZeroDivisionError("at last"), SystemExit(3)])
def test_an_exception_ends_the_run_with_its_traceback(error):
    with pytest.raises(chyle.RunError, match="force.mine raised") as caught:
        chyle.run(band(force=MINE), plugins=raising(error))
    assert caught.value.__cause__ is error
    run = chyle.Run(caught.value.folder)
    assert run.status == "failed" and run.series["energy"]["time"].iloc[-1] == pytest.approx(0.04)
    assert "in add_forces\n    raise error" in run.summary["error"]
    assert "_hosting" not in run.summary["error"] and (run.folder / "report.html").exists()


def test_the_command_shows_the_traceback_too():
    Path("mine.py").write_text(
        TETHER.read_text().replace("self.springs * (self", "1 / 0 * (self", 1)
    )
    said = command("run", FAST, *FLAGS, "--plugin-path=mine.py", status=1).stderr
    assert 'mine.py", line' in said and "ZeroDivisionError" in said
    Path("mine.py").write_text("def f(:\n")
    assert "SyntaxError" in command("run", FAST, "--plugin-path=mine.py", status=2).stderr


def test_ctrl_c_within_a_plugin_waits_for_the_checkpoint():
    def evolve(self, state, length):
        if abs(state.time - 0.05) < 1e-9:
            signal.raise_signal(signal.SIGINT)

    plugin = type("Mine", (law(lambda self, now, forces: None),), {"evolve": evolve})
    with pytest.raises(KeyboardInterrupt):
        chyle.run(band(force=MINE), {"time.end": 1000}, "out", plugins=plugin)
    assert chyle.Run("out").status == "interrupted"
    assert chyle.Simulation.resume("out", plugins=plugin).time > 0.05


def kept_and(change):
    return type("Mine", (law(change),), {"setup": lambda self, state: self.keep(sum=[0, 0])})


def structure(body):
    return law(body, chyle.Structure, "lay_out")


def diagnostic(unit, body):
    return type("Mine", (law(body, chyle.Diagnostic, "sample"),), {"columns": {"size": unit}})


@pytest.mark.parametrize(
    "table, plugin, words",
    [
        ("force", law(lambda s, now, f: now.position), "must change what it is given"),
        ("force", law(lambda s, now, f: f.fill(np.nan)), "not finite"),
        ("force", law(lambda s, now, f: f.resize(1, refcheck=False)), "shape"),
        ("force", law(lambda s, now, f: setattr(s, "count", 1)), r"self.keep\(count"),
        ("force", law(lambda s, now, f: s.warn("a", "b")), "real states"),
        ("force", law(lambda s, now, f: s.keep(late=1)), r"Only a plugin's setup"),
        ("force", law(lambda s, now, f: None, method="add_force"), "needs add_forces"),
        ("force", kept_and(lambda s, now, f: s.sum.fill(1)), "read-only"),
        ("force", kept_and(lambda s, now, f: setattr(s, "sum", 1)), "only in evolve"),
        ("source", law(lambda s: chyle.Port(1), chyle.Source, "port"), "needs a drain"),
        ("source", law(lambda s: None, chyle.Source, "momentum"), "needs add_momentum"),
        ("structure", structure(lambda s, layout: layout.add_part([0])), "Indices must"),
        ("structure", structure(lambda s, layout: layout.add_outline([[np.nan, 0]])), "finite"),
        ("diagnostic", diagnostic("m", lambda s, state: {"sise": 1}), "Did you mean 'size'"),
        ("diagnostic", diagnostic("m", lambda s, state: 1.0), "must return a dict"),
        ("diagnostic", diagnostic("blip", lambda s, state: None), "cannot be the unit of size"),
    ],
)
def test_a_slip_that_would_give_wrong_numbers_is_an_error(table, plugin, words):
    with pytest.raises(chyle.RunError, match=words):
        chyle.run(band(), {f"{table}.mine.type": "mine"}, plugins=plugin)


@pytest.mark.parametrize(
    "members, words",
    [
        ({"size": chyle.setting("")}, "Mine.size needs one of these annotations"),
        ({"energy": chyle.setting("")}, "a name that Chyle uses"),
        ({"__init__": lambda self: None}, "has an __init__"),
        (
            {"a": chyle.setting("", "m", default="1 mm"), "__annotations__": {"a": float}},
            "SI units",
        ),
    ],
)
def test_a_faulty_declaration_is_refused(members, words):
    with pytest.raises(chyle.InputError, match=words):
        chyle.run(band(), plugins=type("Mine", (chyle.ForceLaw,), members))


def test_what_a_mirrored_or_round_box_would_get_wrong_is_refused():
    def add_forces(self, now, forces):
        forces[:, 1] -= 1e-4 * np.sin(now.time)

    with pytest.raises(chyle.RunError, match="force.mine is not symmetric"):
        chyle.run(band(force=MINE), {"domain.mirror": True}, plugins=law(add_forces))
    changes = {"domain.axisymmetric": True, "force.rubber": False, "pull": False}
    with pytest.raises(chyle.InputError, match="for flat geometry"):
        chyle.run(band(force=MINE), changes, plugins=law(add_forces))


def test_a_plugin_cannot_step_the_simulation_that_is_calling_it():
    plugin = law(
        lambda self, state: simulation.step() if state.time else None, chyle.Diagnostic, "sample"
    )
    simulation = chyle.Simulation(band(diagnostic=MINE), plugins=plugin)
    with pytest.raises(chyle.RunError, match="only between steps"):
        simulation.finish()
