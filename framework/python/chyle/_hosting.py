"""Stands between the kernel and a plugin's class, and checks what passes. See components.cpp."""

import inspect
import itertools
import linecache
import sys
import types
import typing
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, Generic, TypeVar

import numpy as np

from . import _core
from ._errors import InputError
from ._plugins import (
    Configuration,
    Diagnostic,
    ForceLaw,
    Plugin,
    Result,
    Schedule,
    Source,
    Structure,
)
from ._points import Layout, Region
from ._settings import FORMS, Formula, Setting
from ._state import Box, Floats, State

P = TypeVar("P", bound=Plugin)
_loads = itertools.count()


class Adapter(Generic[P]):
    """`methods` are those that the plugin has of its own, so that the kernel calls no other."""

    def __init__(self, plugin: P, methods: set[str]) -> None:
        self.plugin, self.methods, self.window = plugin, methods, plugin._window
        self.calls = 0
        self.prepare()
        self.call("setup", State(self.window))

    def prepare(self) -> None:
        pass

    def call(self, method: str, *arguments: Any) -> Any:
        plugin = self.plugin
        changes = method in ("setup", "evolve", "sample")
        vars(plugin)["_doing"] = method  # past __setattr__, which would slow every call
        plugin._share_kept(changes)
        try:
            result = getattr(plugin, method)(*arguments)
        finally:
            vars(plugin)["_doing"] = ""
        if changes:
            for name, array in plugin._kept.items():
                self.window.store(name, array)
        if result is not None and method.startswith(("add_", "lay_")):
            raise TypeError(f"{method}() must change what it is given, and return nothing.")
        return result

    def evolve(self, length: float) -> None:
        self.call("evolve", State(self.window), length)

    def due_for_check(self) -> bool:
        """In a mirrored box, at the first call and then ever more seldom."""
        self.calls += 1
        return self.plugin.box.mirrored and self.calls.bit_count() == 1

    def require_alike(self, *pairs: tuple[Floats, Floats]) -> None:
        """The kernel takes the lower half alone, so a difference in the upper would be lost."""
        largest = max(np.abs(one).max(initial=0) for pair in pairs for one in pair)
        if any(np.abs(one - other).max(initial=0) > 1e-4 * largest for one, other in pairs):
            box = self.plugin.box
            advice = "A round box needs that." if box.axisymmetric else "Set domain.mirror = false."
            raise InputError(f"{self.window.key} is not symmetric about the midline. {advice}")


class LawAdapter(Adapter[ForceLaw]):
    def traits(self) -> tuple[bool, bool]:
        position = self.window.array("position")
        if not np.isfinite(self.forces(position, np.zeros_like(position), 0)).all():
            raise ValueError("add_forces() gives a force that is not finite, at the very start.")
        return bool(self.plugin.internal), bool(self.plugin.linear)

    def prepare(self) -> None:
        self.start = self.window.array("position")

    def forces(self, position: Floats, velocity: Floats, time: float) -> Floats:
        if self.due_for_check():
            self.check_symmetry(time)
        forces = np.zeros(position.shape)
        self.call("add_forces", Configuration(position, velocity, time), forces)
        return forces

    def check_symmetry(self, time: float) -> None:
        """Away from the start, where the forces may be nothing but rounding."""
        images = self.window.images()
        active, flip = len(self.start) - images, np.array([1, -1])
        moved = (
            0.02 * self.plugin.box.spacing[0] * np.sin(np.arange(self.start.size)).reshape(-1, 2)
        )
        moved[images:active, 1] = 0
        moved[active:] = moved[:images] * flip
        forces = np.zeros(moved.shape)
        self.call("add_forces", Configuration(self.start + moved, moved, time), forces)
        on_midline = forces[images:active]
        self.require_alike(
            (forces[:images] * flip, forces[active:]), (on_midline * flip, on_midline)
        )

    def energy(self, position: Floats, velocity: Floats, time: float) -> float | None:
        joules = self.call("energy", Configuration(position, velocity, time))
        return None if joules is None else float(joules)

    def stiffness(self, position: Floats, velocity: Floats, time: float) -> tuple[Any, ...]:
        on, by, blocks = self.call("stiffness_blocks", Configuration(position, velocity, time))
        return np.asarray(on, np.intc), np.asarray(by, np.intc), np.asarray(blocks, float)


