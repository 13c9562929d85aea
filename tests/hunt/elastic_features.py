"""Curves and solids that deform, and the laws that act on them."""

import shapes
from pose import Pair
from scene import Scene, feature

SHEETS = ("flat", "mirrored")


def stiffness(scene: Scene) -> float:
    """N/m: a tension that the flow's stresses stretch, but only a little."""
    stress = scene.viscosity * (scene.speed + 0.3 / scene.end) + scene.speed**2
    return round(scene.between(4, 12) * stress, 6)


def beat(scene: Scene) -> str:
    period = scene.end / 3
    if scene.chance():
        activity = f"sin(pi * t / {period:g})^2"
        return scene.add("schedule", "formula_schedule", activity=activity, period=period)
    timing = {"onset": 0.1 * period, "duration": scene.pick(0.1, 0.7) * period}
    return scene.add("schedule", "contraction_wave", shape="cosine", period=period, **timing)


def taut_loop(scene: Scene, centre: Pair) -> tuple[str, float]:
    band, tension = shapes.loop(scene, centre), stiffness(scene)
    if scene.geometry == "round":
        scene.add("force", "membrane", on=band, tension=tension / 4, axial_stiffness=tension)
    elif scene.chance():
        scene.add("force", "tension", on=band, stiffness=tension, rest_fraction=0.7)
    else:
        law = {"stiffness": tension, "rest_fraction": 0.8, "doubling_strain": 0.4}
        scene.add("force", "stiffening_tension", on=band, **law)
    scene.gauge("enclosed_area", on=band)
    scene.gauge(scene.pick("body_motion", "extent"), on=band)
    scene.smooth = False
    return band, tension


@feature(drifts=True)
def band(scene: Scene) -> None:
    curve, tension = taut_loop(scene, scene.slot())
    extra = scene.pick(
        "linear_bending", "angle_bending", "porous_wall", "mass", "brinkman", "lumen_weight"
    )
    if extra == "porous_wall":
        scene.add("force", extra, on=curve, permeability=round(0.01 / tension / scene.end, 9))
    elif extra == "mass":
        scene.add("force", extra, on=curve, density=3, thickness=0.02)
    elif extra == "brinkman":
        scene.add("source", extra, damping=round(10 * scene.viscosity, 6), outside=curve)
        scene.unforced = False
    elif extra == "lumen_weight":
        weight = round(8 * scene.viscosity / scene.end + 0.2 / scene.end**2, 6)
        scene.add("source", extra, acceleration=scene.pose.arrow(weight, 0), inside=curve)
    else:
        scene.add("force", extra, on=curve, stiffness=round(3e-4 * tension, 12))


@feature(geometries=SHEETS, drifts=True)
def beating_cell(scene: Scene) -> None:
    curve, tension = taut_loop(scene, scene.slot())
    schedule = beat(scene)
    law = {"strength": tension / 2, "top_speed": round(20 / scene.end, 6), "schedule": schedule}
    scene.add("force", "hill_muscle", on=curve, **law)
    scene.gauge("rhythm", schedule=schedule)


@feature(drifts=True, flows=("pressure", "inflow"))
def fed_cell(scene: Scene) -> None:
    centre = scene.slot(seams=False)
    _, tension = taut_loop(scene, centre)
    pressure = round(20 * tension, 6)
    given = f"{pressure} * {scene.pulse('Pa')}"
    feed = {"pressure": given, "resistance": pressure * scene.end / 0.01}
    port = scene.add("source", "reservoir", at=scene.pose.place(*centre), width=0.12, **feed)
    scene.gauge("port_flow", source=port)


@feature(geometries=("flat",))
def flag(scene: Scene) -> None:
    x, y = scene.slot()
    curve = shapes.line(scene, (x - 0.25, y - 0.1), (x + 0.2, y + 0.1))
    tension = 3 * stiffness(scene)
    scene.add("force", "tension", on=curve, stiffness=tension, rest_fraction=1)
    scene.add("force", "angle_bending", on=curve, stiffness=round(2e-3 * tension, 9))
    if scene.chance():
        scene.add("force", "tether", on=curve, stiffness=30 * tension)
    else:
        target = scene.pose.place("x", f"y + 0.05 * {scene.pulse('m')}")
        scene.add("force", "moving_tether", on=curve, stiffness=30 * tension, target=target)
    scene.gauge("path", at=f"{curve}.end")
    scene.gauge("gap", across=[f"{curve}.end", scene.pose.place(x, 0.9)])
    scene.gauge("total_force", on=curve)
    scene.smooth = False


