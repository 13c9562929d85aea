"""A chamber between two valves of two flaps. It lies along x, so the box is never turned."""

from elastic_features import beat
from scene import Scene


def add_laws(scene: Scene, wall: str, valves: str) -> None:
    tube = {"pressure": "200 * (d - 0.5)", "active_pressure": "10", "schedule": beat(scene)}
    hoops = {"chambers": f"{wall}.chambers", "diameter": 0.5, "anchoring": 3000, **tube}
    scene.add("force", "tube_law", on=f"{wall}.tube", **hoops)
    scene.add("force", "tether", on=f"{wall}.caps", per_area=1e4)
    scene.add("force", "membrane", on=f"{wall}.tube", shear_modulus=2)
    scene.add("force", "shell_bending", on=wall, stiffness=0.01)
    scene.add("force", "membrane", on=valves, shear_modulus=3, compression=scene.pick(0.1, 1))
    scene.add("force", "shell_bending", on=valves, stiffness=1e-4, clamped=f"{wall}.roots")
    scene.add("force", "contact", on=[wall, valves], gap=0.005, pressure=30)
    if scene.chance():
        scene.add("force", "valve_leak", on=valves, conductance=scene.pick(1e-4, 1e-3))


def vessel(scene: Scene) -> None:
    ends = {"left": "pressure", "right": "pressure"}
    scene.config["domain"] = {"size": [3, 1, 1], "cells": [72, 24, 24], **ends}
    scene.config["domain"] |= {"mirror": True, "mirror_z": scene.chance(0.7)}
    scene.config["time"]["type"] = "bdf2"
    lengths = {"left_centre": 0.45, "inlet_length": 0.3, "chamber_length": 1.0}
    lengths |= {"sinus_length": 0.5, "valve_length": 0.35, "muscle_start": 0.5}
    lengths |= {"gauge_offset": 0.75, "meter_lead": 0.07, "end_meter_inset": 0.15}
    wall = scene.add(
        "structure", "closed_vessel", chambers=1, radius=0.25, sinus_rise=0.3, **lengths
    )
    valves = scene.add("structure", "leaflets", roots=f"{wall}.roots", length=0.25, gap=0.15)
    add_laws(scene, wall, valves)
    pressures = {"inlet_pressure": 2, "outlet_pressure": scene.between(0, 1)}
    ports = [
        scene.add("source", "reservoir", at=f"{wall}.{end}", pressure=p, resistance=150, width=0.15)
        for end, p in zip(("left_centre", "right_centre"), pressures.values())
    ]
    cycle = {"period": scene.end / 3}
    scene.gauge("flow_meters", across=f"{wall}.meters", unit="m^3/s", each_step=True, **cycle)
    scene.gauge("diameter_gauges", across=f"{wall}.gauges", **cycle)
    lines = {"upstream": f"{wall}.before_valves", "downstream": f"{wall}.after_valves"}
    scene.gauge("valve_gauges", tips=f"{valves}.tips", closed_below=0.02, **lines, **cycle)
    scene.gauge("volume_balance", on=wall, inlet=ports[0], outlet=ports[1], **cycle)
    scene.gauge("beats", across=f"{wall}.gauges", length=1.0)
    scene.gauge("diameter_map", on=f"{wall}.chambers")
    places = {"tips": f"{valves}.tips[1]", "upstream": f"{wall}.gauges"}
    scene.gauge("valve_test", closed_below=0.02, widest=0.6, **places, **pressures)
    if scene.chance(0.3):
        scene.gauge("wall_stress", on=f"{wall}.tube", side="inside")
