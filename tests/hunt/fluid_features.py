"""Sources that act on the fluid, and gauges of the flow alone."""

from pose import HEIGHT, LENGTH
from scene import Scene, feature


@feature()
def pair_of_ports(scene: Scene) -> None:
    x, y = scene.slot(seams=False)
    resistance = 100 * scene.viscosity
    pressure = f"{0.2 * scene.speed * resistance:g} * {scene.pulse('Pa')}"
    for offset, given in ((-0.2, pressure), (0.2, "0")):
        mouth = {"at": scene.pose.place(x + offset, y), "width": 0.15}
        port = scene.add("source", "reservoir", pressure=given, resistance=resistance, **mouth)
    scene.gauge("port_flow", source=port)


@feature()
def tissue(scene: Scene) -> None:
    scene.add("source", "brinkman", damping=round(scene.pick(5, 50) * scene.viscosity, 6))
    scene.unforced = False


@feature()
def fan(scene: Scene) -> None:
    x, _ = scene.slot(seams=False)
    pull = {
        "velocity": scene.pose.arrow(f"{scene.speed:g} * {scene.pulse('m/s')}", 0),
        "rate": round(scene.pick(10, 100) * scene.viscosity, 6),
        "weight": scene.pose.formula(f"exp(-((x - {x:g})^2 + (y - 0.5)^2) / 0.04)"),
    }
    scene.add("source", "relaxation", **pull)
    scene.unforced = False


@feature(geometries=("flat", "mirrored"))
def eddies(scene: Scene) -> None:
    u = f"{scene.speed:g} * sin(2 * pi * x / 3)^2 * sin(2 * pi * y) * cos(pi * y)"
    v = f"{scene.speed:g} * sin(2 * pi * x / 3) * sin(2 * pi * y)^3"
    scene.add("source", "initial_velocity", velocity=scene.pose.arrow(u, v))
    exact = scene.pose.arrow(f"{scene.speed:g}", 0)
    scene.gauge("velocity_error", exact=exact)
    scene.gauge("dissipation")


@feature(drifts=True)
def marks(scene: Scene) -> None:
    places = [(1.0, 0.3), (2.0, 0.7)]
    if scene.chance():
        scene.gauge("tracers", at=scene.pose.places(*places))
    else:
        rows = [scene.pose.place(*place) for place in places]
        scene.gauge("tracer_table", file=scene.file("csv", [["x", "y"], *rows]))
    scene.gauge("vtk", every=scene.end / 2)


@feature()
def probes(scene: Scene) -> None:
    near_edges = [(1.0, scene.between(0.01, 0.3)), (2.0, HEIGHT), (LENGTH - 0.01, 0.6)]
    scene.gauge("probes", at=scene.pose.places(*near_edges))
    if scene.sides["top"] == "wall":
        scene.gauge("wall_stress", edge=scene.pose.side("top"))
