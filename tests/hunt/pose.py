"""Turns and mirrors of the box. A scene is thought of one way up, and written in any pose."""

import math
import re
from dataclasses import dataclass

Term = float | str  # a number, or a formula of the upright x and y
Pair = tuple[float, float]

LENGTH, HEIGHT = 3.0, 1.0  # m: of the upright box


@dataclass(frozen=True)
class Pose:
    """Mirrors x, then y, and then swaps them. The eight poses include all quarter turns."""

    mirror_x: bool = False
    mirror_y: bool = False
    swap: bool = False

    @property
    def handedness(self) -> int:
        """-1 if anticlockwise becomes clockwise."""
        return (-1) ** (self.mirror_x + self.mirror_y + self.swap)

    def axes(self, along: object, across: object) -> list[object]:
        """For what has no sign, such as a size."""
        return [across, along] if self.swap else [along, across]

    def formula(self, term: Term) -> Term:
        if not isinstance(term, str):
            return term
        x, y = self.axes("x", "y")
        upright = {
            "x": f"({LENGTH} - {x})" if self.mirror_x else str(x),
            "y": f"({HEIGHT} - {y})" if self.mirror_y else str(y),
        }
        return re.sub(r"\b[xy]\b", lambda name: upright[name[0]], term)

    def _less(self, whole: float, term: Term, mirrored: bool) -> Term:
        posed = self.formula(term)
        if not mirrored:
            return posed
        return f"{whole} - ({posed})" if isinstance(posed, str) else whole - posed

    def arrow(self, x: Term, y: Term) -> list[object]:
        return self.axes(self._less(0, x, self.mirror_x), self._less(0, y, self.mirror_y))

    def place(self, x: Term, y: Term) -> list[object]:
        return self.axes(self._less(LENGTH, x, self.mirror_x), self._less(HEIGHT, y, self.mirror_y))

    def places(self, *places: Pair) -> list[object]:
        return [self.place(*place) for place in places]

    def turn(self, term: Term) -> Term:
        """An angle through which something turns."""
        return self._less(0, term, self.handedness < 0)

    def bearing(self, angle: float) -> float:
        """The angle that a direction makes with x."""
        x, y = self.arrow(math.cos(angle), math.sin(angle))
        assert isinstance(x, float) and isinstance(y, float)
        return math.atan2(y, x)

    def side(self, name: str) -> str:
        sides = ["left", "right", "bottom", "top"]
        axis, high = divmod(sides.index(name), 2)
        return sides[2 * (axis ^ self.swap) + (high ^ (self.mirror_x, self.mirror_y)[axis])]

    def sign(self, axis: int) -> int:
        """Of an upright component, in this pose."""
        return -1 if (self.mirror_x, self.mirror_y)[axis] else 1


UPRIGHT = Pose()
POSES = [Pose(bool(n & 1), bool(n & 2), bool(n & 4)) for n in range(1, 8)]
