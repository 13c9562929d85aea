"""The error bars of `chyle converge`, against the true errors of problems with known answers."""

import json
from dataclasses import dataclass
from pathlib import Path

from problems import Problem

from program import CONFIGS, summary
from studies import converge, convergence

WIDEST = 3  # times the true error, where the order is as expected
ORDER_WITHIN = 0.2  # of the expected order


@dataclass(frozen=True)
class Bar:
    """On the grid that the problem's config has by itself."""

    name: str
    true_error: float
    error: float | None
    order: float | None
    expected_order: int

    @property
    def ratio(self) -> float:
        return (self.error or 0) / self.true_error

    @property
    def order_is_as_expected(self) -> bool:
        return abs((self.order or 0) / self.expected_order - 1) <= ORDER_WITHIN

    @property
    def passes(self) -> bool:
        return self.ratio >= 1 and (self.ratio <= WIDEST or not self.order_is_as_expected)


def bars(problem: Problem, scratch: Path) -> list[Bar]:
    """Some measures, such as a rate of ringing, are no diagnostic's result. So each grid's summary
    is given the measure as one more result, and a second call, which runs nothing, judges it."""
    folder = scratch / " ".join(["grids", problem.config, *problem.settings])[:200]
    config = CONFIGS / "verification" / f"{problem.config}.toml"
    converge(config, folder, *problem.settings, flags=["--jobs", 1])
    for level in convergence(folder)["levels"]:
        contents = summary(folder / level["folder"])
        value = complex(problem.measure(folder / level["folder"]))
        contents["results"]["measure"] = {"parts": {"value": [value.real, value.imag]}}
        (folder / level["folder"] / "summary.json").write_text(json.dumps(contents))
    converge(config, folder, *problem.settings)
    study = convergence(folder)
    found, known = study["results"]["measure"]["parts"], complex(problem.known)
    parts = {", real": known.real, ", imaginary": known.imag} if known.imag else {"": known.real}
    return [
        Bar(
            problem.name + suffix,
            abs(found["values"][study["own"]][k] - answer),
            found["error"][k],
            found["order"][k],
            problem.order,
        )
        for k, (suffix, answer) in enumerate(parts.items())
    ]
