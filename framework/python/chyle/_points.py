"""Groups of points: those that a config names, and those that a structure lays out."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._state import Floats, Indices, read_only


class Region:
    """Some of the model's points, such as "vessel.soft". Indices are into all of the points.

    points: their indices, (n,).
    start: where they started, (n, 2), in m.
    length: the length of curve that each stands for, (n,), in m.
    units: the indices that each unit of a schedule drives.
    curves: the indices along each curve.
    segments: the two ends of each piece of curve, (m, 2).
    spacing: the length of material in each segment, (m,), in m.
    triangles: the corners of a solid's elements, (k, 3), anticlockwise.
    """

    def __init__(self, **parts: Any) -> None:
        self.name: str = parts["name"]
        self.points: Indices = np.array(parts["points"], dtype=np.intp)
        self.start: Floats = read_only(parts["start"])
        self.length: Floats = read_only(parts["length"])
        self.units: list[Indices] = [np.array(unit, dtype=np.intp) for unit in parts["units"]]
        self.curves: list[Indices] = parts["curves"]
        self.triangles: Indices = np.array(parts["triangles"], dtype=np.intp).reshape(-1, 3)
        table = np.array(parts["segments"], dtype=float).reshape(-1, 5)
        self.segments: Indices = table[:, :2].astype(np.intp)
        self.spacing: Floats = read_only(table[:, 2])
        self._shifts = table[:, 3:]

    def spans(self, position: Floats) -> Floats:
        """From each segment's first end to its second, (m, 2), across a periodic edge too."""
        spans: Floats = position[self.segments[:, 1]] + self._shifts - position[self.segments[:, 0]]
        return spans

    def __repr__(self) -> str:
        return f"<chyle.Region {self.name}, of {len(self.points)} points>"


def places_in(positions: ArrayLike) -> Floats:
    places: Floats = np.atleast_2d(np.array(positions, dtype=float))
    if places.shape[1:] != (2,) or not np.isfinite(places).all():
        raise ValueError(
            f"Positions must be finite, with the shape (n, 2). These have {places.shape}."
        )
    return places


class Layout:
    """Where one structure puts its points, in m, for the whole box. Indices start from 0."""

    def __init__(self, cell: float) -> None:
        self._cell = cell
        self._points: list[list[float]] = []
        self._curves: list[tuple[list[int], float, bool, float, float]] = []
        self._triangles: list[list[int]] = []
        self._parts: list[list[int]] = []
        self._regions: dict[str, list[list[int]]] = {}
        self._landmarks: dict[str, Floats] = {}

    def _own(self, indices: ArrayLike) -> Any:
        array = np.asarray(indices)
        if (
            array.size == 0
            or array.dtype.kind not in "iu"
            or not 0 <= array.min() <= array.max() < len(self._points)
        ):
            raise ValueError(f"Indices must be whole numbers from 0 to {len(self._points) - 1}.")
        return array

    def add_points(self, positions: ArrayLike, length: ArrayLike) -> Indices:
        """Adds points that each stand for a `length` of curve, and returns their indices."""
        places = places_in(positions)
        lengths = np.broadcast_to(np.asarray(length, float), len(places))
        if not (np.isfinite(lengths) & (lengths > 0)).all():
            raise ValueError("Each point must stand for a length that is more than 0.")
        self._points += np.column_stack([places, lengths]).tolist()
        return np.arange(len(self._points) - len(places), len(self._points))

    def add_curve(
        self,
        positions: ArrayLike,
        spacing: float,
        closed: bool = False,
        period: tuple[float, float] = (0, 0),
    ) -> Indices:
        """Adds these very points, and the curve through them.

        `spacing` is the length of material between neighbours, so a law takes a wider gap for a
        stretch. A closed curve with a `period` closes across a periodic edge.
        """
        indices = self.add_points(positions, spacing)
        across, up = places_in(period)[0]
        self._curves.append((indices.tolist(), float(spacing), bool(closed), across, up))
        return indices

    def add_outline(self, positions: ArrayLike, closed: bool = False) -> Indices:
        """Adds a curve through any positions, with even gaps of up to half a cell."""
        corners = places_in(positions)
        corners = np.vstack([corners, corners[:1]]) if closed else corners
        along = np.append(0, np.cumsum(np.hypot(*np.diff(corners, axis=0).T)))
        count = 2 * int(np.ceil(along[-1] / self._cell))
        if not 0 < count <= 20_000_000:
            raise ValueError(f"The outline is {along[-1]:g} m long, in cells of {self._cell:g} m.")
        even = np.linspace(0, along[-1], count + 1)[: count if closed else None]
        places = np.column_stack([np.interp(even, along, axis) for axis in corners.T])
        return self.add_curve(places, along[-1] / count, closed)

    def add_triangles(self, corners: ArrayLike) -> None:
        """Fills the space between each three points, (k, 3), which run anticlockwise."""
        self._triangles += self._own(corners).reshape(-1, 3).tolist()

    def add_part(self, indices: ArrayLike) -> None:
        """Divides the structure into "structure[0]" and so on, which are a schedule's units."""
        self._parts.append(self._own(indices).ravel().tolist())

    def name_region(self, name: str, *parts: ArrayLike) -> None:
        """Names "structure.name", and "structure.name[i]" for each of its parts."""
        self._regions[name] = [self._own(part).ravel().tolist() for part in parts]

    def name_landmarks(self, name: str, positions: ArrayLike) -> None:
        """Names fixed places, which a config may give as "structure.name"."""
        self._landmarks[name] = places_in(positions)
