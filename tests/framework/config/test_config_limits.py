"""Input past a limit is refused by name, in little memory and a second of processor time."""

import resource

import pytest

from program import RUBBER_BAND, chyle

PAST = {
    "size": "#" * 4_000_001,
    "keys": "".join(f"[a{k}.b]\n" for k in range(200_000)),
    "nesting": "a = " + "[" * 1_000_000,
    "dotted keys": "a." * 200_000 + "a = 1",
    "length": "a = '${" + "1+" * 1_000_000 + "1}'",
    "parameters": "".join(f"parameters.p{k} = 1\n" for k in range(5000)),
    "chain": "[parameters]\np999 = 1\n" + "".join(f"p{k} = '${{p{k + 1}}}'\n" for k in range(999)),
    "include depth": "include = '0.toml'",
}
CYCLES = {
    "includes": "include = 'top.toml'",
    "parameters": "parameters = { a = '${b}', b = '${a}' }",
}


def confine():
    resource.setrlimit(resource.RLIMIT_AS, (500_000_000, 500_000_000))
    resource.setrlimit(resource.RLIMIT_CPU, (1, 1))


def refusal(folder, text):
    (folder / "top.toml").write_text(text)
    return chyle("check", "top.toml", status=2, cwd=folder, preexec_fn=confine).stderr


@pytest.mark.parametrize("name", PAST)
def test_a_limit_is_named(tmp_path, name):
    for k in range(100):
        (tmp_path / f"{k}.toml").write_text(f"include = '{k + 1}.toml'")
    message = refusal(tmp_path, PAST[name])
    assert name in message and "limit of" in message and len(message) < 400


@pytest.mark.parametrize("name", CYCLES)
def test_a_cycle_is_named(tmp_path, name):
    assert f"{name} form a cycle" in refusal(tmp_path, CYCLES[name])


@pytest.mark.parametrize("name", ["input2d", "a.vertex"])
def test_an_import_refuses_a_huge_file_unread(tmp_path, name):
    (tmp_path / "a.vertex").write_text("1\n0.5 0.5")
    with open(tmp_path / name, "w") as file:
        file.truncate(2_000_000_000)
    flags = "--density 1 --viscosity 1 --size 1 1 --cells 8 8 --step 1 --end 1".split()
    done = chyle(
        "import", ".", "--out", "a.toml", *flags, status=2, cwd=tmp_path, preexec_fn=confine
    )
    assert name in done.stderr and "limit of" in done.stderr


@pytest.mark.parametrize(
    "row, count, limit", [("0 0\n", 20_000_002, "20000000 rows"), ("0 ", 10**6, "1000 columns")]
)
def test_a_table_past_a_limit_is_refused(tmp_path, row, count, limit):
    (tmp_path / "a.vertex").write_text("1\n" + row * count)
    table = '\n[structure.many]\ntype = "point_table"\nfile = "a.vertex"\n'
    message = refusal(tmp_path, RUBBER_BAND.read_text() + table)
    assert "a.vertex" in message and f"limit of {limit}" in message
