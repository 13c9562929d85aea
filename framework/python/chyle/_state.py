"""The box, and the state of a model in it. All is in SI units, and covers the whole box."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, NoReturn, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._errors import InputError

if TYPE_CHECKING:
    from ._points import Region

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]


def read_only(array: Floats) -> Floats:
    view = array.view()
    view.flags.writeable = False
    return view


@dataclass(frozen=True)
class Box:
    """The grid and the fluid. Pairs are (x, y), but arrays are indexed [y, x], as pictures are.

    `depth` is NaN in a round box, where `volumes` serves.
    """

    cells: tuple[int, int]
    spacing: tuple[float, float]
    origin: tuple[float, float]
    depth: float
    mirrored: bool
    axisymmetric: bool
    density: float
    viscosity: float

    @property
    def midline(self) -> float:
        return self.origin[1] + self.cells[1] * self.spacing[1] / 2

    def _places(self, faces_across: int | None) -> tuple[Floats, Floats]:
        x, y = (
            self.origin[axis]
            + self.spacing[axis]
            * (np.arange(n + 1) if axis == faces_across else np.arange(n) + 0.5)
            for axis, n in enumerate(self.cells)
        )
        across, up = np.meshgrid(x, y)
        return read_only(across), read_only(up)

    @cached_property
    def centres(self) -> tuple[Floats, Floats]:
        """x and y where pressures and scalars lie."""
        return self._places(None)

    @cached_property
    def u_faces(self) -> tuple[Floats, Floats]:
        """x and y where velocities and forces along x lie: one column more than the cells."""
        return self._places(0)

    @cached_property
    def v_faces(self) -> tuple[Floats, Floats]:
        """The same along y: one row more than the cells."""
        return self._places(1)

    @cached_property
    def volumes(self) -> Floats:
        """Of the cells, in m^3. In a round box, a cell and its image share a ring."""
        y = self.centres[1]
        depth = (
            np.pi * np.abs(y - self.midline) if self.axisymmetric else np.full_like(y, self.depth)
        )
        return read_only(depth * self.spacing[0] * self.spacing[1])


class Snapshot:
    """What a window shows at one time. It stands in for the window, in a copy of a State."""

    def __init__(self, window: _core.Window) -> None:
        arrays, regions = window.names()
        self._time, self._box = window.time(), window.box()
        self._arrays = {name: window.array(name) for name in arrays}
        self._regions = {name: window.region(name) for name in regions}

    def time(self) -> float:
        return self._time

    def box(self) -> dict[str, Any]:
        return self._box

    def array(self, name: str) -> Floats:
        if name not in self._arrays:
            advice = _core.suggestion(name, list(self._arrays))
            raise ValueError(f"There is no field '{name}'.{advice}")
        return self._arrays[name]

    def region(self, name: str) -> dict[str, Any]:
        if name not in self._regions:
            advice = _core.suggestion(name, list(self._regions))
            raise InputError(f"of a copied state knows whole regions alone, not '{name}'.{advice}")
        return self._regions[name]

    def sample(self, name: str, positions: ArrayLike) -> NoReturn:
        raise InputError("sample() needs the model's edges, so call it before copying the state.")


class State:
    """The flow and the points at one time.

    Its arrays are read-only views of memory that Python owns, so they may be kept for any length
    of time. Those of a Simulation change as it steps: copy() one to keep its values. A pickle or a
    deep copy of the State keeps them all.
    """

    def __init__(self, window: _core.Window | Snapshot) -> None:
        self._window = window
        self._arrays: dict[str, Floats] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        window = self._window
        return State, (window if isinstance(window, Snapshot) else Snapshot(window),)

    def __copy__(self) -> "State":
        """A shallow copy follows the simulation too."""
        twin = State(self._window)
        twin._arrays = self._arrays
        return twin

    def _view(self, name: str) -> Floats:
        if name not in self._arrays:
            self._arrays[name] = self._window.array(name)
        return read_only(self._arrays[name])

    def _refresh(self) -> None:
        for name, array in self._arrays.items():
            array[...] = self._window.array(name)

    @cached_property
    def box(self) -> Box:
        return Box(**self._window.box())

    @property
    def time(self) -> float:
        return self._window.time()

    @property
    def position(self) -> Floats:
        """Of all points, (n, 2). They are never wrapped into a periodic box."""
        return self._view("position")

    @property
    def point_velocity(self) -> Floats:
        """What moved the points in the last step, (n, 2)."""
        return self._view("point_velocity")

    @property
    def u(self) -> Floats:
        """The velocity along x, at box.u_faces."""
        return self._view("u")

    @property
    def v(self) -> Floats:
        """The velocity along y, at box.v_faces."""
        return self._view("v")

    @property
    def pressure(self) -> Floats:
        """At box.centres, as of the last output time."""
        return self._view("pressure")

    def scalar(self, name: str) -> Floats:
        """A solute or a temperature, at box.centres."""
        return self._view(f"scalar.{name}")

    def region(self, name: str) -> "Region":
        """Some of the points, by a name such as "vessel" or "valves.tips"."""
        from ._points import Region

        try:
            return Region(**self._window.region(name))
        except InputError as error:
            raise InputError(f"region() {error}") from None

    def sample(self, field: str, positions: ArrayLike) -> Floats:
        """Interpolates "u", "v", "pressure" or "scalar.NAME" to positions, (n, 2). NaN outside."""
        return np.array(self._window.sample(field, np.atleast_2d(np.asarray(positions, float))))
