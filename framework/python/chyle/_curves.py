"""The points of a run's structures and tracers, one frame at a time."""

import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, overload

import numpy as np

from . import _core
from ._errors import InputError
from ._state import Floats, Indices


@dataclass(frozen=True, repr=False)
class Points:
    """All points at one time, in SI units. `points["vessel"]` gives those of one structure.

    position: (n, 2), or in 3D (n, 3).
    lines: each curve's positions, (m, 2). A closed one ends where it starts.
    polygons: the same for rigid bodies, and for the triangles of solids.
    values: arrays with a row for each point, such as "force", "tension" and "velocity".
    structure: each point's index in `names`. Tracers are -1, -2 and so on, by diagnostic.
    """

    time: float
    position: Floats
    values: dict[str, Floats]
    structure: Indices
    names: list[str]
    _cells: dict[str, list[Indices]]

    @property
    def lines(self) -> list[Floats]:
        return [self.position[line] for line in self._cells["lines"]]

    @property
    def polygons(self) -> list[Floats]:
        return [self.position[polygon] for polygon in self._cells["polygons"]]

    def __getitem__(self, name: str) -> "Points":
        if name not in (known := [*self.names, "tracers"]):
            raise KeyError(f"The run has no structure '{name}'.{_core.suggestion(name, known)}")
        own = self.structure == known.index(name) if name in self.names else self.structure < 0
        # A curve that starts on an earlier structure, as a leaflet on its wall, is the later one's.
        cells = {
            kind: [cell for cell in every if own[cell[self.structure[cell].argmax()]]]
            for kind, every in self._cells.items()
        }
        for cell in cells["lines"]:
            own[cell] = True
        places = np.cumsum(own) - 1
        cells = {kind: [places[cell] for cell in chosen] for kind, chosen in cells.items()}
        values = {key: array[own] for key, array in self.values.items()}
        return Points(self.time, self.position[own], values, self.structure[own], self.names, cells)

    def __repr__(self) -> str:
        return f"<chyle.Points: {len(self.position)} at t = {self.time:g} s>"


class Curves(Sequence[Points]):
    """The Points at each of `times`, which are read as they are asked for."""

    def __init__(self, index: Path, config: Path) -> None:
        listed = _core.read_index(index)
        frames = [(time, file) for time, _, file, _ in listed if file]
        self._dimensions = listed[0][3] if listed else 2
        self.times: Floats = np.array([time for time, _ in frames])
        self._files = [file for _, file in frames]
        try:
            self._names = list(tomllib.loads(config.read_text("utf-8-sig")).get("structure", []))
        except (OSError, ValueError) as error:
            raise InputError(f"{config} cannot be read: {error}") from None

    def at(self, time: float) -> Points:
        """The frame that is nearest to a time, in seconds."""
        return self[int(np.abs(self.times - time).argmin())]

    def __repr__(self) -> str:
        return f"<chyle.Curves: {len(self)} frames of {', '.join(self._names) or 'no structure'}>"

    def __len__(self) -> int:
        return len(self._files)

    @overload
    def __getitem__(self, frame: int) -> Points:
        ...

    @overload
    def __getitem__(self, frame: slice) -> list[Points]:
        ...

    def __getitem__(self, frame: int | slice) -> Points | list[Points]:
        if isinstance(frame, slice):
            return [self[one] for one in range(len(self))[frame]]
        data = _core.read_points(self._files[frame])
        structure = data["structure"]

        def rows(array: Any) -> Floats:
            single = len(array) == len(structure) > 0
            planar = array if single else array.reshape(-1, 3)[:, : self._dimensions]
            return np.array(planar, dtype=float)

        values = {name: rows(array) for name, array in data["values"].items()}
        cells = {kind: np.split(*data[kind])[:-1] for kind in ("lines", "polygons")}
        time = float(self.times[frame])
        return Points(time, rows(data["position"]), values, structure, self._names, cells)
