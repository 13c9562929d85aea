"""The box's edges, and what drives the fluid through it."""

from collections.abc import Callable

from pose import HEIGHT, LENGTH
from scene import Scene


def set_sides(scene: Scene, ends: tuple[str, str], flanks: str) -> None:
    """The upright box's left and right, and its bottom and top."""
    scene.sides = {"left": ends[0], "right": ends[1], "bottom": flanks, "top": flanks}
    for side, kind in scene.sides.items():
        scene.config["domain"][scene.pose.side(side)] = kind


def set_at(scene: Scene, side: str, setting: str, value: object) -> None:
    scene.config["domain"][f"{scene.pose.side(side)}_{setting}"] = value


def gradient(scene: Scene) -> float:
    """Pa/m: what gives an empty channel the scene's speed, against friction and inertia."""
    return round(scene.speed * (8 * scene.viscosity / HEIGHT**2 + 1 / scene.end), 6)


def drain_into_network(scene: Scene) -> None:
    resistance = scene.pick(20, 2000) * scene.viscosity
    vein = scene.add("part", "compliance", compliance=round(0.1 * scene.end / resistance, 9))
    bed = scene.add("part", "tube", resistance=resistance)
    sink = scene.add("part", "pressure_end", pressure=0)
    scene.add("network", "edge_list", edges=[f"a, , {vein}", f"a, b, {bed}", f"b, , {sink}"])
    set_at(scene, "right", "node", "a")
    scene.gauge("part_gauges", at=[vein, bed], unit="m^3/s")


def pressure(scene: Scene) -> None:
    set_sides(scene, ("pressure", "pressure"), "wall")
    set_at(scene, "left", "pressure", f"{LENGTH * gradient(scene):g} * {scene.pulse('Pa')}")
    if scene.chance(0.3):
        resistance = 20 * scene.viscosity
        set_at(scene, "right", "resistance", resistance)
        if scene.chance():
            set_at(scene, "right", "compliance", round(0.1 * scene.end / resistance, 6))
            set_at(scene, "right", "distal_resistance", resistance)
    elif scene.chance(0.25):
        drain_into_network(scene)
    scene.gauge("flow_meters", across=scene.across(1.0), unit="m^3/s")


def inflow(scene: Scene) -> None:
    flanks = scene.pick("wall", "wall", "mirror")
    set_sides(scene, ("velocity", "pressure"), flanks)
    profile = "4 * y * (1 - y)" if flanks == "wall" else "0.7"
    speed = f"{scene.speed:g} * {profile} * {scene.pulse('m/s')}"
    set_at(scene, "left", "velocity", scene.pose.arrow(speed, 0))
    scene.gauge("flow_rate", across=scene.across(2.0))


def periodic(scene: Scene) -> None:
    flanks = scene.pick("wall", "periodic") if scene.geometry != "round" else "wall"
    set_sides(scene, ("periodic", "periodic"), flanks)
    push = gradient(scene) if flanks == "wall" else scene.speed / scene.end
    scene.add(
        "source", "body_force", force=scene.pose.arrow(f"{push:g} * {scene.pulse('N/m^3')}", 0)
    )
    scene.unforced = False
    scene.gauge("mean_velocity")


def sliding(scene: Scene) -> None:
    ends = scene.pick("periodic", "wall")
    set_sides(scene, (ends, ends), "wall")
    varying = f"{scene.speed:g} * {scene.pulse('m/s')}" if scene.chance() else None
    for side in ("top",) if scene.flat else ("bottom", "top"):
        if varying:
            scene.config["domain"][scene.pose.side(side)] = scene.sides[side] = "velocity"
            set_at(scene, side, "velocity", scene.pose.arrow(varying, 0))
        else:
            set_at(scene, side, "speed", scene.pose.sign(0) * scene.speed)
    scene.gauge("energy")


def still(scene: Scene) -> None:
    ends = scene.pick("wall", "periodic", "mirror")
    set_sides(scene, (ends, ends), "wall")
    scene.gauge("energy")


FLOWS: dict[str, Callable[[Scene], None]] = {
    flow.__name__: flow for flow in (pressure, inflow, periodic, sliding, still)
}
