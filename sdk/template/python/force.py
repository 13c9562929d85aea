import numpy as np
from numpy.typing import NDArray

import chyle


class Load(chyle.ForceLaw, name="starter"):
    """A steady load on each point, as from weight or buoyancy."""

    on: chyle.Region = chyle.setting("The points that carry it.")
    load: chyle.Vector = chyle.setting("Per length of curve.", "N/m")

    def add_forces(self, now: chyle.Configuration, forces: NDArray[np.float64]) -> None:
        forces[self.on.points] += np.outer(self.on.length, self.load)

    def energy(self, now: chyle.Configuration) -> float:
        moved = now.position[self.on.points] - self.on.start
        return -float(self.on.length @ moved @ self.load)
