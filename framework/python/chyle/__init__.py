"""Elastic structures in viscous fluid, by the immersed boundary method.

    run = chyle.run(chyle.example("lymphangion/fast"), set={"lymphangions": 2})
    run.results["pump.cmfr"]

docs/python.md is the guide, and docs/python-plugins.md says how to write a plugin.
"""

from importlib import import_module
from typing import TYPE_CHECKING

try:
    from ._core import version as __version__
except ImportError as error:
    raise ImportError(
        f"Chyle's compiled part cannot be loaded: {error}. It uses the system's libraries, which "
        "packages.txt lists under [build]. See docs/installing.md."
    ) from error

if TYPE_CHECKING:
    from ._configs import example
    from ._curves import Curves, Points
    from ._errors import InputError, RunError, RunWarning
    from ._folder import Results, Run, open
    from ._plugins import Configuration, Diagnostic, ForceLaw, Port, Result, Schedule
    from ._plugins import Source, Structure
    from ._points import Layout, Region
    from ._settings import Formula, Numbers, Places, Vector, setting
    from ._simulation import Simulation, resume, run
    from ._state import Box, State
    from ._studies import converge, open_study, sweep

# Each module is imported at its first use, since NumPy alone takes longer than a small run.
_NAMES = {
    "_configs": "example",
    "_curves": "Curves Points",
    "_errors": "InputError RunError RunWarning",
    "_folder": "Results Run open",
    "_plugins": "Configuration Diagnostic ForceLaw Port Result Schedule Source Structure",
    "_points": "Layout Region",
    "_settings": "Formula Numbers Places Vector setting",
    "_simulation": "Simulation resume run",
    "_state": "Box State",
    "_studies": "converge open_study sweep",
}
_MODULES = {name: module for module, names in _NAMES.items() for name in names.split()}

# fmt: off
__all__ = [
    "Box", "Configuration", "Curves", "Diagnostic", "ForceLaw", "Formula", "InputError", "Layout",
    "Numbers", "Places", "Points", "Port", "Region", "Result", "Results", "Run", "RunError",
    "RunWarning", "Schedule", "Simulation", "Source", "State", "Structure", "Vector", "__version__",
    "converge", "example", "open", "open_study", "resume", "run", "setting", "sweep",
]
# fmt: on

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(f"module 'chyle' has no attribute {name!r}")
        globals()[name] = getattr(import_module(f"chyle.{_MODULES[name]}"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return __all__
