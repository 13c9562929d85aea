"""Fits a lumped chamber and valve to the round vessel at one pressure, and predicts the others.

    python3 calibrate.py FOLDER      keeps the round vessel's runs there, and draws calibration.png
"""

import sys
import tempfile
import warnings
from pathlib import Path

import chyle
import numpy as np
from matplotlib.figure import Figure
from scipy.optimize import least_squares

PERIOD = 3  # s
INLET = 3  # cmH2O
OUTLETS = [4, 6, 7, 10, 13, 14, 15]  # cmH2O: the fit sees only the first
READ = ["pump.cmfr", "beats.edd", "beats.esd"]
FITTED = {"chamber_length": "mm", "muscle": "N/m", "valve_resistance": "Pa s/m^3"}
GUESS = np.array([1, 0.21, 1e11])


def lumped(constants: list[float], regurgitated: float, outlet: float) -> list[float]:
    settings = {key: f"{value} {unit}" for (key, unit), value in zip(FITTED.items(), constants)}
    settings |= {"lymphangions": "1", "aapd": f"{outlet - INLET} cmH2O", "time.tolerance": "1e-6"}
    if regurgitated > 0:  # as it shuts, a valve lets back 1 / (rate resistance) at any pressure
        settings["part.valve.rate"] = f"{1 / (regurgitated * constants[2])} 1/(Pa s)"
    with tempfile.TemporaryDirectory() as scratch, warnings.catch_warnings():
        warnings.simplefilter("ignore", chyle.RunWarning)  # a failed pump's flow drifts about 0
        results = chyle.run(chyle.example("network/chain"), settings, Path(scratch, "run")).results
        return [results[name] for name in READ]


def failing_pressure(flows: list[float]) -> float:
    """Where the flow has fallen to a twentieth of the first."""
    return float(np.interp(-flows[0] / 20, -np.array(flows), OUTLETS, right=np.nan))


def predictions(measured: list[float], regurgitated: float) -> list[list[float]]:
    """At each outlet pressure, by the constants that give what was measured at the first."""
    fit = least_squares(
        lambda logs: np.divide(lumped(GUESS * np.exp(logs), regurgitated, OUTLETS[0]), measured)
        - 1,
        np.full(3, 0.1),
        diff_step=0.02,
        bounds=(-3, 3),
        xtol=1e-3,
    )
    constants = GUESS * np.exp(fit.x)
    print(
        *(f"{key} = {value:.3g} {unit};" for (key, unit), value in zip(FITTED.items(), constants))
    )
    return [lumped(constants, regurgitated, outlet) for outlet in OUTLETS]


def main(folder: Path) -> None:
    study = {
        "config": chyle.example("lymphangion/isolated"),
        "vary": {"outlet_pressure": [f"{outlet} cmH2O" for outlet in OUTLETS]},
    }
    settings = {"output.fields": False, "accept.drift": "A failed pump's flow drifts about 0."}
    runs = chyle.sweep(study, folder / "round", set=settings)
    resolved = runs[READ].to_numpy()
    regurgitated = -runs["pump.backward"][0] * 1e-9 / 3600 * PERIOD  # m^3 in each beat
    models = {
        "Round": resolved,
        "Lumped, ideal valves": np.array(predictions(resolved[0], 0)),
        "Lumped, with regurgitation": np.array(predictions(resolved[0], regurgitated)),
    }
    figure = Figure(figsize=(8, 3), dpi=100, layout="constrained")
    flow, size = figure.subplots(1, 2)
    print(f"Flows in µL/hr, at {OUTLETS} cmH2O:")
    for (name, table), style in zip(models.items(), ("ko", "-", "--")):
        print(f"{name}: {table[:, 0].round(1)}, and fails at {failing_pressure(table[:, 0]):.1f}")
        flow.plot(OUTLETS, table[:, 0], style, label=name)
        size.plot(OUTLETS, table[:, 2], style)
    flow.set(xlabel="Outlet's pressure (cmH2O)", ylabel="Flow (µL/hr)")
    size.set(xlabel="Outlet's pressure (cmH2O)", ylabel="ESD (mm)")
    flow.legend()
    figure.savefig(folder / "calibration.png")


if __name__ == "__main__":
    if len(sys.argv) != 2 or sys.argv[1].startswith("-"):
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
