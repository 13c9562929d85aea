"""Sweeps and convergence studies.

The chyle command makes them, in a process of its own, since it takes a process's signals and
children for itself.
"""

import json
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import pandas

from . import _core
from ._configs import Document, PathLike, as_file, overrides_of, path_of, sort_plugins
from ._errors import InputError, RunError, RunWarning, announce
from ._folder import number_of, read_table
from ._waiting import held_signals, progress_bar

PROGRESS = re.compile(r" *\d+%  (\d+) of (\d+) \w+")


def open_study(folder: PathLike) -> pandas.DataFrame:
    """Reads the folder of a sweep or of a convergence study, as sweep() or converge() gives it."""
    path = path_of(folder).absolute()
    refined = (path / "convergence.json").exists()
    if not refined and not (path / "study.json").exists():
        raise InputError(f"{folder} holds no study. chyle.open() reads a run's folder.")
    file = path / ("convergence.json" if refined else "study.json")
    index = json.loads(_core.read_json(file, 2 if refined else 1))
    runs = index["levels" if "levels" in index else "runs"]
    if not refined:
        table = results_in(index, path)
    else:
        table = errors_in(index) if "levels" in index else opinions_in(index)
    table.attrs["folder"] = str(path)
    found = index.get("warnings", [])
    if not refined:
        found += [warning for run in runs for warning in run.get("warnings", [])]
    announce({(one["code"], one.get("place")): RunWarning(one) for one in found[::-1]}.values())
    if left := [run for run in runs if run["status"] != "finished"]:
        first = f"{left[0]['folder']} is {left[0]['status']}. {left[0]['error']}"
        announce([RunWarning(f"{len(left)} of {len(runs)} runs did not finish. {first}".rstrip())])
    return table


def results_in(study: dict[str, Any], folder: Path) -> pandas.DataFrame:
    table = read_table(folder / "results.csv")
    table["warnings"] = table["warnings"].fillna("") if "warnings" in table else ""
    table["error"] = [run["error"] for run in study["runs"]]
    table["folder"] = [str(folder / run["folder"]) for run in study["runs"]]
    if (folder / "fits.csv").exists():
        table.attrs["fits"] = read_table(folder / "fits.csv").to_dict("records")
    return table


def errors_in(study: dict[str, Any]) -> pandas.DataFrame:
    rows = {}
    for diagnostic, results in study["results"].items():
        for name, result in results.items():
            values = [number_of(value) for value in result["values"]]
            rows[f"{diagnostic}.{name}"] = {
                "value": values[study["own"]],
                **{key: number_of(result[key]) for key in ("error", "order", "extrapolated")},
                **{key: result[key] for key in ("unit", "converges", "verdict", "doubts")},
                "values": values,
            }
    table = pandas.DataFrame.from_dict(rows, orient="index")
    table.attrs["grids"] = [level["name"] for level in study["levels"]]
    return table


def opinions_in(study: dict[str, Any]) -> pandas.DataFrame:
    methods = [run["name"] for run in study["runs"][1:]]
    rows = {
        f"{diagnostic}.{name}": {
            "value": number_of(result["value"]),
            **{method: number_of(result["methods"][method]) for method in methods},
            **{key: result[key] for key in ("unit", "methods_agree", "moved_by", "verdict")},
            "size": number_of(result["size"]),
            "doubts": result["doubts"],
        }
        for diagnostic, results in study["results"].items()
        for name, result in results.items()
    }
    table = pandas.DataFrame.from_dict(rows, orient="index")
    table.attrs |= {"methods": methods, "left_out": study["left_out"]}
    return table


def conduct(
    command: str,
    document: Document,
    out: Path,
    options: Mapping[str, Any],
    progress: bool | None,
    streams: Iterable[int] = (),
) -> pandas.DataFrame:
    """Runs a subcommand. Each of `options` is a flag's value, or a list of them."""
    words = [f"--out={out}"]
    for flag, value in options.items():
        for one in value if isinstance(value, list) else [value]:
            if one is not None and one is not False:
                words.append(f"--{flag}" if one is True else f"--{flag}={one}")
    said = []
    with as_file(document) as (file, own):
        child = subprocess.Popen(
            [*_core.command, command, *words, "--", file],
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
            pass_fds=[*own, *streams],
        )
        # At SIGTERM its runs write checkpoints. A notebook may interrupt this process alone.
        with held_signals(child.terminate), child, progress_bar(progress, "{n} of {total}") as bar:
            for line in child.stderr or ():
                if done := PROGRESS.match(line):
                    bar(int(done[1]), int(done[2]))
                elif "Slurm" in line and not line.startswith("warning") and options["slurm"]:
                    print(line, end="", file=sys.stderr)  # the only news of a job that waits
                    said.append(line)
                elif not line.startswith(("warning [", "The study has")):
                    said.append(line)
        if child.returncode == 2:
            raise InputError("".join(said).rstrip())
    if child.returncode != 0 and (options["strict"] or not reached_its_end(said)):
        error = RunError("".join(said).rstrip() or f"chyle ended with {child.returncode}.")
        error.folder = out
        raise error
    notes = [line.removeprefix("warning: ") for line in said if line.startswith("warning: ")]
    announce(RunWarning(note.rstrip()) for note in notes)
    return open_study(out)


