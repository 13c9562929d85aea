"""Says which constants matter to a chain's flow, by Sobol's total indices.

    python3 sensitivity.py FOLDER [POINTS]      keeps the runs there, and draws sensitivity.png

POINTS is a power of two, 64 by default. It takes seven runs for each.
"""

import sys
from pathlib import Path

import chyle
import numpy as np
import pandas
from matplotlib.figure import Figure
from scipy.stats import qmc

RANGES = {
    "muscle (N/m)": (0.1, 0.3),
    "frequency (1/min)": (10, 20),
    "stiffening": (0.7, 1.4),
    "chamber_length (mm)": (0.8, 1.2),
    "valve_resistance (Pa s/m^3)": (5e10, 2e11),
    "aapd (cmH2O)": (1, 4),
}


def main(folder: Path, points: int = 64) -> None:
    count = len(RANGES)
    sobol = qmc.Sobol(2 * count, seed=1).random(points)
    first, second = (qmc.scale(half, *zip(*RANGES.values())) for half in np.hsplit(sobol, 2))
    # Each further block of rows draws one constant anew.
    redrawn = [np.where(np.arange(count) == k, second, first) for k in range(count)]
    rows = pandas.DataFrame(np.vstack([first, *redrawn]), columns=list(RANGES))
    study = {"config": chyle.example("network/chain"), "rows": rows}
    table = chyle.sweep(study, folder / "runs", set={"diagnostic.network": False})
    flows = table["pump.cmfr"].to_numpy().reshape(count + 1, points)

    # Jansen's (1999) estimate, with the standard error of its mean.
    shares = (flows[1:] - flows[0]) ** 2 / (2 * flows.var())
    totals, errors = shares.mean(axis=1), shares.std(axis=1) / np.sqrt(points)
    names = np.array([heading.split(" (")[0] for heading in RANGES])
    order = totals.argsort()
    for k in order[::-1]:
        print(f"{names[k]:18}{totals[k]:6.2f} ± {errors[k]:.2f}")
    figure = Figure(figsize=(6, 2.5), dpi=100, layout="constrained")
    axes = figure.subplots()
    axes.barh(names[order], totals[order], xerr=errors[order])
    axes.set_xlabel("Share of the flow's variance (Sobol's total index)")
    figure.savefig(folder / "sensitivity.png")


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3) or sys.argv[1].startswith("-"):
        sys.exit(__doc__)
    main(Path(sys.argv[1]), *map(int, sys.argv[2:]))
