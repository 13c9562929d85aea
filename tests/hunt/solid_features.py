"""What a scene in 3D may hold."""

from elastic_features import beat
from scene import Scene
from solid import Turn, feature, section


def tension_of(scene: Scene) -> float:
    """N: of a fibre that the flow stretches only a little."""
    return round(scene.between(1, 3) * scene.viscosity * scene.speed, 6)


@feature
def cilium(scene: Scene, turn: Turn, x: float) -> None:
    shape = turn.place(f"{x} + 0.1 * s^2", "0.15 + 0.5 * s", "0.4 + 0.2 * s")
    fibre = scene.add("structure", "parametric_curve", position=shape)
    tension = 10 * tension_of(scene)
    scene.add("force", "tension", on=fibre, stiffness=tension, rest_fraction=1)
    law = scene.pick("angle_bending", "linear_bending")
    scene.add("force", law, on=fibre, stiffness=round(1e-3 * tension, 9))
    if scene.chance():
        scene.add("force", "tether", on=fibre, stiffness=10 * tension)
    else:
        target = turn.place("x", "y", f"z + 0.2 * y * {scene.pulse('m')}")
        scene.add("force", "moving_tether", on=fibre, stiffness=10 * tension, target=target)
    scene.gauge("path", at=f"{fibre}.end")
    scene.gauge("gap", across=[f"{fibre}.end", turn.place(x, 0.9, 0.5)])


@feature
def ring(scene: Scene, turn: Turn, x: float) -> None:
    shape = {"centre": turn.place(x, 0.5, 0.5), "semi_axes": turn.axes(0, 0.28, 0.22)}
    loop, tension = scene.add("structure", "ellipse", **shape), tension_of(scene)
    law = scene.pick({}, {"doubling_strain": 0.4})
    name = "stiffening_tension" if law else "tension"
    scene.add("force", name, on=loop, stiffness=tension, rest_fraction=0.9, **law)
    if scene.chance():
        muscle = {"strength": tension / 4, "top_speed": 20 / scene.end, "schedule": beat(scene)}
        scene.add("force", "hill_muscle", on=loop, **muscle)
        scene.gauge("rhythm", schedule=muscle["schedule"])
    else:
        weight = turn.arrow(0, round(-20 * scene.viscosity / scene.end, 6), 0)
        scene.add("force", "mass", on=loop, density=3, thickness=0.05, gravity=weight)
    if scene.chance(0.3):
        line = turn.place(f"{x} + 0.05 + 0.3 * s", 0.78, 0.5)
        tail = scene.add("structure", "parametric_curve", position=line)
        scene.add("force", "tension", on=tail, stiffness=tension, rest_fraction=1)
        scene.add("force", "joint", on=f"{tail}.start", to=loop, stiffness=300 * tension)
    scene.gauge("total_force", on=loop)
    scene.gauge("extent", on=loop)


@feature
def pair_of_ports(scene: Scene, turn: Turn, x: float) -> None:
    if scene.flow not in ("pressure", "inflow"):  # return strips would not turn with the box
        return
    resistance = 1000 * scene.viscosity
    pressure = f"{0.1 * scene.speed * resistance:g} * {scene.pulse('Pa')}"
    for offset, given in ((-0.2, pressure), (0.2, "0")):
        mouth = {"at": turn.place(x + offset, 0.45, 0.5), "width": 0.3}
        port = scene.add("source", "reservoir", pressure=given, resistance=resistance, **mouth)
        scene.gauge("port_flow", source=port)


@feature
def fan_in_tissue(scene: Scene, turn: Turn, x: float) -> None:
    pull = {
        "velocity": turn.arrow(0, 0, f"{scene.speed:g} * {scene.pulse('m/s')}"),
        "weight": turn.formula(f"exp(-((x - {x})^2 + (y - 0.4)^2 + (z - 0.5)^2) / 0.06)"),
    }
    scene.add("source", "relaxation", rate=round(30 * scene.viscosity, 6), **pull)
    scene.add("source", "brinkman", damping=round(scene.pick(2, 20) * scene.viscosity, 6))
    disc = {"through": turn.place(x, 0.4, 0.5), "normal": turn.arrow(1, 0, 2), "radius": 0.25}
    scene.gauge("flow_rate", **disc)


@feature
def eddies(scene: Scene, turn: Turn, x: float) -> None:
    swirl = f"{scene.speed:g} * sin(2 * pi * x / 3)^2 * sin(pi * y)^2 * sin(pi * z)^2"
    scene.add("source", "initial_velocity", velocity=turn.arrow(swirl, 0, swirl))
    scene.gauge("velocity_error", exact=turn.arrow(f"{scene.speed:g}", 0, 0))
    scene.gauge("probes", at=[turn.place(x, 0.1, 0.3), turn.place(x, 0.6, 0.98)])
    scene.gauge("tracers", at=turn.place(x, 0.3, 0.6))
    scene.gauge("vtk", every=scene.end / 2)


