import numpy as np
from numpy.typing import ArrayLike

import chyle


class Pulse(chyle.Schedule, name="starter"):
    """A smooth pulse from 0 to 1 and back in each period. Each unit follows the one before."""

    period: float = chyle.setting("Between pulses.", "s", positive=True)
    lag: float = chyle.setting("Between neighbouring units.", "s", default=0)

    def activity(self, time: float, count: int) -> ArrayLike:
        delays = self.lag * np.arange(count)
        return np.asarray(np.sin(np.pi * (time - delays) / self.period) ** 4)
