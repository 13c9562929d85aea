"""Makes a small, valid config from a seed: a flow, a method, and two or three features."""

import random

import elastic_features  # noqa: F401 (each registers its features)
import fluid_features  # noqa: F401
import rigid_features  # noqa: F401
import scalar_features  # noqa: F401
from flows import FLOWS
from network import network
from pose import HEIGHT, LENGTH, POSES, UPRIGHT, Pose
from scene import FEATURES, Feature, Scene
from vessel import vessel

KERNELS = ["composite_spline", "composite_spline", "cosine", "peskin3", "peskin4", "peskin6"]
NETWORKS = 8  # one seed in so many has no grid


def choose_methods(scene: Scene, holds_volume: bool) -> None:
    fluid = {"type": scene.pick(*["fft_projection"] * 19, "sparse_projection")}
    if fluid["type"] == "fft_projection" and scene.chance(0.2):
        fluid["precision"] = "single"
    scene.config["fluid"] = {**fluid, "density": 1, "viscosity": scene.viscosity}
    scene.config["time"] = {"type": scene.pick("midpoint", "bdf2", "euler"), "end": scene.end}
    scene.config["output"] = {"every": scene.end / scene.pick(60, 100, 100, 200)}
    scene.config["coupling"] = {"type": KERNELS[0] if holds_volume else scene.pick(*KERNELS)}


def draw_features(dice: random.Random, geometry: str) -> tuple[str, list[Feature]]:
    """And a flow that suits them. The first comes before it, so that choosy ones are not rare."""
    fitting = [feature for feature in FEATURES if geometry in feature.geometries]
    first = dice.choice(fitting)
    flow = dice.choice(first.flows or list(FLOWS))
    others = [one for one in fitting if one is not first and flow in (one.flows or FLOWS)]
    return flow, [first, *dice.sample(others, dice.choice([1, 1, 2]))]


def compose(seed: int, pose: Pose) -> Scene:
    """The same seed gives the same scene in every pose."""
    dice = random.Random(seed)
    if seed % NETWORKS == NETWORKS - 1:
        scene = Scene(dice, pose, "lumped", "network", dice.choice([3.0, 9.0, 30.0]), 0, 0, (0, 0))
        scene.story = [f"seed {seed}", "network"]
        network(scene)
        return scene
    geometry, is_vessel = dice.choice(["flat"] * 4 + ["mirrored", "round"]), dice.random() < 0.06
    flow, features = draw_features(dice, geometry)
    features = [] if is_vessel else features
    end = 3.0 if is_vessel else dice.choice([0.5, 2.0, 2.0, 10.0, 100.0])
    viscosity = round(dice.choice([0.03, 0.1, 0.5]) * min(1, 5 / end), 6)
    speed = min(0.25 / end if any(f.drifts for f in features) else 1.0, 20 * viscosity, 10 / end)
    cells = dice.choice([(96, 32), (96, 32), (128, 32), (96, 48)])
    scene = Scene(dice, pose, geometry, flow, end, round(speed, 6), viscosity, cells)
    scene.story = [f"seed {seed}", geometry, "vessel" if is_vessel else flow]
    domain = {"size": pose.axes(LENGTH, HEIGHT), "cells": pose.axes(*cells)}
    symmetry = {"mirrored": {"mirror": True}, "round": {"axisymmetric": True}}
    scene.config["domain"] = domain | symmetry.get(geometry, {})
    choose_methods(scene, is_vessel or geometry == "round")
    (vessel if is_vessel else FLOWS[flow])(scene)
    for feature in features:
        if scene.free_slots:
            scene.story.append(feature.add_to.__name__)
            feature.add_to(scene)
    return scene


def other_pose(seed: int) -> Pose:
    """One that the seed's scene can take. An axis lies along x, and a vessel runs rightwards."""
    scene = compose(seed, UPRIGHT)
    if "network" in scene.story:
        return UPRIGHT
    if "vessel" in scene.story:
        return Pose(mirror_y=True)
    poses = [pose for pose in POSES if not (pose.swap and scene.has_return_strips)]
    return poses[seed % len(poses)] if scene.flat else Pose(mirror_x=True)
