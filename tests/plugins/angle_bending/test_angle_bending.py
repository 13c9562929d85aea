import math

from plugins.box import measure
from pytest import approx

RING = {"structure.ring": "ellipse, centre = [1, 0.5], semi_axes = [0.25, 0.25], points = 64"}
ENERGY = {"diagnostic.energy": "energy"}


def test_a_ring_that_is_straight_at_rest_has_the_energy_of_its_curvature(tmp_path):
    law = {"force.bend": 'angle_bending, on = "ring", stiffness = 1e-4, rest_fraction = 0'}
    found = measure(tmp_path, {**RING, **law, **ENERGY})
    assert found["energy.elastic"] == approx(math.pi * 1e-4 / 0.25, rel=1e-3)


def test_turning_a_ring_costs_nothing_where_linear_bending_resists(tmp_path):
    swirl = "exp(-((x - 1)^2 + (y - 0.5)^2) / 0.04)"
    flow = f'initial_velocity, velocity = ["-10 * (y - 0.5) * {swirl}", "10 * (x - 1) * {swirl}"]'
    energies = {}
    for law in ("bending", "angle_bending"):
        tables = {"force.bend": f'{law}, on = "ring", stiffness = 1e-4', "source.swirl": flow}
        found = measure(tmp_path / law, {**RING, **tables, **ENERGY}, "time.end=0.2 s")
        energies[law] = found["energy.elastic"]
    assert energies["bending"] > 1e-5
    assert energies["angle_bending"] < 0.05 * energies["bending"]  # the grid dents it a little
