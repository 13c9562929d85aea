"""Problems with known answers, each run on three grids."""

import cmath
import math
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from program import CONFIGS, results, run, series

TOLERANCE = 0.02  # of the extrapolated value
LEAST_ORDER = 0.8  # of the expected one
COARSE = (16, 32, 64)
MEDIUM = (32, 64, 128)
FINE = (64, 128, 256)


@dataclass(frozen=True)
class Problem:
    name: str
    config: str
    measure: Callable[[Path], complex]
    known: complex
    order: int
    cells: tuple[int, int, int]
    settings: tuple[str, ...] = ()
    known_is_exact: bool = True  # else it has errors of its own, and the grids give the order
    quick: bool = False  # CTest runs it


@dataclass(frozen=True)
class Outcome:
    problem: Problem
    values: list[complex]

    @property
    def orders(self) -> list[float]:
        reference = [self.problem.known] * 3 if self.problem.known_is_exact else self.values[1:]
        errors = [abs(value - other) for value, other in zip(self.values, reference)]
        return [math.log2(coarse / fine) for coarse, fine in zip(errors, errors[1:])]

    @property
    def extrapolated(self) -> complex:
        """Richardson's, from the two finest grids at the expected order."""
        return self.values[2] + (self.values[2] - self.values[1]) / (2**self.problem.order - 1)

    @property
    def miss(self) -> float:
        """Relative, or absolute where the answer is zero."""
        return abs(self.extrapolated - self.problem.known) / (abs(self.problem.known) or 1)

    @property
    def passes(self) -> bool:
        return self.miss <= TOLERANCE and min(self.orders) >= LEAST_ORDER * self.problem.order


def solve(problem: Problem, scratch: Path) -> Outcome:
    """Problems that measure the same run share its folder."""
    values = []
    for cells in problem.cells:
        settings = [f"cells={cells}", *problem.settings]
        folder = scratch / " ".join([problem.config, *settings])[:200]
        if not folder.exists():
            config = CONFIGS / "verification" / f"{problem.config}.toml"
            run(config, folder, "output.fields=false", *settings)
        values.append(problem.measure(folder))
    return Outcome(problem, values)


def result(name: str) -> Callable[[Path], float]:
    return lambda folder: results(folder)[name]


def pressure_jump(folder: Path) -> float:
    found = results(folder)
    return found["probes.p_1"] - found["probes.p_2"]


def radius(folder: Path) -> float:
    return results(folder)["band.perimeter"] / (2 * math.pi)