class SourceAdapter(Adapter[Source]):
    def momentum(self, time: float, u: Floats, v: Floats) -> tuple[Floats, Floats]:
        x, y = np.zeros(u.shape), np.zeros(v.shape)
        self.call("add_momentum", time, (u, v), (x, y))
        if self.due_for_check():
            self.require_alike((x, x[::-1]), (y, -y[::-1]))
        return x, y

    def exchange(self, scalar: str, time: float) -> tuple[Floats, Floats]:
        supply, rate = np.zeros((2, *self.plugin.box.volumes.shape))
        self.call("add_exchange", scalar, time, supply, rate)
        if not (rate >= 0).all():
            raise ValueError("add_exchange() gives a rate that is negative, or NaN.")
        if self.plugin.box.mirrored:
            self.require_alike((supply, supply[::-1]))
            self.require_alike((rate, rate[::-1]))
        return supply, rate

    def port(self, pressure_edge: bool) -> tuple[Floats, Floats, float]:
        port = self.call("port")
        if port.drain is None and not pressure_edge:
            raise ValueError("The box has no pressure edge, so the Port needs a drain.")
        if not 0 <= port.conductance < np.inf:
            raise ValueError("A Port's conductance must be finite, and at least 0.")
        mouth = self.footprint(port.mouth)
        drain = 0 * mouth if port.drain is None else self.footprint(port.drain)
        return mouth - drain, drain, float(port.conductance)

    def footprint(self, shape: Any) -> Floats:
        """In 1/m^2, with an integral of 1. A round grid's weights are 1 at the box's bottom."""
        box = self.plugin.box
        values = np.broadcast_to(np.asarray(shape, float), box.volumes.shape)
        depth = np.pi * (box.midline - box.origin[1]) if box.axisymmetric else box.depth
        integral = float((values * box.volumes).sum()) / depth
        if not 0 < integral < np.inf:
            raise ValueError("A Port's mouth and drain must each cover some cells, and be finite.")
        if box.mirrored:
            self.require_alike((values, values[::-1]))
        return values / integral

    def supply(self, time: float) -> float:
        return float(self.call("supply", time))

    def prepare(self) -> None:
        if "supply" in self.methods and "port" not in self.methods:
            raise TypeError("supply() needs a port() to flow through.")


class ScheduleAdapter(Adapter[Schedule]):
    def period(self) -> float:
        if not 0 <= self.plugin.period < np.inf:
            raise ValueError("A schedule's period must be finite, and at least 0.")
        return float(self.plugin.period)

    def activity(self, time: float, count: int) -> Floats:
        units = np.broadcast_to(np.asarray(self.call("activity", time, count), float), count)
        if not np.isfinite(units).all():
            raise ValueError(f"activity() gives what is not a finite number, at t = {time:g} s.")
        return units


class StructureAdapter(Adapter[Structure]):
    def lay_out(self) -> Layout:
        layout = Layout(min(self.plugin.box.spacing))
        self.call("lay_out", layout)
        if not layout._points:
            raise ValueError("lay_out() has added no points.")
        return layout


class DiagnosticAdapter(Adapter[Diagnostic]):
    def __init__(self, plugin: Diagnostic, methods: set[str]) -> None:
        super().__init__(plugin, methods)
        self.columns = [(str(name), str(unit)) for name, unit in dict(plugin.columns).items()]
        self.last = np.full(len(self.columns), np.nan)
        self.window.keep("last sample", self.last)

    def sample(self) -> Floats:
        values = self.call("sample", State(self.window))
        if not isinstance(values, Mapping | None):
            raise TypeError("sample() must return a dict of the columns' values.")
        values, names = values or {}, [name for name, _ in self.columns]
        for name in values.keys() - set(names):
            raise ValueError(f"'{name}' is none of the columns.{_core.suggestion(name, names)}")
        row = np.array([float(values.get(name, np.nan)) for name in names])
        self.window.store("last sample", row)
        return row

    def conclude(self) -> list[tuple[str, Floats, str, str, bool]]:
        self.window.load("last sample", self.last)
        results = {name: Result(last, unit) for (name, unit), last in zip(self.columns, self.last)}
        if "conclude" in self.methods:
            results = dict(self.call("conclude", State(self.window)))
        for name, result in results.items():
            if not isinstance(result, Result) or np.ndim(result.value) > 2:
                raise TypeError(f"'{name}' must be a chyle.Result of a number, a list or a table.")
        return [
            (name, np.asarray(one.value, float), one.unit, one.label or name, bool(one.headline))
            for name, one in results.items()
        ]


