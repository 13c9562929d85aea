"""Runs, whole or step by step."""

import atexit
import math
import threading
import weakref
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn, TypeAlias, TypeVar

from . import _core
from ._configs import Document, PathLike, as_file, overrides_of, path_of, sort_plugins
from ._errors import InputError, RunError, RunWarning, announce, raise_with_cause, take_cause
from ._folder import Run
from ._waiting import held_signals, progress_bar

if TYPE_CHECKING:
    from ._state import State

T = TypeVar("T")
Plugins: TypeAlias = PathLike | type | Iterable[PathLike | type]


_simulations: "weakref.WeakSet[Simulation]" = weakref.WeakSet()
_exiting = threading.Event()


@atexit.register
def _save_all() -> None:
    _exiting.set()
    for simulation in list(_simulations):
        if not simulation._driven.inherited():  # a fork may have copied its lock while held
            with simulation._turn:
                simulation._driven.end()


def _save_dropped(driven: _core.Driven) -> None:
    if not driven.inherited():
        driven.end()


def _outlives_interpreter() -> bool:
    return _exiting.is_set() and threading.current_thread().daemon


class Simulation:
    """A run that is taken forward from Python. It takes the arguments of run().

        with chyle.Simulation("pump.toml") as simulation:
            for state in simulation:
                print(state.time, state.position.max())

    However it is stepped, it gives the same bits as the program, and writes the same folder.
    It belongs to the process that made it: a forked child can only read it.
    """

    def __init__(
        self,
        config: Document,
        set: Mapping[str, Any] | None = None,
        out: PathLike | None = None,
        *,
        plugins: Plugins = (),
        threads: int = 1,
        strict: bool = False,
    ) -> None:
        if threads not in range(1, 1025):
            raise InputError(f"threads must be from 1 to 1024, but is {threads}.")
        with as_file(config) as (file, _):
            folder = None if out is None else path_of(out).absolute()
            self._begin(False, file, folder, set, plugins, int(threads), strict)

    @classmethod
    def resume(
        cls,
        folder: PathLike,
        set: Mapping[str, Any] | None = None,
        *,
        plugins: Plugins = (),
        strict: bool = False,
    ) -> "Simulation":
        """The simulation of a run folder, at its checkpoint. See chyle.resume()."""
        simulation = cls.__new__(cls)
        simulation._begin(True, path_of(folder).absolute(), None, set, plugins, 1, strict)
        return simulation

    def _begin(
        self,
        resumes: bool,
        source: Path,
        out: Path | None,
        changes: Mapping[str, Any] | None,
        plugins: Plugins,
        threads: int,
        strict: bool,
    ) -> None:
        paths, classes = sort_plugins(plugins)
        offers = []
        if classes:
            from ._hosting import Offer

            offers = [Offer(plugin) for plugin in classes]
        overrides = overrides_of(changes)
        take_cause()
        try:
            self._driven = _core.Driven(
                resumes, source, out, overrides, paths, offers, threads, strict
            )
        except (InputError, RunError) as error:
            raise_with_cause(error)
        self._end = weakref.finalize(self, _save_dropped, self._driven)
        self._end.atexit = False
        self._turn = threading.RLock()
        _simulations.add(self)
        try:
            self._catch_up()
        except BaseException:  # such as a warning that a filter has made an error
            self._end()
            raise

    @property
    def folder(self) -> Path:
        """The run folder."""
        return self._driven.folder()

    @property
    def time(self) -> float:
        """How far it has come, in seconds."""
        return self._driven.window.time()

    @property
    def running(self) -> bool:
        """False once it has finished, failed or been closed."""
        return self._driven.going()

    @cached_property
    def state(self) -> "State":
        """The flow and the points. Its arrays follow the simulation, and may outlive it."""
        from ._state import State

        return State(self._driven.window)

    def step(self) -> bool:
        """Goes on to the next output time. Returns False if there was nothing left to do."""
        running = self.running
        self.advance(0, progress=False)
        return running

    def __iter__(self) -> Iterator["State"]:
        """The state at each output time that is yet to come."""
        while self.step():
            yield self.state

    def advance(self, until: float | str = math.inf, *, progress: bool | None = None) -> None:
        """Goes on to the next output time that is not before `until`, such as 2.5 or "300 ms".

        Other threads run meanwhile. Ctrl-C closes the simulation, and is then raised as usual.
        """
        try:
            goal = _core.quantity(until, "s") if isinstance(until, str) else until
        except InputError as error:
            raise InputError(f"until {error}") from None
        if math.isnan(goal):
            raise InputError("until needs a time, but is NaN.")
        self._require_own()
        end = self._driven.end_time()
        try:
            with held_signals() as caught, progress_bar(
                progress, "t = {n:.4g} of {total:g} s"
            ) as bar:

                def stops() -> bool:
                    return bool(caught) or _outlives_interpreter()

                while not caught and not self._work(self._driven.advance, goal, 0.1, stops):
                    announce(map(RunWarning, self._driven.heard()))
                    bar(self.time, min(max(goal, self.time), end))
                if caught:
                    self._stop()
                self._catch_up()
        except KeyboardInterrupt as interruption:
            interruption.add_note(f"To go on: chyle.resume({str(self.folder)!r})")
            raise

    def finish(self, *, progress: bool | None = None) -> Run:
        """Goes on to the end, and gives the run."""
        self.advance(progress=progress)
        return self.close()

    def close(self) -> Run:
        """Stops here, with a checkpoint from which resume() goes on, and gives the run so far."""
        self._stop()
        return Run(self.folder)

    def _require_own(self) -> None:
        if self._driven.inherited():
            raise RunError(
                "This simulation belongs to the process that made it, and a forked child cannot "
                "step or save it. Make a Simulation within the child, or call chyle.run() there."
            )

    def _stop(self) -> None:
        self._require_own()
        failure = self._work(self._driven.end)
        first = self._end.detach()
        announce(map(RunWarning, self._driven.heard()))
        if failure and first:
            error = RunError(
                f"{failure}\nWhat was written up to t = {self.time:g} s is in {self.folder}"
            )
            error.folder = self.folder
            raise_with_cause(error)

    def _work(self, method: Callable[..., T], *arguments: object) -> T:
        """For the calls that let go of the interpreter's lock."""
        if _outlives_interpreter():
            threading.Event().wait()  # to come back from C++ to a dying interpreter would abort it
        with self._turn:
            return method(*arguments)

    def _catch_up(self) -> None:
        if "state" in vars(self):
            self.state._refresh()
        if not self.running:
            self._stop()
        announce(map(RunWarning, self._driven.heard()))

    def __enter__(self) -> "Simulation":
        return self

    def __exit__(self, *exception: object) -> None:
        if not self._driven.inherited():
            self._stop()

    def __reduce__(self) -> NoReturn:
        raise TypeError(
            "A Simulation is at work on its folder, so it cannot be pickled or copied. Its state "
            "can, and so can the run that close() gives."
        )

    def __repr__(self) -> str:
        return f"<chyle.Simulation at t = {self.time:g} s, in {self.folder}>"


