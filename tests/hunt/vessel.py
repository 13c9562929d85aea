"""A chamber between two valves, which fills the box."""

from elastic_features import beat
from flows import set_sides
from scene import Scene


def add_laws(scene: Scene, wall: str, valves: str, schedule: str) -> None:
    scene.add("force", "tether", on=f"{wall}.caps", stiffness=3000)
    scene.add("force", "linear_bending", on=[wall, valves], stiffness=0.005)
    if scene.geometry == "round":
        tube = {"pressure": "200 * (d - 0.44)", "active_pressure": "10", "schedule": schedule}
        scene.add("force", "tube_law", on=f"{wall}.tube", chambers=f"{wall}.chambers", **tube)
        scene.add("force", "membrane", on=f"{wall}.tube", axial_stiffness=50, axial_tension=2)
        stops = {"stiffness": 300, "recoil": 100, "rest_opening": 0.5, "widest_opening": 0.8}
        scene.add("force", "funnel_valve", on=valves, wall=f"{wall}.tube", **stops)
        return
    scene.add("force", "tension", on=[wall, valves], stiffness=50, rest_fraction=1)
    scene.add("force", "tether", on=wall, stiffness=300)
    scene.add("force", "midline_muscle", on=f"{wall}.contractile", strength=8, schedule=schedule)
    scene.add("force", "buttress", on=f"{valves}.tips", stiffness=20, reach=0.18)
    scene.add("force", "leaflet_contact", on=valves, stiffness=300)


def add_lab_protocol(scene: Scene, wall: str, valves: str, ports: list[str]) -> None:
    if scene.chance():
        scene.add("force", "valve_leak", on=valves, conductance=scene.pick(1e-4, 1e-3))
    if scene.chance():
        cuff = f"3 * exp(-((x - 1.4) / 0.2)^2) * {scene.pulse()}"
        scene.add("force", "outer_pressure", on=f"{wall}.tube", pressure=cuff)
    if scene.chance():
        drug = {"diffusivity": 0.003, "inflow": 1, "permeability": scene.pick(0, 0.02)}
        scene.gauge("wall_contents", scalar=scene.add("scalar", "solute", wall=wall, **drug))
    inlet, outlet = (scene.config["source"][port]["pressure"] for port in ports)
    places = {"tips": f"{valves}.tips[1]", "upstream": f"{wall}.gauges"}
    ends = {"inlet_pressure": inlet, "outlet_pressure": outlet}
    scene.gauge("valve_test", closed_below=0.05, widest=0.5, **places, **ends)


def vessel(scene: Scene) -> None:
    ends = scene.pick("periodic", "wall")
    set_sides(scene, (ends, ends), scene.pick("wall", "mirror"))
    scene.free_slots.clear()
    scene.unforced = False
    lengths = {"left_centre": 0.45, "inlet_length": 0.25, "chamber_length": 1.0}
    lengths |= {"sinus_length": 0.5, "stiff_reach": 0.05, "muscle_start": 0.5}
    lengths |= {"gauge_offset": 0.75, "meter_lead": 0.05, "end_meter_inset": 0.15}
    wall = scene.add(
        "structure", "closed_vessel", chambers=1, radius=0.22, sinus_rise=0.3, **lengths
    )
    valves = scene.add("structure", "leaflets", roots=f"{wall}.roots", length=0.25, gap=0.25)
    if scene.chance(0.7):
        schedule = beat(scene)
    else:
        period = scene.end / 3
        timing = {"period": period, "onset": 0.1 * period, "duration": 0.7 * period}
        senses = {"across": f"{wall}.gauges", "pressure": 5, "shear": 5, "memory": period}
        schedule = scene.add("schedule", "adaptive_contraction", shape="cosine", **timing, **senses)
    add_laws(scene, wall, valves, schedule)
    ports = [
        scene.add("source", "reservoir", at=f"{wall}.{end}", pressure=p, resistance=150, width=0.15)
        for end, p in (("left_centre", 2), ("right_centre", scene.between(0, 1)))
    ]
    cycle = {"period": scene.end / 3}
    pump = scene.gauge("flow_meters", across=f"{wall}.meters", unit="m^3/s", **cycle)
    scene.gauge("diameter_gauges", across=f"{wall}.gauges", **cycle)
    lines = {"upstream": f"{wall}.before_valves", "downstream": f"{wall}.after_valves"}
    scene.gauge("valve_gauges", tips=f"{valves}.tips", closed_below=0.05, **lines, **cycle)
    scene.gauge("volume_balance", on=wall, inlet=ports[0], outlet=ports[1], **cycle)
    scene.gauge("steady_cycle", result=f"{pump}.cmfr", stop=False, **cycle)
    scene.gauge("beats", across=f"{wall}.gauges", length=1.0)
    scene.gauge("diameter_map", on=f"{wall}.chambers")
    if scene.geometry == "round":
        add_lab_protocol(scene, wall, valves, ports)