def ringing_rate(folder: Path) -> complex:
    """The fibre's lambda. The probe reads a sum of exponentials, which a matrix pencil separates;
    all but the fibre's pair are modes of diffusion, which do not oscillate."""
    crest = series(folder, "crest")
    times, speeds = np.array(crest["time"][10:-1]), np.array(crest["v_1"][10:-1])
    hankel = np.lib.stride_tricks.sliding_window_view(speeds, len(speeds) // 2)
    modes = np.linalg.svd(hankel, full_matrices=False)[2][:6].T
    roots = np.linalg.eigvals(np.linalg.lstsq(modes[:-1], modes[1:], rcond=None)[0])
    sizes = np.linalg.lstsq(np.vander(roots, len(speeds), increasing=True).T, speeds, rcond=None)[0]
    strongest = max((abs(size), i) for i, size in enumerate(sizes) if roots[i].imag > 0)[1]
    return cmath.log(roots[strongest]) / (times[1] - times[0])


def drag(folder: Path) -> float:
    found = results(folder)
    return -found["cylinder.x"] / found["mean.u"]  # the viscosity and the depth are 1


def swimming_speed(folder: Path) -> float:
    found = results(folder)
    return (found["far.u_1"] + found["far.u_2"]) / 2


def bessel(order: int, z: complex) -> complex:
    terms = range(40)
    return (
        sum((-z * z / 4) ** m / (math.factorial(m) * math.factorial(m + order)) for m in terms)
        * (z / 2) ** order
    )


def womersleys_flow() -> complex:
    """The complex amplitude in pulsatile_pipe.toml."""
    omega = 2 * math.pi
    k = cmath.sqrt(-1j * omega / 0.4)
    return (math.pi * 8 / (1j * omega) * (1 - 2 * bessel(1, k) / (k * bessel(0, k)))).conjugate()


def last_swing(folder: Path) -> complex:
    """The flow at the end of a period, and three quarters of one earlier."""
    flow = series(folder, "outlet")["flow"]
    return complex(flow[-1], flow[-25])


def sphere(ratio: float, known: float) -> Problem:
    return Problem(
        f"Sphere in a tube, {ratio}: drag",
        "sphere_in_tube",
        lambda folder: results(folder)["sphere.drag"] / (6 * math.pi * ratio),
        known,
        order=2,
        cells=FINE,
        settings=(f"ratio={ratio}",),
        known_is_exact=False,
        quick=ratio == 0.3,
    )


def open_flow(name: str, config: str) -> Problem:
    return Problem(f"{name}: rms error", config, result("error.rms"), 0, 2, COARSE)


def peristalsis(name: str, config: str, squeeze: float, known: float) -> Problem:
    cells = FINE if name == "channel" else MEDIUM  # its first-order error takes over later
    name = f"Peristalsis in a {name}, {squeeze}: flow"
    return Problem(
        name, config, result("pump.cmfr"), known, 1, cells, (f"squeeze={squeeze}",), False
    )


def fibre(viscosity: float, tension: float, density: float, known: complex) -> Problem:
    return Problem(
        f"Vibrating fibre ({viscosity}, {tension}, {density}): λ",
        "vibrating_fibre",
        ringing_rate,
        known,
        order=2,
        cells=MEDIUM,
        settings=(f"viscosity={viscosity}", f"tension={tension}", f"density={density}"),
        quick=tension == 1,
    )


def cylinders(solid: float, known: float) -> Problem:
    name = f"Cylinders, c = {solid}: drag"
    settings = (f"solid={solid}",)
    return Problem(name, "cylinder_array", drag, known, 1, FINE, settings, quick=solid == 0.1)


def transport(
    name: str, config: str, key: str, known: float, cells: tuple[int, int, int] = COARSE
) -> Problem:
    exact = "nusselt" not in key  # Graetz's numbers leave out conduction along the flow
    name = f"{name}: {key.split('.')[1].removesuffix('_1')}"
    return Problem(name, config, result(key), known, 2, cells, (), exact, quick=True)


def heated_cavity(power: int, known: float) -> Problem:
    return Problem(
        f"Heated cavity, Ra = 1e{power}: nusselt",
        "heated_cavity",
        result("heat.nusselt"),
        known,
        order=2,
        cells=COARSE if power < 5 else MEDIUM if power == 5 else FINE,
        settings=(f"rayleigh=1e{power}",),
        known_is_exact=False,
        quick=power == 4,
    )


# Ghia, Ghia and Shin's tables, on the centre lines: (component, x, y, value).
GHIA = [
    *(
        ("u", 0.5, y, u)
        for y, u in [
            (0.1016, -0.06434),
            (0.2813, -0.15662),
            (0.4531, -0.21090),
            (0.6172, -0.13641),
            (0.8516, 0.23151),
            (0.9531, 0.68717),
        ]
    ),
    *(
        ("v", x, 0.5, v)
        for x, v in [(0.0938, 0.12317), (0.2344, 0.17527), (0.8047, -0.24533), (0.9063, -0.16914)]
    ),
]
# Botella and Peyret's spectral extremes on the same lines, which have seven digits.
SPECTRAL = [
    ("u", 0.5, 0.4581, -0.2140424),
    ("v", 0.2370, 0.5, 0.1795728),
    ("v", 0.8104, 0.5, -0.2538030),
]


def cavity(source: str, probe: tuple[str, float, float, float]) -> Problem:
    probes = GHIA + SPECTRAL
    part, x, y, known = probe
    return Problem(
        f"Cavity, {source}: {part}({x}, {y})",
        "cavity",
        result(f"probes.{part}_{probes.index(probe) + 1}"),
        known,
        order=2,
        cells=MEDIUM,
        settings=(f"diagnostic.probes.at={[list(one[1:3]) for one in probes]}",),
        known_is_exact=probe in SPECTRAL,
    )


# Smooth flows are second order, and so is the ripple, whose force is all across the fibre. Other
# immersed boundaries put a kink in the flow, or leak, and are first order.
PROBLEMS = [
    Problem(
        "Taylor-Green: rms error", "taylor_green", result("error.rms"), 0, 2, MEDIUM, quick=True
    ),
    Problem(
        "Taylor-Green: peak u",
        "taylor_green",
        result("probe.u_1"),
        1 + math.exp(-8 * math.pi**2 * 0.01 * 0.5),
        2,
        MEDIUM,
        quick=True,
    ),
    Problem("Poiseuille: mean u", "poiseuille", result("mean.u"), 1 / 12, 2, COARSE, quick=True),
    Problem(
        "Brinkman channel: mean u",
        "brinkman_channel",
        result("mean.u"),
        (1 - math.tanh(5) / 5) / 100,
        2,
        COARSE,
        quick=True,
    ),
    Problem(
        "Brinkman channel: rms error",
        "brinkman_channel",
        result("error.rms"),
        0,
        2,
        COARSE,
        quick=True,
    ),
    Problem("Circle: pressure jump", "pressurised_circle", pressure_jump, 4, 1, FINE, quick=True),
    Problem(
        "Circle: area",
        "pressurised_circle",
        result("ring.area"),
        math.pi / 16,
        1,
        FINE,
        quick=True,
    ),
    Problem("Ellipse: last radius", "relaxing_ellipse", radius, 0.25, 1, MEDIUM, quick=True),
    fibre(0.1, 1, 1, -3.335 + 8.583j),
    fibre(0.1, 5, 1, -4.485 + 21.305j),
    fibre(0.5, 2, 10, -1.606 + 3.754j),
    cylinders(0.05, 15.56),
    cylinders(0.1, 24.83),
    cylinders(0.2, 51.53),
    cylinders(0.3, 102.90),
    Problem(
        "Swimming sheet: speed",
        "swimming_sheet",
        swimming_speed,
        0.2**2 / 2 * (1 - 19 * 0.2**2 / 16),
        1,
        FINE,
    ),
    cavity("Ghia", GHIA[2]),
    *(cavity("spectral", probe) for probe in SPECTRAL),
    open_flow("Kovasznay, along x", "kovasznay"),
    open_flow("Kovasznay, along y", "kovasznay_upright"),
    open_flow("Pulsatile channel, along x", "pulsatile_channel"),
    open_flow("Pulsatile channel, along y", "pulsatile_channel_upright"),
    peristalsis("channel", "peristalsis", 0.4, 6 * 0.4**2 / (2 + 0.4**2)),
    Problem("Pipe: flow", "pipe", result("outlet.flow"), math.pi, 2, COARSE, quick=True),
    Problem(
        "Pulsatile pipe: flow",
        "pulsatile_pipe",
        last_swing,
        womersleys_flow(),
        2,
        COARSE,
        quick=True,
    ),
    Problem("Sphere: pressure jump", "pressurised_sphere", result("jump.drop"), 8, 2, MEDIUM),
    sphere(0.2, 1.68),
    sphere(0.3, 2.37),
    sphere(0.4, 3.60),
    sphere(0.5, 5.95),
    *(
        peristalsis(
            "tube", "tube_peristalsis", q, math.pi * q**2 * (16 - q**2) / (4 + 6 * q**2)
        )
        for q in (0.2, 0.4)
    ),
    transport("Taylor and Aris, channel", "taylor_aris", "slug.dispersion", 0.1 + 20 / 105),
    transport("Taylor and Aris, pipe", "taylor_aris_pipe", "slug.dispersion", 0.1 + 10 / 48),
    transport("Graetz, channel", "graetz", "heat.nusselt", 7.5407),
    transport("Graetz, pipe", "graetz_pipe", "heat.nusselt", 3.6568),
    transport("Secreting line", "secreting_line", "probe.solute_1", math.exp(-1) / 2, FINE),
    transport("Porous circle", "porous_circle", "ring.area", 0.05 * math.pi, MEDIUM),
    *map(heated_cavity, (3, 4, 5, 6), (1.118, 2.245, 4.522, 8.825)),
]
CAVITY_PROFILE = [cavity("Ghia", probe) for probe in GHIA]
