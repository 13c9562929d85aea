"""A run folder, read as data alone."""

import html
import json
import math
import operator
import re
import tempfile
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from . import _core
from ._configs import PathLike, path_of
from ._errors import InputError, RunWarning, announce

if TYPE_CHECKING:
    import pandas
    import xarray

    from ._curves import Curves

T = TypeVar("T")
# What a spreadsheet would take for a formula was stored behind an apostrophe.
GUARD = re.compile(r"^'(?=\s*[=+\-@])")


class Named(Mapping[str, T]):
    """Values that are made when they are asked for. A wrong name gets a suggestion."""

    def __init__(self, noun: str, names: list[str], make: Callable[[str], T]) -> None:
        self._noun, self._names, self._make = noun, names, make

    def __getitem__(self, name: str) -> T:
        if name not in self._names:
            advice = _core.suggestion(str(name), self._names) if self._names else ""
            raise KeyError(f"The run has no {self._noun} '{name}'.{advice}")
        return self._make(name)

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy holds the values, so that it needs no folder."""
        return Named, (self._noun, self._names, partial(operator.getitem, dict(self)))

    def __repr__(self) -> str:
        return f"<{self._noun}: {', '.join(self._names) or 'none'}>"


def number_of(value: Any) -> Any:
    """A float or an array, with NaN for JSON's null."""
    if not isinstance(value, list):
        return math.nan if value is None else float(value)
    import numpy

    return numpy.array(value, dtype=float)


def read_table(file: Path) -> "pandas.DataFrame":
    """One of the program's CSV files. Its units go from the header to attrs["units"]."""
    import io

    import pandas

    try:
        text = file.read_text(encoding="utf-8-sig")
        whole_rows = io.StringIO(text[: text.rfind("\n") + 1])  # a run may be writing the last
        table = pandas.read_csv(
            whole_rows, float_precision="round_trip", keep_default_na=False, na_values=[""]
        )
    except (OSError, ValueError) as error:
        raise InputError(f"{file} cannot be read: {error}") from None
    headings = [GUARD.sub("", heading).partition(" (") for heading in table.columns]
    for name in table.select_dtypes(exclude="number"):
        table[name] = [GUARD.sub("", one) if isinstance(one, str) else one for one in table[name]]
    table.columns = [name for name, _, _ in headings]
    table.attrs["units"] = {name: unit[:-1] for name, _, unit in headings}
    return table


class Results(Named[Any]):
    """Results by "diagnostic.quantity": each a float or an array, with NaN for "none".

    `units`, `labels`, `texts` and `doubts` are dicts with the same keys. A text says what a code
    means, or why there is no value, and doubts are the codes of warnings.
    """

    def __init__(self, entries: dict[str, dict[str, Any]]) -> None:
        super().__init__("result", list(entries), lambda name: number_of(entries[name]["value"]))
        self._entries = entries
        self.units: dict[str, str] = {name: e.get("unit", "") for name, e in entries.items()}
        self.labels: dict[str, str] = {name: e.get("label", "") for name, e in entries.items()}
        self.texts: dict[str, str] = {name: e.get("text", "") for name, e in entries.items()}
        self.doubts: dict[str, list[str]] = {n: e.get("doubts", []) for n, e in entries.items()}

    def __reduce__(self) -> tuple[Any, ...]:
        return Results, (self._entries,)

    def __repr__(self) -> str:
        lines = []
        for name, value in self.items():
            shown = f"{value:.6g}" if isinstance(value, float) else f"<array {value.shape}>"
            doubts = f"   (in doubt: {', '.join(self.doubts[name])})" if self.doubts[name] else ""
            words = self.texts[name] or f"{shown} {self.units[name]}".rstrip()
            lines.append(f"{name} = {words}{doubts}")
        return "\n".join(lines)


class Run:
    """What a run folder holds. In a notebook, it shows as its report.

    folder, title, status: the last is "finished", "interrupted" or "failed".
    results: see Results.
    warnings: the RunWarnings that the config does not accept.
    summary: all of summary.json.
    """

    def __init__(self, folder: PathLike) -> None:
        self.folder = path_of(folder).absolute()
        self.summary: dict[str, Any] = json.loads(_core.read_summary(self.folder))
        self.title: str = self.summary.get("title", "")
        self.status: str = self.summary["status"]
        groups = self.summary["results"].items()
        self.results = Results({f"{of}.{name}": one[name] for of, one in groups for name in one})
        self.warnings = [RunWarning(entry) for entry in self.summary.get("warnings", [])]

    @property
    def series(self) -> Mapping[str, "pandas.DataFrame"]:
        """Each diagnostic's time courses, from the column "time" on, with attrs["units"]."""
        names = list(self.summary["series"])
        return Named(
            "series", names, lambda name: read_table(self.folder / Path(f"{name}.csv").name)
        )

    @cached_property
    def fields(self) -> "xarray.Dataset":
        """u, v, speed, pressure, vorticity and scalars, by (time, y, x), read as they are used."""
        return self.fields_of()

    @cached_property
    def curves(self) -> "Curves":
        """The points of the structures and the tracers, at the times of the fields."""
        return self.curves_of()

    def fields_of(self, diagnostic: str = "") -> "xarray.Dataset":
        """The fields of one diagnostic of type vtk, where a run has several."""
        from ._fields import dataset_of

        return dataset_of(self._index(diagnostic))

    def curves_of(self, diagnostic: str = "") -> "Curves":
        """The same for curves."""
        from ._curves import Curves

        return Curves(self._index(diagnostic), self.folder / "config.toml")

    def _index(self, diagnostic: str) -> Path:
        indices = {file.stem: file for file in sorted(self.folder.glob("fields/*.pvd"))}
        if not indices:
            raise InputError(
                f'{self.folder} kept no fields. That takes a diagnostic of type "vtk", and in a '
                "study output.fields = true."
            )
        return Named("fields", list(indices), indices.__getitem__)[diagnostic or min(indices)]

    def __getstate__(self) -> dict[str, Any]:
        """Without the fields and curves, which may have been loaded whole."""
        return {key: value for key, value in vars(self).items() if key not in ("fields", "curves")}

    def __repr__(self) -> str:
        return f"<chyle.Run {self.status}, in {self.folder}>"

    def _repr_html_(self) -> str:
        # The page is made anew from the data, since the folder's own could hold any script.
        with tempfile.TemporaryDirectory() as scratch:
            page = Path(scratch, "report.html")
            _core.write_report([self.folder], page)
            text = html.escape(page.read_text(encoding="utf-8"))
        return (
            '<iframe title="Report" sandbox="allow-scripts allow-downloads" '
            f'style="width: 100%; height: 760px; border: 0" srcdoc="{text}"></iframe>'
        )


def open(folder: PathLike) -> Run:
    """Reads a run folder of any release, and warns again of its doubts. It runs no code from it."""
    if any((path_of(folder) / name).exists() for name in ("study.json", "convergence.json")):
        raise InputError(f"{folder} holds a study, which chyle.open_study() reads.")
    run = Run(folder)
    announce(run.warnings)
    if run.status != "finished":
        text = f"The run in {folder} did not finish: its status is {run.status}."
        announce([RunWarning(f"{text} {run.summary.get('error', '')}".rstrip())])
    return run