def reached_its_end(said: list[str]) -> bool:
    """Whether a study's only fault is that some runs failed, which its table then shows."""
    return any(
        line.startswith("To try a failed run again") or "The run was stopped after" in line
        for line in said
    )


def common_options(
    changes: Mapping[str, Any] | None, plugins: PathLike | Iterable[PathLike]
) -> dict[str, Any]:
    paths, classes = sort_plugins(plugins)
    if classes:
        raise InputError(
            f"A study's runs are processes of their own, which cannot see {classes[0].__name__}. "
            "Put it in a .py file, and give that."
        )
    return {"set": overrides_of(changes), "plugin-path": paths}


def folder_for(document: Document, out: PathLike | None, usual: str, suffix: str = "") -> Path:
    name = usual if isinstance(document, Mapping) else Path(document).stem
    return path_of(f"runs/{name}{suffix}" if out is None else out)


@contextmanager
def rows_as_file(rows: pandas.DataFrame) -> Iterator[Path]:
    units = rows.attrs.get("units", {})
    header = [f"{key} ({units[key]})" if units.get(key) else key for key in rows.columns]
    with tempfile.TemporaryDirectory() as scratch:
        rows.to_csv(Path(scratch, "rows.csv"), header=header, index=False)
        yield Path(scratch, "rows.csv")


def sweep(
    study: Document,
    out: PathLike | None = None,
    *,
    set: Mapping[str, Any] | None = None,
    plugins: PathLike | Iterable[PathLike] = (),
    jobs: int | None = None,
    slurm: bool = False,
    strict: bool = False,
    progress: bool | None = None,
) -> pandas.DataFrame:
    """Runs what is missing of a study, as `chyle sweep` does, and gives a row for each run.

    The study is a file or a dict, such as {"config": "pump.toml", "vary": {"aapd": [...]}}, in
    which the config may be a dict too, and "rows" a DataFrame with units in its headings or in
    attrs["units"]. The columns are what was varied, `status`, each result that is one number,
    `warnings`, `error` and `folder`. attrs has "units", and "fits" if there are any.
    A run that fails gives a warning, and a row without results.
    """
    options = common_options(set, plugins) | {"jobs": jobs, "slurm": slurm, "strict": strict}
    folder = folder_for(study, out, "study")
    with ExitStack() as files:
        streams: list[int] = []
        if isinstance(study, Mapping):
            study = {"title": "A study", **study}
            if isinstance(study.get("config"), Mapping):
                study["config"], streams = files.enter_context(as_file(study["config"]))
            if isinstance(study.get("rows"), pandas.DataFrame):
                study["rows"] = files.enter_context(rows_as_file(study["rows"]))
        return conduct("sweep", study, folder, options, progress, streams)


def converge(
    config: Document,
    set: Mapping[str, Any] | None = None,
    out: PathLike | None = None,
    *,
    levels: int = 3,
    coarser: int | None = None,
    methods: bool = False,
    plugins: PathLike | Iterable[PathLike] = (),
    jobs: int | None = None,
    slurm: bool = False,
    strict: bool = False,
    progress: bool | None = None,
) -> pandas.DataFrame:
    """Runs a config on several grids, as `chyle converge` does, and gives a row for each result.

    The columns are `value` and `error` on the config's own grid, `order`, `extrapolated`, `unit`,
    `converges`, `verdict`, `doubts`, and the `values` on attrs["grids"], coarsest first. What
    cannot be estimated is NaN.

    With `methods`, it keeps the grid and asks for a second opinion, as --methods does. The columns
    are then `value`, one for each of attrs["methods"], `unit`, `methods_agree`, `moved_by`,
    `verdict`, `size` and `doubts`. attrs["left_out"] says why a variation was not run.
    """
    if methods and (levels != 3 or coarser is not None):
        raise InputError(
            "methods=True keeps the config's own grid, so it takes no levels or coarser."
        )
    options = common_options(set, plugins) | {"jobs": jobs, "slurm": slurm, "strict": strict}
    folder = folder_for(config, out, "config", "-methods" if methods else "-convergence")
    if methods:
        options["methods"] = True
    else:
        options |= {"levels": levels, "coarser": coarser}
    return conduct("converge", config, folder, options, progress)