@feature
def warm_floor(scene: Scene, turn: Turn, x: float) -> None:
    first = turn.formula(f"0.3 + 0.5 * exp(-((x - {x}) / 0.4)^2) * y * z")
    floor = turn.side(1, 0)
    more = {floor: f"1 + 0.3 * {scene.pulse()}", "decay": scene.pick(0, 1 / scene.end)}
    heat = scene.add("scalar", "solute", diffusivity=0.1 / scene.end, initial=first, **more)
    weight = {"expansion": round(scene.viscosity * scene.speed, 6), "gravity": turn.arrow(0, -9, 0)}
    scene.add("source", "buoyancy", scalar=heat, **weight)
    scene.gauge("scalar_total", scalar=heat)
    scene.gauge("scalar_error", scalar=heat, exact=1)
    scene.gauge("scalar_flux", scalar=heat, **section(turn, x + 0.2))
    scene.gauge("edge_transfer", scalar=heat, edge=floor, length=1, difference="= 1")


@feature
def capsule(scene: Scene, turn: Turn, x: float) -> None:
    centre, modulus = turn.place(x, 0.5, 0.5), 5 * tension_of(scene)
    if scene.chance(0.3):
        axis = "xyz"[turn.order[0]]
        body = scene.add("structure", "red_cell", centre=centre, radius=0.33, axis=axis)
        scene.add("force", "helfrich", on=body, stiffness=round(1e-4 * modulus, 9))
    else:
        body = scene.add(
            "structure", "ellipsoid", centre=centre, semi_axes=turn.axes(0.3, 0.25, 0.25)
        )
    scene.config["coupling"] = {"type": "composite_spline"}
    law = {"law": scene.pick("neo_hookean", "skalak"), "rest_fraction": scene.pick(0.95, 1)}
    scene.add("force", "membrane", on=body, shear_modulus=modulus, **law)
    if scene.chance(0.3):
        scene.add(
            "force", "porous_wall", on=body, permeability=round(0.02 / modulus / scene.end, 9)
        )
    if scene.chance(0.3):
        scene.add("force", "contact", on=body, gap=0.3, pressure=modulus)
    scene.gauge("enclosed_area", on=body)
    scene.gauge("body_motion", on=body)


@feature
def flap(scene: Scene, turn: Turn, x: float) -> None:
    shape = turn.place(f"{x} + 0.1 * u", "0.2 + 0.5 * u", "0.25 + 0.5 * v")
    sheet, modulus = scene.add("structure", "parametric_surface", position=shape), tension_of(scene)
    foot = f"{sheet}.start"
    wrinkles = {"compression": scene.pick(0.2, 1)}
    scene.add("force", "membrane", on=sheet, shear_modulus=30 * modulus, **wrinkles)
    scene.add("force", "shell_bending", on=sheet, stiffness=modulus / 30, clamped=foot)
    scene.add("force", "tether", on=foot, per_area=3000 * modulus)
    traction = turn.arrow(f"{modulus} * {scene.pulse('Pa')}", 0, 0)
    scene.add("force", "surface_load", on=sheet, traction=traction)
    scene.gauge("extent", on=sheet)


@feature
def post(scene: Scene, turn: Turn, x: float) -> None:
    if scene.chance():
        ends = {"from": turn.place(x - 0.25, 0.45, 0.5), "to": turn.place(x + 0.25, 0.5, 0.5)}
        body = scene.add("structure", "tube_wall", radius=0.22, **ends)
    else:
        tips = [(0.3, 0, 0), (0, 0.3, 0), (0, 0, 0.3), (-0.3, 0, 0), (0, -0.3, 0), (0, 0, -0.3)]
        rows = [["v", *turn.place(x + a, 0.5 + b, 0.5 + c)] for a, b, c in tips]
        rows += [["f", a, b, c] for a in (1, 4) for b in (2, 5) for c in (3, 6)]
        body = scene.add("structure", "mesh", file=scene.file("obj", rows), unit="m")
    scene.add("force", "rigid", on=body)
    scene.gauge("fluid_force", on=body, direction=turn.arrow(1, 0, 0))


@feature
def grain(scene: Scene, turn: Turn, x: float) -> None:
    shape = {"centre": turn.place(x, 0.5, 0.5), "semi_axes": turn.axes(0.3, 0.22, 0.2)}
    body = scene.add("structure", "ellipsoid", **shape)
    weight = turn.arrow(0, round(-4 * scene.viscosity / scene.end, 6), 0)
    scene.add("force", "rigid_body", on=body, density=scene.pick(0.6, 3), gravity=weight)
    scene.gauge("fluid_force", on=body, direction=turn.arrow(0, 1, 0))
    scene.gauge("body_motion", on=body)
