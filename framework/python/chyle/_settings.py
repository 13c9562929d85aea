"""How a plugin declares its keys. One declaration drives parsing, errors and help."""

import math
import types
import typing
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ._points import Region
from ._state import Floats

Vector: TypeAlias = Annotated[Floats, "[x, y], or a landmark"]
Places: TypeAlias = Annotated[Floats, "a list of [x, y], or landmarks"]
Numbers: TypeAlias = Annotated[Floats, "a list of quantities"]

REQUIRED: Any = object()


class Formula:
    """A function from the config, in SI units. It takes numbers or arrays, as NumPy's own do."""

    def __init__(self, evaluate: Callable[[Floats], Floats], variables: Sequence[str]) -> None:
        self._evaluate, self.variables = evaluate, variables

    def __call__(self, *arguments: ArrayLike) -> Any:
        if len(arguments) != len(self.variables):
            raise TypeError(f"This formula takes {', '.join(self.variables)}.")
        shape = np.broadcast(*arguments).shape
        rows = np.zeros((*shape, 3))
        for column, argument in enumerate(arguments):
            rows[..., column] = argument
        values = self._evaluate(rows.reshape(-1, 3))
        return values.reshape(shape) if shape else values.item()


# In the order of Slot in types.cpp, where a schedule comes last.
FORMS: list[Any] = [bool, int, float, str, Path, Vector, Places, Numbers, Formula, Region]


@dataclass(frozen=True)
class Setting:
    help: str
    unit: str
    default: Any
    limits: tuple[float, float, bool]
    one_of: list[str]
    of: list[str]
    form: int = -1

    @property
    def required(self) -> bool:
        return self.default is REQUIRED

    @property
    def usual(self) -> Any:
        """The default, for `chyle plugins` to show."""
        if self.required or self.default is None:
            return math.nan if self.form == FORMS.index(float) else None
        return self.default

    def typed(self, annotation: Any, schedule: type) -> "Setting":
        """With the form that an annotation, such as `float` or `Region | None`, asks for."""
        if typing.get_origin(annotation) in (typing.Union, types.UnionType):
            choices = list({*typing.get_args(annotation)} - {types.NoneType})
            annotation = choices[0] if len(choices) == 1 else None
        if annotation not in (forms := [*FORMS, schedule]):
            raise TypeError(
                "needs one of these annotations: bool, int, float, str, pathlib.Path, or Chyle's "
                "Vector, Places, Numbers, Formula, Region or Schedule"
            )
        if self.one_of and annotation is not str:
            raise TypeError("has one_of, which is for a str")
        usual: dict[Any, Any] = {
            bool: bool,
            int: int,
            float: (int, float),
            str: str,
            Formula: (int, float),
        }
        if not (self.required or self.default is None):
            if annotation in (Path, Region, schedule):
                raise TypeError("names something of a config's own, so its only default is None")
            if not isinstance(self.default, usual.get(annotation, object)):
                raise TypeError(
                    f"cannot have the default {self.default!r}. Numbers are in SI units"
                )
        return replace(self, form=forms.index(annotation))

    def left_out(self) -> Any:
        form = FORMS[self.form] if self.form < len(FORMS) and self.default is not None else None
        if form is Formula:
            return Formula(lambda rows: np.full(len(rows), self.default), self.of)
        return np.array(self.default, float) if form in (Vector, Places, Numbers) else self.default


def setting(
    help: str,
    unit: str = "",
    *,
    default: Any = REQUIRED,
    positive: bool = False,
    at_least: float = -math.inf,
    at_most: float = math.inf,
    one_of: Sequence[str] = (),
    of: Sequence[str] = ("x", "y", "t"),
) -> Any:
    """Declares a key of a plugin's table. Its annotation says what the key takes.

        stiffness: float = chyle.setting("Per length of curve.", "N/m^2", positive=True)

    unit: any unit of the right dimension. The value, the default and the limits are in SI units.
    one_of: the words that a str may be.
    of: the variables of a Formula: one to three.
    """
    if not 1 <= len(of) <= 3:
        raise ValueError("A formula has one to three variables.")
    above_zero = bool(positive) and at_least <= 0
    limits = (0.0 if above_zero else float(at_least), float(at_most), above_zero)
    return Setting(str(help), str(unit), default, limits, list(one_of), list(of))
