import numpy as np

import chyle


class Flower(chyle.Structure, name="starter"):
    """The closed curve r = radius (1 + depth cos(petals angle)). Landmark: centre."""

    centre: chyle.Vector = chyle.setting("Where it lies.", "m")
    radius: float = chyle.setting("The mean radius.", "m", positive=True)
    petals: int = chyle.setting("How many it has.", default=5, at_least=1)
    depth: float = chyle.setting("Of the petals, in radii.", default=0.3, at_least=0, at_most=0.9)

    def lay_out(self, layout: chyle.Layout) -> None:
        angle = np.linspace(0, 2 * np.pi, 2000, endpoint=False)
        r = self.radius * (1 + self.depth * np.cos(self.petals * angle))
        ring = self.centre + np.column_stack([r * np.cos(angle), r * np.sin(angle)])
        layout.add_outline(ring, closed=True)
        layout.name_landmarks("centre", self.centre)
