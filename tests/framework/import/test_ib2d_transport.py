"""IB2d's concentration, buoyancy, pores and muscles."""

import math

import pytest
from test_faithful_import import Imported, append

from foreign_cases import write_ib2d

DS = 1 / 32
N = 64
RING = [
    (0.5 + 0.25 * math.cos(2 * math.pi * k / N), 0.5 + 0.25 * math.sin(2 * math.pi * k / N))
    for k in range(N)
]
SLACK = {"vertex": RING, "spring": [(k, (k + 1) % N, 0, 0) for k in range(N)]}
TAUT = {"vertex": RING, "spring": [(k, (k + 1) % N, 1000, 0) for k in range(N)]}
CHORD = 0.5 * math.sin(math.pi / N)
PULL = 1000 * CHORD**2 / 0.25  # on each point, before ds


def with_concentration(folder, value, keys="kDiff = 0.01", heading="", **flags):
    case = write_ib2d(folder, SLACK, **flags)
    rows = (" ".join(str(value(i / 16, j / 16)) for i in range(16)) for j in range(16))
    (case / "body.concentration").write_text(heading + "\r\n".join(rows))
    append(case / "input2d", f"Concentration_Info {{\nconcentration = 1\n{keys}\n}}\n")
    return case


@pytest.mark.parametrize("keys, heading", [("kDiff = 0.5", ""), ("", "0.5\n")])
def test_a_concentration_has_a_row_for_each_y_and_diffuses(keys, heading, tmp_path):
    case = with_concentration(
        tmp_path / "case", lambda x, y: math.sin(2 * math.pi * y), keys, heading
    )
    found = Imported(case).run("diagnostic.at.type=probes", "diagnostic.at.at=[0.6, 0.25]")
    assert found["at.concentration_1"] == pytest.approx(
        math.exp(-2 * math.pi**2 * 0.02), rel=0.04
    )


@pytest.mark.parametrize("source, flux", [(1, 0.01), (2, 0.03), (3, 0.02)])
def test_each_point_is_a_source_for_its_ds(source, flux, tmp_path):
    keys = f"kDiff = 0.01\nsource = {source}\nk_source = 0.01\nc_inf = 5"
    found = Imported(with_concentration(tmp_path / "case", lambda x, y: 2, keys)).run()
    assert found["concentration.total"] - 2 == pytest.approx(flux * N * DS * 0.02, rel=0.01)


def test_a_matrix_of_the_wrong_size_is_refused_with_its_line(tmp_path):
    case = with_concentration(tmp_path / "case", lambda x, y: 1)
    append(case / "body.concentration", " 1")
    assert "concentration:16: this row has 17 values" in Imported(case, status=2).warned


@pytest.mark.parametrize("whole", [True, False])
def test_buoyancy_takes_g_and_its_rectangle_from_the_cases_code(whole, tmp_path):
    flags = {"boussinesq": 1, "gravity": 1, "y_gravity_vec_comp": -2, "expansion_coeff": 0.1}
    case = with_concentration(tmp_path / "case", lambda x, y: 3, **flags)
    nodes = [f"{i} {j}" for i in range(5, 9) for j in range(1, 17)][not whole :]
    code = "function f = terms()\n  g = 0.981; % m/s^2\n  inds = [" + "\n".join(nodes) + "];\n"
    (case / "please_Form_Boussinesq_Forcing_Terms.m").write_text(code)
    if whole:
        found = Imported(case).run("diagnostic.mean.type=mean_velocity")
        ramp = math.log(math.cosh(0.4)) / 20
        assert found["mean.v"] == pytest.approx(-0.1 * 0.981 * 3 / 4 * ramp, rel=1e-3)
    else:
        assert "your own code" in Imported(case, status=2).warned
        assert "YOUR FORMULA" in Imported(case, "--skip-unsupported").path.read_text()


def test_buoyancy_takes_no_region_from_code_that_is_never_called(tmp_path):
    flags = {"boussinesq": 1, "gravity": 1, "y_gravity_vec_comp": -2, "expansion_coeff": 0.1}
    case = with_concentration(tmp_path / "case", lambda x, y: 3, **flags)
    (case / "please_Form_Boussinesq_Forcing_Terms.m").write_text(
        "function f = please_Form_Boussinesq_Forcing_Terms()\n  g = 0.981;\n"
        "  inds = load('boussinesq.mesh');\n"
        "function inds = spare()\n  inds = [5 1\n5 2\n6 1\n6 2];\n"
    )
    assert "boussinesq.mesh" in Imported(case, status=2).warned


@pytest.mark.parametrize(
    "table, speed",
    [
        ({"porous": [(k, 0.002, 0) for k in range(N)]}, 0.002 * PULL * DS / CHORD),
        ({"poroelastic": [(k, 5000) for k in range(N)]}, PULL / (0.05 * 5000)),
    ],
)
def test_points_slip_at_ib2ds_speed(table, speed, tmp_path):
    tight = Imported(write_ib2d(tmp_path / "tight", TAUT)).run()
    porous = Imported(write_ib2d(tmp_path / "porous", TAUT | table)).run()
    assert porous["shape.x_min"] - tight["shape.x_min"] == pytest.approx(0.02 * speed, rel=0.03)


@pytest.mark.parametrize("suffix, more, tension", [("muscle", (), 0), ("3_muscle", (3, 1), -0.3)])
def test_muscles_wait_for_their_activation_and_then_pull_as_ib2ds_do(
    suffix, more, tension, tmp_path
):
    row = (0, N // 2, 0.4, 0.5, 0.25, 4, 10, *more)
    case = write_ib2d(tmp_path / "case", SLACK | {suffix: [row]})
    assert "activates muscles by your own code" in Imported(case, status=2).warned
    imported = Imported(case, "--skip-unsupported")
    assert "YOUR FORMULA GOES HERE" in imported.path.read_text()
    law = next(name for name in imported.config["force"] if name.endswith("muscles"))
    heavy = ["fluid.density=1e3", "time.end=0.005"]
    found = imported.run(f"force.{law}.activation=0.2", *heavy)
    across = (0, N // 2, (2 * math.exp(-0.25) + tension) / 0.5, 0)
    sprung = write_ib2d(tmp_path / "sprung", SLACK | {"spring": [*SLACK["spring"], across]})
    like = Imported(sprung).run(*heavy)
    assert 0.75 - found["shape.x_max"] == pytest.approx(0.75 - like["shape.x_max"], rel=1e-2)
