"""A plugin of each kind, against the Python package of 0.2.0. It is never edited."""

import numpy as np

import chyle


class Ring(chyle.Structure):
    radius: float = chyle.setting("Of the ring.", "m", positive=True)

    def lay_out(self, layout):
        angle = np.linspace(0, 2 * np.pi, 200, endpoint=False)
        circle = 0.5 + self.radius * np.column_stack([np.cos(angle), np.sin(angle)])
        layout.name_region("half", layout.add_outline(circle, closed=True)[:10])


class Ramp(chyle.Schedule):
    def activity(self, time, count):
        return time


class Squeeze(chyle.ForceLaw, name="ramped_squeeze"):
    on: chyle.Region = chyle.setting("The curve.")
    tension: chyle.Formula = chyle.setting("At an activity of 1.", "N")
    schedule: chyle.Schedule = chyle.setting("Its activity.")
    internal = True

    def setup(self, state):
        self.keep(fatigue=0)

    def add_forces(self, now, forces):
        full = self.tension(*self.on.start.T, now.time) / self.on.spacing / (1 + self.fatigue)
        pull = self.schedule.activity(now.time, 1) * full[:, None] * self.on.spans(now.position)
        forces[self.on.segments[:, 0]] += pull
        forces[self.on.segments[:, 1]] -= pull

    def evolve(self, state, length):
        self.fatigue += length


class Feed(chyle.Source):
    def add_momentum(self, time, velocity, force):
        force[0][...] += 0.5

    def add_exchange(self, scalar, time, supply, rate):
        supply += self.box.centres[0] < 0.25


class Amount(chyle.Diagnostic):
    columns = {"amount": "mmol"}

    def sample(self, state):
        return {"amount": (state.scalar("dye") * self.box.volumes).sum()}

    def conclude(self, state):
        return {"drift": chyle.Result(state.u.mean(), "mm/s", "Mean flow", headline=True)}
