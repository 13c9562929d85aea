"""A lumped network with no grid, at the sizes of a rat's lymphatics."""

from elastic_features import beat
from scene import Scene

CMH2O = 98.0665  # Pa
FLOW = 1e-11  # m^3/s: about a vessel's


def chamber(scene: Scene, schedule: str) -> str:
    law: dict[str, object]
    if scene.chance():
        rows = [["pressure (cmH2O)", "diameter (um)"], [0.5, 130], [1, 170], [3, 230], [12, 260]]
        wall = {"file": scene.file("csv", rows), "against": "pressure", "hold": True}
        scene.config.setdefault("table", {})["wall"] = wall
        law = {"passive": "wall", "muscle": scene.between(0.03, 0.2), "tone": scene.pick(0, 0.2)}
    else:
        law = {"pressure": "300 * (exp((d - 2e-4) / 4e-5) - (1e-4 / d)^3)", "diameter": 3e-4}
        law["active_pressure"] = f"{scene.between(2, 8)}e6 * d"
    if scene.chance(0.3):
        law["outer_pressure"] = f"{CMH2O} * exp(-x / 0.002) * {scene.pulse()}"
    return scene.add("part", "chamber", length=1e-3, schedule=schedule, **law)


def valve(scene: Scene) -> str:
    faults = scene.pick({}, {}, {"leak": 1e-14}, {"bias": 10}, {"bias": 5, "hysteresis": "p / 30"})
    return scene.add("part", "valve", resistance=scene.pick(1e10, 1e11, 1e12), **faults)


def inlet(scene: Scene) -> str:
    kind = scene.pick("pressure_end", "pressure_end", "flow_end", "interstitium")
    if kind == "flow_end":
        return scene.add("part", kind, flow=f"{0.2 * FLOW:g} * {scene.pulse()}")
    if kind == "interstitium":
        tissue = {"compliance": 1e-12, "volume": 1e-9, "initial_pressure": 3 * CMH2O}
        return scene.add("part", kind, filtration=FLOW, conductance=1e-14, **tissue)
    pressure = f"{CMH2O} * (2 + {scene.pulse()})"
    return scene.add("part", kind, pressure=pressure, resistance=scene.pick(0, 1e11))


def network(scene: Scene) -> None:
    scene.config["fluid"] = {"density": 1000, "viscosity": 1e-3}
    scene.config["time"] = {"type": "lumped", "end": scene.end}
    scene.config["output"] = {"every": scene.end / scene.pick(100, 200, 600)}
    schedule = beat(scene)
    pump, gate, source = chamber(scene, schedule), valve(scene), inlet(scene)
    sink = scene.add("part", "pressure_end", pressure=CMH2O * scene.between(2, 6))
    pipe = scene.add("part", "tube", diameter=scene.pick(1e-4, 2e-4), length=2e-3)
    shape = scene.pick("chain", "tree", "edge_list")
    scene.story.append(shape)
    if shape == "edge_list":
        vein = scene.add("part", "compliance", compliance=1e-13, initial_pressure=3 * CMH2O)
        rows = [["from", "to", "part"], ["", "a", source], ["a", "", vein], ["d", "", sink]]
        for side in "xy":
            path = ["a", f"b{side}", f"c{side}", "e"]
            rows += [[*step] for step in zip(path, path[1:], (gate, pump, gate))]
        scene.add("network", shape, file=scene.file("csv", [*rows, ["e", "d", pipe]]))
    else:
        row = {"inlet": [source, gate], "repeat": [pump, gate], "outlet": [pipe, sink]}
        size = {"count": scene.pick(1, 2, 4), "incline": scene.pick(0, 0, 1.5)}
        branching = {"generations": 2, "growth": 1.2} if shape == "tree" else {}
        scene.add("network", shape, **row, **size, **branching)
        if shape == "chain" and size["count"] > 1:
            scene.gauge("diameter_map", chambers=pump)
    scene.gauge("part_gauges", at=[source, sink, pump], unit="m^3/s", schedule=schedule)
    scene.gauge("beats", chambers=pump)
    scene.gauge("network_view")
