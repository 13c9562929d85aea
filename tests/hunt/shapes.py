"""Structures of each type, about 0.4 m across."""

import math

from pose import Pair
from scene import Scene


def loop(scene: Scene, centre: Pair, radius: float = 0.2) -> str:
    """A closed curve."""
    pose = scene.pose
    a, b = radius * scene.between(0.9, 1.2), radius * scene.between(0.8, 1)
    kind = scene.pick("ellipse", "ellipse", "outline", "parametric_curve")
    if kind == "ellipse" or not scene.flat:
        return scene.add(
            "structure", "ellipse", centre=pose.place(*centre), semi_axes=pose.axes(a, b)
        )
    if kind == "outline":
        angles = [2 * math.pi * n / 90 for n in range(90)]
        places = [(centre[0] + a * math.cos(t), centre[1] + b * math.sin(t + 0.2)) for t in angles]
        rows = [pose.place(*place) for place in places]
        return scene.add("structure", kind, file=scene.file("csv", rows), unit="m")
    x = f"{centre[0]:g} + {a:g} * cos(2 * pi * s)"
    y = f"{centre[1]:g} + {b:g} * sin(2 * pi * s - 0.2)"
    return scene.add("structure", kind, position=pose.place(x, y), closed=True)


def line(scene: Scene, start: Pair, end: Pair) -> str:
    x, y = (f"{a:g} + ({b - a:g}) * s" for a, b in zip(start, end))
    return scene.add("structure", "parametric_curve", position=scene.pose.place(x, y))


def block(scene: Scene, centre: Pair, size: Pair) -> str:
    pose = scene.pose
    return scene.add("structure", "rectangle", centre=pose.place(*centre), size=pose.axes(*size))


def solid(scene: Scene, centre: Pair) -> str:
    """A body of triangles."""
    pose = scene.pose
    kind = scene.pick("disc", "rectangle", "mesh")
    if kind == "rectangle":
        return block(scene, centre, (scene.between(0.3, 0.4), scene.between(0.25, 0.35)))
    if kind == "disc":
        angle = pose.bearing(scene.between(0.3, 1.2))
        shape = {"radius": 0.2, "aspect": scene.between(0.7, 0.9), "angle": angle}
        return scene.add("structure", kind, centre=pose.place(*centre), **shape)
    angles = [math.pi * n / 3 + 0.2 for n in range(6)]
    rim = [(centre[0] + 0.22 * math.cos(t), centre[1] + 0.17 * math.sin(t)) for t in angles]
    rows: list[list[object]] = [["$MeshFormat"], [2.2, 0, 8], ["$EndMeshFormat"], ["$Nodes"], [7]]
    rows += [[n + 1, *pose.place(*place), 0] for n, place in enumerate([*rim, centre])]
    rows += [["$EndNodes"], ["$Elements"], [6]]
    rows += [[n + 1, 2, 2, 1, 1, n + 1, (n + 1) % 6 + 1, 7] for n in range(6)]
    rows += [["$EndElements"]]
    return scene.add("structure", kind, file=scene.file("msh", rows), unit="m")
