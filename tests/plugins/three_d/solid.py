"""Writes configs from dictionaries, and runs them."""

import json

from program import run

SIDES = [("left", "right"), ("bottom", "top"), ("back", "front")]


def as_toml(value):
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {as_toml(item)}" for key, item in value.items()) + " }"
    return "[" + ", ".join(map(as_toml, value)) + "]" if type(value) is list else json.dumps(value)


def written(folder, config):
    folder.mkdir(parents=True, exist_ok=True)
    lines = [f"{key} = {as_toml(value)}\n" for key, value in {"units": "SI", **config}.items()]
    (folder / "config.toml").write_text("".join(lines))
    return folder / "config.toml"


def results_of(folder, config, *settings):
    return run(written(folder, config), folder / "run", *settings)


def box(cells=(16, 16, 16), size=(1, 1, 1), end=0.1, step=0.01, **edges):
    return {
        "domain": {"size": list(size), "cells": list(cells), **edges},
        "fluid": {"density": 1, "viscosity": 0.1},
        "time": {"step": step, "end": end},
    }
