import numpy as np

import chyle


class TopSpeed(chyle.Diagnostic, name="starter", axisymmetric=True):
    """The speed of the fastest fluid, and the highest that it has been."""

    limit: float = chyle.setting("A faster flow gets a warning.", "m/s", default=np.inf)
    columns = {"speed": "m/s"}

    def setup(self, state: chyle.State) -> None:
        self.keep(record=0)  # so that a resumed run remembers it

    def sample(self, state: chyle.State) -> dict[str, float]:
        u, v = state.u, state.v
        fastest = np.hypot(u[:, 1:] + u[:, :-1], v[1:] + v[:-1]).max() / 2
        self.record: float = max(self.record, fastest)
        if fastest > self.limit:
            self.warn("over_limit", f"The fluid moves at {fastest:.3g} m/s.", "Weaken the forces.")
        return {"speed": fastest}

    def conclude(self, state: chyle.State) -> dict[str, chyle.Result]:
        return {"record": chyle.Result(self.record, "m/s", "Highest speed", headline=True)}
