"""While the caller waits: signals, and a progress bar."""

import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType
from typing import Any


@contextmanager
def held_signals(act: Callable[[], object] = bool) -> Iterator[list[int]]:
    """Lists Ctrl-C and SIGTERM, calls `act`, and passes the first on afterwards.

    A second one interrupts at once, for a plugin that never returns.
    """
    caught: list[int] = []

    def note(number: int, frame: FrameType | None) -> None:
        caught.append(number)
        act()
        if len(caught) > 1:
            raise KeyboardInterrupt

    numbers = [signal.SIGINT, signal.SIGTERM]
    if threading.current_thread() is not threading.main_thread():
        numbers = []
    numbers = [n for n in numbers if signal.getsignal(n) not in (None, signal.SIG_IGN)]
    before = [signal.signal(number, note) for number in numbers]
    try:
        yield caught
    finally:
        for number, handler in zip(numbers, before):
            signal.signal(number, handler)
    if caught:
        signal.raise_signal(caught[0])


@contextmanager
def progress_bar(shown: bool | None, form: str) -> Iterator[Callable[[float, float], None]]:
    """Gives a function of how much is done, and of how much. `form` words those two."""
    if shown is None:
        shown = "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())
    if not shown:
        yield lambda done, total: None
        return
    from tqdm import tqdm

    layout = "{percentage:3.0f}%|{bar:24}| " + form + ", {remaining} left"
    bars: list[Any] = []

    def show(done: float, total: float) -> None:
        if not bars:
            bars.append(tqdm(initial=done, total=total, bar_format=layout, leave=False))
        bars[0].total = total
        bars[0].update(done - bars[0].n)

    try:
        yield show
    finally:
        for bar in bars:
            bar.close()
