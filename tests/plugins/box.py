"""A small periodic box, for tests of single plugins."""

from program import chyle, run

BOX = """
units = "SI"
domain = { size = [2, 1], cells = [32, 16], depth = 0.5 }
fluid = { density = 4, viscosity = 0.1 }
time = { step = 0.001, end = 0.001 }
"""


def written(folder, tables):
    """Each table is {"kind.name": "type, and then its settings as in an inline table"}."""
    lines = []
    for key, table in tables.items():
        kind, comma, settings = table.partition(",")
        lines.append(f'{key} = {{ type = "{kind}"{comma}{settings} }}')
    folder.mkdir(exist_ok=True)
    (folder / "box.toml").write_text(BOX + "\n".join(lines))
    return folder / "box.toml"


def measure(folder, tables, *settings):
    return run(written(folder, tables), folder / "run", *settings)


def refusal(folder, tables, *flags):
    return chyle("check", written(folder, tables), *flags, status=2).stderr
