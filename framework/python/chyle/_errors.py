"""What goes wrong, as exceptions and warnings."""

import os
import sys
import threading
import traceback
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from types import FrameType, TracebackType
from typing import Any, NoReturn

_PACKAGE = os.path.dirname(__file__) + os.sep
_last = threading.local()


class InputError(ValueError):
    """A config, a folder or an argument is at fault. The message is the program's own."""

    __module__ = "chyle"


class RunError(RuntimeError):
    """A run failed. What it had written is in `folder`, if it came that far."""

    __module__ = "chyle"
    folder: Path | None = None


class RunWarning(UserWarning):
    """A reason not to trust a run. Its attributes are those in summary.json, and may be indexed."""

    __module__ = "chyle"

    def __init__(self, entry: Mapping[str, Any] | str) -> None:
        super().__init__(entry)
        entry = {"text": entry} if isinstance(entry, str) else entry
        self.code: str = entry.get("code", "")
        self.text: str = entry["text"]
        self.place: str = entry.get("place", "")
        self.time: float | None = entry.get("time")
        self.doubts: list[str] = entry.get("doubts", [])

    def __str__(self) -> str:
        return f"[{self.code}] {self.text}" if self.code else self.text

    def __getitem__(self, key: str) -> Any:
        return vars(self)[key]


def announce(found: Iterable[RunWarning]) -> None:
    """Issues warnings, at the line that called the package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    for warning in found:
        warnings.warn(warning, stacklevel=level)


def describe(culprit: str, error: BaseException, trace: TracebackType | None) -> str:
    """The words with which a plugin's exception passes through the kernel."""
    if isinstance(error, InputError):
        return str(error)
    _last.error = error.with_traceback(trace)
    report = traceback.TracebackException.from_exception(error)
    report.stack[:] = [call for call in report.stack if not call.filename.startswith(_PACKAGE)]
    text = f"{culprit} raised an exception:\n{''.join(report.format()).rstrip()}"
    return text.encode(errors="replace").decode()


def take_cause() -> BaseException | None:
    """The last exception of a plugin in this thread, once."""
    cause: BaseException | None = vars(_last).pop("error", None)
    return cause


def raise_with_cause(error: Exception) -> NoReturn:
    """Raises the kernel's error from a plugin's exception, unless that was a Ctrl-C."""
    cause = take_cause()
    if isinstance(cause, KeyboardInterrupt):
        raise cause
    raise error from cause
