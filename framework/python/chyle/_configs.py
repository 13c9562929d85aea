"""Turns Python's values into what the program reads: TOML files, and the words after --set."""

import json
import os
import re
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeAlias

from . import _core
from ._errors import InputError

PathLike: TypeAlias = str | os.PathLike[str]
Document: TypeAlias = PathLike | Mapping[str, Any]


def example(name: str = "") -> Path:
    """The path of a config that comes with Chyle, such as "lymphangion/fast"; or their folder."""
    folder = _core.prefix / "share/chyle/configs"
    names = sorted(str(file.relative_to(folder))[:-5] for file in folder.glob("**/*.toml"))
    name = name.removesuffix(".toml")
    if name and name not in names:
        within = [one for one in names if one.endswith(f"/{name}")]
        advice = f" Did you mean '{within[0]}'?" if within else _core.suggestion(name, names)
        raise InputError(f"There is no example '{name}'.{advice}")
    return folder / f"{name}.toml" if name else folder


def plain(value: Any) -> Any:
    """What stands for a path, a quantity of Pint's, or a number or array of NumPy's."""
    if isinstance(value, os.PathLike):
        return os.path.abspath(value)
    if hasattr(value, "magnitude") and hasattr(value, "units"):
        size = plain(value.magnitude)
        if isinstance(size, list):
            return list(value)
        return f"{size!r} " + f"{value.units:~C}".replace("**", "^")
    return value.tolist() if hasattr(value, "tolist") else value


def toml_of(value: Any, key: str) -> str:
    value = plain(value)
    if isinstance(value, (bool, str)):
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, (int, float)):
        return repr(value)
    if isinstance(value, Mapping):
        return "{" + ", ".join(entries_of(value, f"{key}.")) + "}"
    if isinstance(value, (list, tuple, range)):
        return "[" + ", ".join(toml_of(item, key) for item in value) + "]"
    advice = " False drops a key." if value is None else ""
    raise InputError(f"{key} cannot be {value!r}: give a number, text, a list or a dict.{advice}")


def entries_of(table: Mapping[str, Any], path: str = "") -> list[str]:
    return [f"{toml_of(str(key), path)} = {toml_of(table[key], f'{path}{key}')}" for key in table]


def overrides_of(changes: Mapping[str, Any] | None) -> list[str]:
    """Text stands as it would after --set."""
    if not isinstance(changes, Mapping | None):
        raise InputError(f'set needs a dict, such as {{"time.end": "5 s"}}, but is {changes!r}.')
    values = {key: plain(value) for key, value in (changes or {}).items()}
    return [f"{key}={v if isinstance(v, str) else toml_of(v, key)}" for key, v in values.items()]


def path_of(path: PathLike) -> Path:
    return Path(os.path.expanduser(path))


def sort_plugins(
    plugins: PathLike | type | Iterable[PathLike | type],
) -> tuple[list[Path], list[type]]:
    """The files and folders, and the classes."""
    listed = [plugins] if isinstance(plugins, (str, os.PathLike, type)) else list(plugins)
    for one in listed:
        if not isinstance(one, (str, os.PathLike, type)):
            raise InputError(f"plugins takes classes, .py files and folders, but has {one!r}.")
    paths = [path_of(one) for one in listed if not isinstance(one, type)]
    return paths, [one for one in listed if isinstance(one, type)]


@contextmanager
def as_file(document: Document) -> Iterator[tuple[Path, list[int]]]:
    """A file's path, and the descriptors that another process needs to read it.

    A dict becomes a stream, whose relative paths start from the working directory.
    """
    if not isinstance(document, Mapping):
        yield path_of(document), []
        return
    with tempfile.NamedTemporaryFile("w", encoding="utf-8") as file:
        print(*entries_of(document), sep="\n", file=file, flush=True)
        stream = f"/dev/fd/{file.fileno()}"
        try:
            yield Path(stream), [file.fileno()]
        except InputError as error:  # lines of a file that nobody wrote would only confuse
            error.args = (re.sub(rf"{stream}(:\d+)*", "The dict", str(error)),)
            raise