@feature(geometries=("flat",), drifts=True)
def soft_solid(scene: Scene) -> None:
    x, y = scene.slot()
    body, tension = shapes.solid(scene, (x, y)), stiffness(scene)
    fibres = {"fibre_modulus": 3 * tension, "fibre_angle": scene.pose.bearing(0.4)}
    more = fibres if scene.chance() else {}
    scene.add("force", "neo_hookean", on=body, shear_modulus=3 * tension, **more)
    if scene.chance():
        weight = round(4 * scene.viscosity / scene.end + 0.2 / scene.end**2, 6)
        scene.add("force", "mass", on=body, density=2, gravity=scene.pose.arrow(0, -weight))
    if scene.chance(0.3):
        tail = shapes.line(scene, (x + 0.23, y), (x + 0.42, y))
        scene.add("force", "tension", on=tail, stiffness=tension, rest_fraction=1)
        scene.add("force", "angle_bending", on=tail, stiffness=round(2e-3 * tension, 9))
        scene.add("force", "joint", on=f"{tail}.start", to=body, stiffness=1000 * tension)
    scene.gauge("body_motion", on=body)
    scene.smooth = False


@feature(geometries=("flat",))
def chain_from_tables(scene: Scene) -> None:
    x, y = scene.slot()
    count, gap = 31, 0.012  # m
    places = [
        scene.pose.place(x + 0.6 * gap * (n - 15), y + 0.8 * gap * (n - 15)) for n in range(31)
    ]
    spring = 100 * stiffness(scene)  # N/m
    points, links, bends = range(count), range(count - 1), range(count - 2)
    springs = [["i", "j", "stiffness", "rest_length"], *([n, n + 1, spring, gap] for n in links)]
    file = scene.file("csv", springs)
    table = scene.file("csv", [["x", "y"], *places])
    chain = scene.add("structure", "point_table", file=table, links=file)
    scene.add("force", "spring_table", on=chain, file=file)

    def law(name: str, header: str, rows: list[list[float]], **more: object) -> None:
        table = scene.file("csv", [header.split(), *rows])
        scene.add("force", f"{name}_table", on=chain, file=table, **more)

    law("target", "i stiffness", [[n, spring / 50] for n in points])
    hill = "i j optimal_length width a b strength"
    fibres = [[n, n + 1, gap, 0.4, 0.25, 4, spring * gap / 30] for n in links]
    dampers = [[n, n + 1, spring, gap, spring * scene.end / 1e3] for n in links]
    stencil = [[n, 0.001 / scene.viscosity, min(n - 2, 0) + max(n - 28, 0)] for n in points]
    laws = [
        ("damped_spring", "i j stiffness rest_length damping", dampers),
        ("beam", "p q r stiffness", [[n, n + 1, n + 2, spring] for n in bends]),
        ("torsion", "p q r stiffness curvature", [[n, n + 1, n + 2, spring, 0] for n in bends]),
        ("mass", "i stiffness mass", [[n, spring, 1e-3] for n in points]),
        ("muscle", hill, fibres),
        ("three_element", f"{hill} stiffness exponent", [[*f, spring, 1] for f in fibres]),
        ("porous", "i permeability stencil", stencil),
        ("poroelastic", "i resistance", [[n, 1e4] for n in points]),
    ]
    for name, header, rows in scene.dice.sample(laws, 2):
        more: dict[str, object] = {}
        if header.startswith(hill):
            more["activation"] = f"0.5 * {scene.pulse()}"
        if name == "three_element":  # IB2d's law pushes each point along its own velocity
            more["scale"] = scene.viscosity / 100
        law(name, header, rows, **more)
    scene.gauge("total_force", on=chain)
    scene.gauge("extent", on=chain)
    scene.smooth = False
