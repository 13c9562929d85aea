"""The classes from which plugins derive. All quantities are in SI units."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._points import Layout
from ._state import Box, Floats, State, read_only


class Plugin:
    """What all kinds share. A class's keywords say what it is:

        class Tether(chyle.ForceLaw, name="my_tether", axisymmetric=True):

    name: its `type` in a config; by default the class's, in snake case.
    axisymmetric: that it is right in round geometry too. Otherwise a round box refuses it.

    Settings are attributes, and `box` is the grid and the fluid.
    """

    _kind: ClassVar[str]
    _name: ClassVar[str]
    _axisymmetric: ClassVar[bool] = False
    _window: _core.Window
    _kept: dict[str, Floats]
    _doing = "setup"
    box: Box

    def __init_subclass__(cls, name: str = "", axisymmetric: bool | None = None) -> None:
        cls._name = name or re.sub(r"(?<=[a-z0-9])(?=[A-Z])", "_", cls.__name__).lower()
        if axisymmetric is not None:
            cls._axisymmetric = axisymmetric

    def setup(self, state: State) -> None:
        """Called once, before the run or its resumption, with the settings in place."""

    def evolve(self, state: State, length: float) -> None:
        """Brings what is kept up to date, after a step of `length` seconds.

        The step may yet be rolled back, so write no output here.
        """

    def keep(self, **first: ArrayLike) -> None:
        """In setup(): makes attributes that the kernel saves, resumes and rolls back.

        Each is an array of floats of a fixed shape, which evolve() and sample() may change.
        """
        for name, value in first.items():
            if name in vars(self):
                raise AttributeError(f"'{name}' cannot be kept, since the plugin has it already.")
            array = np.array(value, dtype=float, order="C")
            self._window.keep(name, array)
            self._kept[name] = vars(self)[name] = array

    def reject(self, setting: str, complaint: str) -> NoReturn:
        """In setup(): refuses the config, at the setting's line. The complaint follows its name."""
        self._window.reject(setting, complaint)

    def warn(self, code: str, what: str, advice: str = "") -> None:
        """Puts the run's results in doubt. Each code counts once, and a config may accept it."""
        if self._doing not in ("setup", "evolve", "sample"):
            raise RuntimeError("Only setup(), evolve() and sample() see real states, and may warn.")
        self._window.warn(code, what, advice)

    def __setattr__(self, name: str, value: Any) -> None:
        if name.startswith("_") or (self._doing == "setup" and name not in self._kept):
            super().__setattr__(name, value)
        elif name in self._kept and self._doing in ("setup", "evolve", "sample"):
            if value is not self._kept[name]:  # a new array, since the caller may hold the old one
                fresh = np.empty_like(self._kept[name])
                fresh[...] = value
                self._kept[name] = vars(self)[name] = fresh
        elif name in self._kept:
            raise AttributeError(f"'{name}' may change only in evolve() and sample().")
        else:
            raise AttributeError(
                f"'{name}' would not be saved or rolled back with the run. Call "
                f"self.keep({name}=...) in setup(), or start its name with _ if it is only a cache."
            )

    def _share_kept(self, writable: bool) -> None:
        for name, array in self._kept.items():
            self._window.load(name, array)
            vars(self)[name] = array if writable else read_only(array)


class Configuration(NamedTuple):
    """All points, (n, 2), as a stepper wants them tried, which may be in the middle of a step."""

    position: Floats
    velocity: Floats
    time: float


class ForceLaw(Plugin):
    """Puts forces on points.

    internal: that its forces should sum to zero, as a muscle's do. The run then checks that.
    linear: that the derivatives of its forces never change, so that bdf2 need find them only once.
    """

    _kind = "force"
    internal: ClassVar[bool] = False
    linear: ClassVar[bool] = False

    def add_forces(self, now: Configuration, forces: Floats) -> None:
        """Adds to the force on each point, (n, 2), in newtons."""
        raise NotImplementedError("A force law needs add_forces(self, now, forces).")

    def energy(self, now: Configuration) -> float | None:
        """In joules, if the force is minus the gradient of an energy."""
        return None

    def stiffness_blocks(self, now: Configuration) -> tuple[ArrayLike, ArrayLike, ArrayLike]:
        """For bdf2: indices `on` and `by`, (m,), and minus d force[on] / d position[by], (m, 2, 2).

        The matrix should be symmetric and not negative, with the same indices each time. Without
        this method, bdf2 estimates the blocks of neighbours on a curve, by about ten more calls.
        """
        raise NotImplementedError


@dataclass(frozen=True)
class Port:
    """An opening, through which supply(t) - conductance * pressure enters, in m^3/s.

    mouth: its shape, at box.centres, in any scale.
    drain: the same for where as much leaves, and the pressure counts as 0. A box with a pressure
        edge needs none.
    """

    mouth: ArrayLike
    drain: ArrayLike | None = None
    conductance: float = 0


class Source(Plugin):
    """Adds momentum, fluid or a scalar."""

    _kind = "source"

    def add_momentum(
        self, time: float, velocity: tuple[Floats, Floats], force: tuple[Floats, Floats]
    ) -> None:
        """Adds a force density, in N/m^3. Each pair is at box.u_faces and box.v_faces."""

    def port(self) -> Port:
        """Where fluid enters. It is asked for once."""
        raise NotImplementedError

    def supply(self, time: float) -> float:
        """The port's flow when there is no pressure against it, in m^3/s."""
        return 0

    def add_exchange(self, scalar: str, time: float, supply: Floats, rate: Floats) -> None:
        """Adds to both terms of d scalar / dt = supply - rate * scalar, at box.centres."""


class Schedule(Plugin):
    """Says how active each of a row of contractile units is.

    period: the cycle over which diagnostics average, in seconds, or 0. It may be a setting.
    """

    _kind = "schedule"
    period: float = 0

    def activity(self, time: float, count: int) -> ArrayLike:
        """A pure number for each of `count` units, or one for all. 0 is at rest."""
        raise NotImplementedError("A schedule needs activity(self, time, count).")


class Structure(Plugin):
    """Lays out points and curves. Its setup() sees no points yet."""

    _kind = "structure"

    def lay_out(self, layout: Layout) -> None:
        raise NotImplementedError("A structure needs lay_out(self, layout).")


@dataclass(frozen=True)
class Result:
    """A number, a list or a table, in SI units, with the unit in which people should see it."""

    value: ArrayLike
    unit: str = ""
    label: str = ""
    headline: bool = False


class Diagnostic(Plugin):
    """Looks at the state at its output times.

    columns: the name of each column of its series, and the unit in which people should see it.
    """

    _kind = "diagnostic"
    columns: Mapping[str, str] = {}

    def sample(self, state: State) -> Mapping[str, float] | None:
        """The columns' values. One that is left out stays empty."""
        raise NotImplementedError("A diagnostic needs sample(self, state).")

    def conclude(self, state: State) -> Mapping[str, Result]:
        """The results so far, from the state and what is kept. By default, the last sample."""
        raise NotImplementedError
