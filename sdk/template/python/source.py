import numpy as np
from numpy.typing import NDArray

import chyle

Pair = tuple[NDArray[np.float64], NDArray[np.float64]]


class Propeller(chyle.Source, name="starter"):
    """Pushes the fluid along x, in a Gaussian patch."""

    at: chyle.Vector = chyle.setting("The middle of the patch.", "m")
    radius: float = chyle.setting("Where the push has fallen to 1/e.", "m", positive=True)
    thrust: float = chyle.setting("The whole force on the fluid.", "N")

    def setup(self, state: chyle.State) -> None:
        x, y = self.box.u_faces
        shape = np.exp(-((x - self.at[0]) ** 2 + (y - self.at[1]) ** 2) / self.radius**2)
        self.push = self.thrust * shape / (np.pi * self.radius**2 * self.box.depth)  # N/m^3

    def add_momentum(self, time: float, velocity: Pair, force: Pair) -> None:
        along_x, along_y = force
        along_x += self.push
