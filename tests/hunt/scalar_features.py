"""Solutes and heat."""

import shapes
from elastic_features import SHEETS, taut_loop
from pose import HEIGHT, LENGTH
from rigid_features import hold
from scene import Scene, feature


def solute(scene: Scene, **settings: object) -> str:
    settings.setdefault("diffusivity", round(scene.pick(0.01, 0.1) * min(1, 3 / scene.end), 6))
    name = scene.add("scalar", "solute", **settings)
    scene.gauge("scalar_total", scalar=name)
    return name


@feature(flows=("pressure", "inflow"))
def dye_from_the_inlet(scene: Scene) -> None:
    side = scene.pose.side
    edges = {side("left"): f"0.5 + 0.5 * {scene.pulse()}"} if scene.chance() else {"inflow": 1}
    if scene.chance():
        edges[side("right")] = 0
    dye = solute(scene, initial=scene.pose.formula("0.5 + 0.1 * x"), **edges)
    scene.gauge("scalar_flux", scalar=dye, across=scene.across(scene.pick(0.0, 1.0, LENGTH)))


@feature()
def reacting_bolus(scene: Scene) -> None:
    bolus = scene.pose.formula("0.1 + exp(-((x - 1.2) / 0.3)^2)")
    rate = round(scene.pick(1, 4) / scene.end, 6)
    fuel = solute(scene, initial=bolus, decay=rate)
    solute(scene, initial=0.2, reaction=f"= {rate} 1/s * {fuel}^2")
    scene.gauge("scalar_spread", scalar=fuel)
    scene.gauge("scalar_error", scalar=fuel, exact=1)


@feature()
def warm_body(scene: Scene) -> None:
    x, y = scene.slot()
    body = shapes.loop(scene, (x, y), 0.17)
    hold(scene, body, x)
    heat = solute(scene, initial=0.1, diffusivity=round(0.3 / scene.end, 6), decay=1 / scene.end)
    if scene.chance():
        value = f"1 + 0.5 * {scene.pulse()}"
        source = scene.add("source", "held_value", on=body, scalar=heat, value=value)
    else:
        flux = f"= {1 / scene.end:g} m/s * (2 - {heat})"
        source = scene.add("source", "secretion", on=body, scalar=heat, flux=flux)
    scene.gauge("body_transfer", scalar=heat, source=source, length=0.34, ambient=0)


@feature(geometries=("flat",), flows=("still", "sliding"))
def stable_layers(scene: Scene) -> None:
    side = scene.pose.side
    layers = scene.pose.formula("y + 0.001 * cos(2 * pi * x / 3) * sin(pi * y)")
    edges = {side("bottom"): 0, side("top"): 1}
    heat = solute(scene, diffusivity=round(scene.viscosity / 7, 9), initial=layers, **edges)
    frequency = scene.pick(10, 100, 400) / scene.end  # rad/s: at which the layers swing
    weight = {"expansion": round(frequency**2 / 10, 6), "gravity": scene.pose.arrow(0, -10)}
    scene.add("source", "buoyancy", scalar=heat, reference=0.5, **weight)
    scene.gauge("edge_transfer", scalar=heat, edge=side("top"), length=HEIGHT, difference="= 1")
    scene.unforced = False


@feature(drifts=True)
def cell_that_holds_a_solute(scene: Scene) -> None:
    x, y = scene.slot(seams=False)
    curve, _ = taut_loop(scene, (x, y))
    initial = scene.pose.formula(f"exp(-((x - {x:g}) / 0.4)^2)")
    permeability = round(scene.pick(0, 0.1) / scene.end, 6)
    held = solute(scene, initial=initial, wall=curve, permeability=permeability)
    scene.gauge("wall_contents", scalar=held)


@feature(geometries=SHEETS, drifts=True)
def cell_that_senses(scene: Scene) -> None:
    curve, tension = taut_loop(scene, scene.slot())
    signal = solute(scene, initial=scene.pose.formula("1 + 0.3 * sin(2 * pi * x / 3)"))
    rates = [f"= ({signal} - alarm) / {scene.end / 4:g} s"]
    cells = {"variables": ["alarm"], "initial": [0.1], "rates": rates, "activity": "= alarm"}
    schedule = scene.add("schedule", "kinetics", on=curve, **cells)
    muscle = {"strength": tension / 2, "top_speed": round(20 / scene.end, 6)}
    scene.add("force", "hill_muscle", on=curve, schedule=schedule, **muscle)
    scene.gauge("kinetics_gauge", schedule=schedule)
