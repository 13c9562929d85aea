"""Configs of many bodies at one density, and of an elastic sphere."""

import itertools

HEAD = 'units = "SI"\nfluid = { density = 1, viscosity = 0.1 }\noutput.every = 1\n'


def crowd(shape: tuple[int, ...], kind: str) -> str:
    """One body in each unit of the box. `kind` is membrane, rigid or rigid_body."""
    flat = len(shape) == 2
    cells, radius = (32, 0.25) if flat else (20, 0.3)
    text = HEAD + f"domain = {{ size = {list(shape)}, spacing = {1 / cells} }}\n"
    stepper = "bdf2" if kind == "membrane" else "euler"
    text += f'time = {{ type = "{stepper}", step = 0.02, end = {0.8 if flat else 0.2} }}\n'
    push = '["1 + sin(2*pi * y)", 0' + ("]" if flat else ", 0]")
    text += f'source.push = {{ type = "body_force", force = {push} }}\n'
    more = {"membrane": ", shear_modulus = 1", "rigid": "", "rigid_body": ", density = 2"}[kind]
    for n, place in enumerate(itertools.product(*map(range, shape))):
        body = f"centre = {[at + 0.5 for at in place]}, semi_axes = {[radius] * len(shape)}"
        text += f'structure.b{n} = {{ type = "{"ellipse" if flat else "ellipsoid"}", {body} }}\n'
        text += f'force.b{n} = {{ type = "{kind}", on = "b{n}"{more} }}\n'
    return text


def sphere(cells: int, stepper: str) -> str:
    """Half as wide as its periodic box."""
    return HEAD + (
        f"domain = {{ size = [1, 1, 1], cells = {[cells] * 3} }}\n"
        f'time = {{ type = "{stepper}", step = 1e-3, end = 0.01 }}\n'
        'structure.b = { type = "ellipsoid", centre = [0.5, 0.5, 0.5],'
        " semi_axes = [0.27, 0.25, 0.23] }\n"
        'force.skin = { type = "membrane", on = "b", tension = 0.1 }\n'
    )
