"""Bodies that are held, driven or free."""

from typing import Any

import shapes
from pose import HEIGHT, LENGTH
from scene import Scene, feature

MOVING = ("pressure", "inflow", "periodic", "sliding")


def load(scene: Scene, body: str, **more: Any) -> str:
    return scene.gauge("fluid_force", on=body, direction=scene.pose.arrow(1, 0), **more)


def hold(scene: Scene, body: str, x: float) -> None:
    scene.add("force", "rigid", on=body)
    scene.held[load(scene, body)] = x


@feature(flows=MOVING)
def post(scene: Scene) -> None:
    x, y = scene.slot()
    smooth = not scene.flat or scene.chance(0.7)
    body = shapes.loop(scene, (x, y), 0.17) if smooth else shapes.solid(scene, (x, y))
    hold(scene, body, x)
    extra = scene.pick("wall_stress", "pressure_drop", "total_force", "stokes_drag")
    if extra == "pressure_drop":
        before, after = scene.pose.places(((x - 0.4) % LENGTH, y), ((x + 0.4) % LENGTH, y))
        scene.gauge(extra, upstream=before, downstream=after)
    elif smooth or extra != "wall_stress":
        scene.gauge(extra, on=body)


@feature(geometries=("flat",), flows=MOVING)
def body_on_an_edge(scene: Scene) -> None:
    x, _ = scene.slot(seams=False)
    if scene.chance():
        body = shapes.block(scene, (x, 0.175), (0.4, 0.35))
    else:
        body = shapes.line(scene, (x, 0), (x + scene.between(-0.1, 0.1), 0.4))
    hold(scene, body, x)


@feature(geometries=("flat",), flows=("pressure", "inflow"))
def step_in_a_corner(scene: Scene) -> None:
    if 0.5 not in scene.free_slots:
        return body_on_an_edge(scene)
    scene.free_slots.remove(0.5)
    body = shapes.block(scene, (0.25, 0.1875), (0.5, 0.375))
    scene.add("force", "rigid", on=body)
    load(scene, body)
    if scene.flow == "inflow":
        inlet = scene.config["domain"][f"{scene.pose.side('left')}_velocity"]
        above = scene.pose.formula("max(0, tanh(10 * (y - 0.375)))")
        inlet[scene.pose.swap] = f"({inlet[scene.pose.swap]}) * {above}"


@feature(geometries=("flat", "mirrored"), flows=("pressure",))
def dam(scene: Scene) -> None:
    x, _ = scene.slot(seams=False)
    if scene.flat:
        body = shapes.line(scene, (x, 0), (x + scene.pick(0, 0.15), HEIGHT))
    else:
        body = shapes.block(scene, (x, HEIGHT / 2), (0.3, HEIGHT))
    hold(scene, body, x)


@feature()
def paddle(scene: Scene) -> None:
    body = shapes.loop(scene, scene.slot(), 0.17)
    swing = f"(1 - cos(2 * pi * t / {scene.end / 3.3:g}))"
    motion: dict[str, object] = {
        "displacement": scene.pose.arrow(f"{scene.between(0.01, 0.04)} * {swing}", 0)
    }
    if scene.flat:
        motion["angle"] = scene.pose.turn(f"{scene.between(0, 0.3)} * {swing}")
    scene.add("force", "rigid_body", on=body, **motion)
    gauge = load(scene, body, speed=1, length=0.34)
    scene.gauge("statistics", series=[f"{gauge}.drag"])
    scene.smooth = False


@feature(drifts=True)
def free_body(scene: Scene) -> None:
    body = shapes.loop(scene, scene.slot(), 0.17)
    density = scene.pick(0.5, 1.5, 3)
    weight = round(scene.viscosity / scene.end * 8 + 0.3 / scene.end**2, 6)
    gravity = scene.pose.arrow(weight, -weight / 2 if scene.flat else 0)
    springs = {"stiffness": scene.pose.axes(2, 1)} if scene.chance(0.3) else {}
    scene.add("force", "rigid_body", on=body, density=density, gravity=gravity, **springs)
    if scene.chance(0.3):
        scene.add("force", "contact", on=body, pressure=5)
    scene.gauge("body_motion", on=body)
    scene.smooth = False
