"""The lumped chain of scipy_chain.toml, as a SciPy user would write it: with arrays, and a band."""

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import brentq
from scipy.sparse import diags

CHAMBERS, LENGTH, VISCOSITY, VALVE, INLET, OUTLET, END = 100, 1e-3, 1e-3, 1e11, 300, 400, 9
SECTION = np.pi / 4 * LENGTH


def passive(d):
    return 300 * (np.exp((d - 2e-4) / 4e-5) - (1e-4 / d) ** 3)


START = brentq(lambda d: passive(d) - INLET, 1e-4, 4e-4, xtol=1e-18)


def rates(t, state, onsets):
    """The state is each chamber's volume, and then what has left, over the first volume."""
    d = START * np.sqrt(np.abs(state[:-1]))
    phase = np.minimum((t - onsets) % 3, 2)
    pressure = passive(d) + 4e6 * d * np.sin(np.pi / 2 * phase) ** 2
    halves = np.r_[0, 64 * VISCOSITY * LENGTH / (np.pi * d**4), 0]
    drops = -np.diff(np.r_[INLET, pressure, OUTLET])
    flows = np.maximum(drops, 0) / (VALVE + halves[:-1] + halves[1:])
    return np.r_[-np.diff(flows), flows[-1]] / (SECTION * START**2)


def last_volumes(method, tolerance, lag):
    """m^3: of each chamber at the end, and then what has left."""
    size = CHAMBERS + 1
    band = {"jac_sparsity": diags([1, 1, 1], [-1, 0, 1], (size, size))}
    band = {"lband": 1, "uband": 1} if method == "LSODA" else band
    start = np.r_[np.ones(CHAMBERS), 0]
    options = {"rtol": tolerance, "atol": tolerance, "args": [lag * np.arange(CHAMBERS)], **band}
    with np.errstate(all="ignore"):
        found = solve_ivp(rates, (0, END), start, method, **options)
    return found.y[:, -1] * SECTION * START**2
