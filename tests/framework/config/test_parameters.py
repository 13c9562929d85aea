"""Parameters that are formulas, or that read tables."""

import pytest
from pytest import approx

from program import CONFIGS, chyle, overrides, run

CONFIG = """fluid = { density = "1000 kg/m^3", viscosity = "1 cP" }
time.end = "2 s"
parameters = { push = "3 cmH2O", level = "${wall(2 cmH2O) / 1 um}" }
table.wall = { file = "wall.csv", against = "pressure", sort = true }
part.high = { type = "pressure_end", pressure = "${push}" }
part.low = { type = "pressure_end", pressure = "${level} Pa", resistance = "1 Pa s/m^3" }
network.one = { type = "edge_list", edges = [", a, high", "a, , low"] }
diagnostic.low = { type = "part_gauges", at = "low", unit = "m^3/s" }
"""


@pytest.fixture
def config(tmp_path):
    (tmp_path / "wall.csv").write_text("D (um),P (cmH2O)\n130,3\n100,1\n150,3\n")
    (tmp_path / "config.toml").write_text(CONFIG)
    return tmp_path / "config.toml"


def test_a_parameter_reads_a_table_and_may_be_a_formula(config, tmp_path):
    found = run(config, tmp_path / "run", "push=(${level} + 10 * t) Pa")
    assert found["low.flow"] == approx(20) and found["low.pressure"] == approx(140)
    again = run(tmp_path / "run/config.toml", tmp_path / "again", "push=200")
    assert again["low.flow"] == approx(80)


@pytest.mark.parametrize(
    "settings, words",
    [
        (
            ["level=${wall(5 cmH2O) / 1 um}"],
            "reads the table wall at 5 cmH2O, but it ends at 3 cmH2O",
        ),
        (["level=${wall(2 mm) / 1 um}"], "must read the table wall at a pressure"),
        (["push=(t) Pa", "level=${push / 1 Pa}"], "push is a formula of t"),
        (["push=(t) mm"], "needs a pressure"),
        (["table.wall.column=${wall(2 cmH2O) / 1 um}"], "depend on its own values"),
    ],
)
def test_what_they_cannot_be_is_refused(config, settings, words):
    assert words in chyle("check", config, *overrides(settings), status=2).stderr


@pytest.mark.parametrize("ramp", ["t", "t / 2", "2 * t"])
def test_a_ramp_takes_the_unit_of_what_it_is_added_to(config, ramp):
    assert (
        chyle("check", config, "--set", f"part.high.pressure=(${{push}} + {ramp}) cmH2O").stderr
        == ""
    )
    warned = chyle("check", config, "--set", f"part.high.pressure=(${{push}} + {ramp}) mmHg").stderr
    assert f'write "(${{push / 1 [mmHg]}} + {ramp}) mmHg"' in warned


def test_a_study_takes_its_rows_from_a_table_and_its_paths_from_its_folder(config, tmp_path):
    (tmp_path / "wide.csv").write_text("D (um),P (cmH2O)\n200,1\n220,3\n")
    (tmp_path / "rows.csv").write_text(
        ";push (kPa);table.wall.file\n0;0,5;wall.csv\n1;1;wide.csv\n"
    )
    (tmp_path / "study.toml").write_text('config = "config.toml"\nrows = "rows.csv"\n')
    chyle("sweep", tmp_path / "study.toml", "--out", tmp_path / "study", cwd=CONFIGS)
    header, *rows = (
        line.split(",") for line in (tmp_path / "study/results.csv").read_text().splitlines()
    )
    assert [float(row[header.index("low.flow (m^3/s)")]) for row in rows] == approx([380, 790])
