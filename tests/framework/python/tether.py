"""The tether of fibre_forces, in Python. The benchmark uses it too."""

import numpy as np

import chyle


class PythonTether(chyle.ForceLaw):
    """Holds points near their starting places."""

    on: chyle.Region = chyle.setting("The points to hold.")
    stiffness: float = chyle.setting("Per length of curve.", "N/m^2", positive=True)
    linear = True

    def setup(self, state):
        self.springs = self.stiffness * self.on.length[:, np.newaxis]

    def add_forces(self, now, forces):
        forces[self.on.points] += self.springs * (self.on.start - now.position[self.on.points])

    def energy(self, now):
        return (self.springs * (self.on.start - now.position[self.on.points]) ** 2).sum() / 2