def run(
    config: Document,
    set: Mapping[str, Any] | None = None,
    out: PathLike | None = None,
    *,
    plugins: Plugins = (),
    threads: int = 1,
    strict: bool = False,
    progress: bool | None = None,
) -> Run:
    """Runs a config to its end, as `chyle run` does.

    config: a TOML file, or a dict of the same, whose paths start from the working directory.
    set: changes to parameters or any keys, such as {"aapd": "8 Pa", "time.end": "5 s"}.
    out: a new or empty folder; by default a new one under runs/.
    plugins: classes, .py files, and folders of compiled plugins.
    strict: whether the first warning is a failure.
    progress: whether to show a bar; by default, in a terminal or a notebook.

    Bad input raises an InputError, and a failure a RunError. Doubts are RunWarnings.
    """
    with Simulation(config, set, out, plugins=plugins, threads=threads, strict=strict) as whole:
        return whole.finish(progress=progress)


def resume(
    folder: PathLike,
    set: Mapping[str, Any] | None = None,
    *,
    plugins: Plugins = (),
    strict: bool = False,
    progress: bool | None = None,
) -> Run:
    """Goes on with a run to the same bits, or extends it by set={"time.end": ...}.

    Unlike open(), this runs the plugins that the folder holds or names. Those that were given as
    classes must be given again.
    """
    with Simulation.resume(folder, set, plugins=plugins, strict=strict) as rest:
        return rest.finish(progress=progress)