class NamedSchedule(Schedule):
    """A schedule of the config, in any language, as a setting gives it."""

    def __init__(self, window: _core.Window, name: str) -> None:
        vars(self).update(_window=window, _schedule=name, period=window.period(name))

    def activity(self, time: float, count: int) -> Floats:
        return self._window.activity(vars(self)["_schedule"], time, count)


ADAPTERS: dict[type[Plugin], Callable[[Any, set[str]], object]] = {
    ForceLaw: LawAdapter,
    Source: SourceAdapter,
    Schedule: ScheduleAdapter,
    Structure: StructureAdapter,
    Diagnostic: DiagnosticAdapter,
}


class Offer:
    """A class, as a type that a config can name. See types.cpp."""

    def __init__(self, plugin: Any) -> None:
        bases = [base for base in ADAPTERS if issubclass(plugin, base)]
        if len(bases) != 1:
            kinds = ", ".join(base.__name__ for base in ADAPTERS)
            raise InputError(f"{plugin.__name__} must derive from one of Chyle's {kinds}.")
        if plugin.__init__ is not object.__init__:
            raise InputError(
                f"{plugin.__name__} has an __init__. Do its work in setup(self, state)."
            )
        self.plugin, self.base = plugin, bases[0]
        self.kind, self.name, self.axisymmetric = plugin._kind, plugin._name, plugin._axisymmetric
        self.summary = (inspect.cleandoc(plugin.__doc__ or "") or "In Python.").splitlines()[0]
        self.settings: dict[str, Setting] = {}
        for name in {key: None for owner in reversed(plugin.__mro__) for key in vars(owner)}:
            if isinstance(declared := getattr(plugin, name, None), Setting):
                try:
                    self.settings[name] = self.typed(name, declared)
                except (TypeError, NameError) as error:
                    raise InputError(f"The setting {plugin.__name__}.{name} {error}.") from None

    def typed(self, name: str, declared: Setting) -> Setting:
        taken = {"type", "every", "box", *dir(self.base)} - {"period"}
        if name in taken or name.startswith("_"):
            raise TypeError("has a name that Chyle uses itself")
        hints = typing.get_type_hints(self.plugin, include_extras=True)
        return declared.typed(hints.get(name), Schedule)

    def adapt(self, given: dict[str, Any], window: _core.Window) -> object:
        plugin = self.plugin()
        vars(plugin).update(_window=window, _kept={}, box=Box(**window.box()))
        for name, declared in self.settings.items():
            value = given.get(name)
            if name not in given:
                value = declared.left_out()
            elif declared.form == len(FORMS):
                value = NamedSchedule(window, given[name])
            elif FORMS[declared.form] is Region:
                value = Region(**given[name])
            elif FORMS[declared.form] is Formula:
                value = Formula(given[name], declared.of)
            vars(plugin)[name] = value
        own = {
            name
            for name, usual in inspect.getmembers(self.base, inspect.isfunction)
            if getattr(self.plugin, name) is not usual
        }
        if self.base is Source and not own & {"add_momentum", "port", "add_exchange"}:
            raise TypeError("A source needs add_momentum(), port() or add_exchange().")
        return ADAPTERS[self.base](plugin, own)


def load(script: Path) -> list[Offer]:
    """The classes that a file defines, but for those whose names start with _."""
    try:
        source = script.read_bytes()
    except OSError as error:
        raise InputError(f"The plugin {script} cannot be read: {error.strerror}.") from None
    # Not by import, which would remember an older text, and write its cache into a run folder.
    module = types.ModuleType(f"chyle_plugin_{next(_loads)}")
    module.__file__ = str(script)
    sys.modules[module.__name__] = module
    linecache.checkcache(str(script))
    exec(compile(source, script, "exec"), vars(module))
    offers = [
        Offer(one)
        for one in dict.fromkeys(
            value for value in vars(module).values() if isinstance(value, type)
        )
        if issubclass(one, Plugin) and one.__module__ == module.__name__ and one.__name__[0] != "_"
    ]
    if not offers:
        raise InputError(f"{script} has no class that derives from chyle.ForceLaw or the like.")
    return offers
