"""Each key, block and file of a case is used, known to be harmless, or reported."""

import math
import random
import tomllib

import pytest

from foreign_cases import band, write_ib2d, write_ibamr
from program import chyle, run, summary

LINE = [(0.4 + 0.03 * k, 0.5) for k in range(6)]


class Imported:
    def __init__(self, case, *flags, status=0):
        self.path = case.parent / f"{case.name}-out" / "case.toml"
        done = chyle("import", case, "--out", self.path, *flags, status=status)
        self.said, self.warned = done.stdout, done.stderr
        self.config = tomllib.loads(self.path.read_text()) if status == 0 else None

    def rows(self, table):
        lines = self.path.with_suffix(f".{table}.csv").read_text().splitlines()
        return [tuple(map(float, line.split(","))) for line in lines[1:]]

    def run(self, *settings):
        return run(self.path, self.path.parent / "run", *settings)


def append(file, text):
    file.write_text(file.read_text() + text)


@pytest.mark.parametrize("first, ds", [(0, 1 / 32), (1, 1 / 64)])
def test_python_weighs_forces_by_dx_and_matlab_by_the_shorter_side(tmp_path, first, ds):
    case = write_ib2d(tmp_path / "case", band(), first, Ny=32)
    assert Imported(case).config["parameters"]["ds"] == ds


def ring_with_neighbours(folder, first):
    angles = [2 * math.pi * k / 48 for k in range(48)]
    tables = band(48) | {
        "vertex": [(0.5 + 0.2 * math.cos(a), 0.5 + 0.2 * math.sin(a)) for a in angles]
    }
    tables["target"] = [(0, 1.0)]
    case = write_ib2d(folder, tables, first)
    pairs = [(k + 1, (k + step) % 48 + 1) for k in range(48) for step in (-1, 1)]
    (case / "body.geo_connect").write_text("".join(f"{i} {j}\n" for i, j in pairs))
    return case


def test_geo_connect_takes_the_place_of_ds_in_every_force(tmp_path):
    case = Imported(ring_with_neighbours(tmp_path / "case", 1))
    assert all("neighbours" in law and "scale" not in law for law in case.config["force"].values())
    found = case.run('diagnostic.p={type="probes", at=[[0.5, 0.5], [0.05, 0.05]]}')
    # Laplace: the tension is k L times the weight L, for a chord L.
    chord = 0.4 * math.sin(math.pi / 48)
    inside, outside = found["p.p_1"], found["p.p_2"]
    assert inside - outside == pytest.approx(2000 * chord**2 / 0.2, rel=0.02)


def test_python_does_not_read_geo_connect(tmp_path):
    case = Imported(ring_with_neighbours(tmp_path / "case", 0))
    assert "body.geo_connect" in case.warned and "neighbours" not in case.config["force"]["springs"]


def test_ib2d_reads_each_key_from_its_own_block(tmp_path):
    case = write_ib2d(tmp_path / "case", band(48))
    more = "Concentration_Info {\nconcentration = 0\nkDiff = 0.01\nmu = 7\ntarget_pts = 1\n}\n"
    append(case / "input2d", more)
    case = Imported(case)
    assert case.config["fluid"]["viscosity"] == 0.05 and list(case.config["force"]) == ["springs"]
    for setting in ("mu = 7", "target_pts = 1"):
        assert setting in case.warned and setting in case.path.read_text()
    assert "kDiff" not in case.warned


def test_ib2ds_external_force_is_pointed_to_relaxation(tmp_path):
    case = write_ib2d(tmp_path / "case", band(), arb_ext_force=1)
    assert "`relaxation`" in Imported(case, status=2).warned


def test_files_that_are_not_used_are_named(tmp_path):
    case = write_ib2d(tmp_path / "case", band(48))
    for name in ("body.target", "make_body.m", "IBM_Driver.m"):
        (case / name).write_text("1")
    case = Imported(case)
    assert "them: body.target, make_body.m." in case.said
    assert "IBM_Driver.m" in case.warned and "make_body" not in case.warned


def test_ibamr_skips_repeats_and_rows_past_the_count(tmp_path):
    tables = {
        "vertex": LINE,
        "spring": [(0, 1, 1, 0), (1, 0, 2, 0), (1, 2, 3, 0), (0, 1, 4, 0)],
        "beam": [(0, 1, 2, 1), (2, 1, 0, 2), (0, 1, 2, 3)],
        "target": [(0, 1), (0, 2)],
        "mass": [(3, 1, 1), (3, 2, 2)],
    }
    case = write_ibamr(tmp_path / "case", tables)
    append(case / "body.spring", "2 3 5 0\nnot a row\n")
    append(case / "body.vertex", "0.9 0.9\n")
    case = Imported(case)
    assert [row[2] for row in case.rows("springs")] == [1, 3]
    assert [row[3] for row in case.rows("beams")] == [1, 2]
    assert [len(case.rows(name)) for name in ("points", "targets", "masses")] == [6, 1, 1]
    for place in ("spring:3", "spring:6", "vertex:8", "beam:4", "target:3", "mass:3"):
        assert f"body.{place}: warning" in case.warned


def test_ib2d_keeps_a_spring_that_is_listed_twice(tmp_path):
    tables = {"vertex": LINE, "spring": [(0, 1, 1, 0), (1, 0, 2, 0)]}
    assert len(Imported(write_ib2d(tmp_path / "case", tables, 0)).rows("springs")) == 2


@pytest.mark.parametrize(
    "keys",
    [f'{key} = "IB_6"' for key in ("delta_fcn", "kernel_fcn", "IB_delta_fcn", "IB_kernel_fcn")]
    + [f'interp_{key} = "IB_6"\nspread_{key} = "IB_6"' for key in ("delta_fcn", "kernel_fcn")],
)
def test_each_of_ibamrs_keys_chooses_the_kernel(tmp_path, keys):
    case = Imported(write_ibamr(tmp_path / "case", band(48), more=f"IBMethod {{\n{keys}\n}}"))
    assert case.config["coupling"]["type"] == "peskin6" and not case.warned


@pytest.mark.parametrize(
    "more, named, status",
    [
        ("INSStaggeredStochasticForcing { std = 1.0 }", "thermal fluctuations", 2),
        ("INSStaggeredHierarchyIntegrator { creeping_flow = TRUE }", "creeping_flow", 2),
        ("INSStaggeredHierarchyIntegrator { lambda = 3 }", "`brinkman`", 2),
        ('IBMethod { kernel_fcn = "BSPLINE_4" }', "BSPLINE_4", 2),
        ('IBMethod { interp_delta_fcn = "IB_4"; spread_delta_fcn = "IB_6" }', "to spread", 2),
        ('IBMethod { spread_kernel_fcn = "IB_6" }', "spread_kernel_fcn", 0),
        ("MyOwnPump { stroke = 2 }", "MyOwnPump", 0),
        ("IBMethod { slip = 2 }", "slip = 2", 0),
        ("IBStandardInitializer { body { uniform_stiffness = 2 } }", "uniform_stiffness", 0),
        ("IBStandardInitializer { body { level_number = 0 } }", "coarser level", 0),
    ],
)
def test_what_an_ibamr_case_loses_is_reported(tmp_path, more, named, status):
    case = write_ibamr(tmp_path / "case", band(48), more=more)
    assert named in Imported(case, status=status).warned


def test_what_changes_no_physics_raises_no_alarm(tmp_path):
    more = """K = 3
    Main { viz_writer = "VisIt"; log_file_name = "a.log" }
    TimerManager { print_total = TRUE }
    IBHierarchyIntegrator { grow_dt = 2.0; error_on_dt_change = TRUE; enable_logging = TRUE }
    INSStaggeredHierarchyIntegrator { cfl = 0.3; lambda = 0.0; output_U = TRUE; dt_max = 1e-4
        stokes_solver_db { ksp_type = "fgmres" } }
    INSCollocatedHierarchyIntegrator { mu = 5 }
    IBStandardInitializer { ds = 0.5; body { uniform_target_stiffness = 1/ds } }
    VelocityBcCoefs_0 { gcoef_function_0 = "X_1" }
    """
    case = Imported(write_ibamr(tmp_path / "case", band(48), more=more))
    assert not case.warned and "no block reads them: K." in case.said
    assert (case.config["time"]["step"], case.config["fluid"]["viscosity"]) == (1e-4, 0.05)


@pytest.mark.parametrize(
    "name, code, status",
    [
        ("update_target_point_positions.C", "", 2),
        ("main.cpp", "AppInitializer app; IBTargetPointForceSpec* spec;", 2),
        ("wing.cpp", "double angle(double t);", 0),
    ],
)
def test_a_cases_own_code_is_named(tmp_path, name, code, status):
    case = write_ibamr(tmp_path / "case", band(48))
    (case / name).write_text(code)
    (case / "example.cpp").write_text("new IBStandardInitializer();")
    warned = Imported(case, status=status).warned
    assert name in warned and "example.cpp" not in warned


@pytest.mark.parametrize(
    "value",
    [
        "int(5.9)/100.0",
        "-int(-5.9)*0.01",
        "double(1)/20",
        "1/fabs(int(-20.5))",
        "1.0e-1/2",
        "1/2e+1",
    ],
)
def test_ibamrs_casts_are_worked_out(tmp_path, value):
    case = write_ibamr(tmp_path / "case", band(), more=f"MU = {value}\nN = int(17.0/2)")
    config = Imported(case).config
    assert (config["fluid"]["viscosity"], config["domain"]["cells"]) == (0.05, [16, 16])


def write_flow(folder, more="", periodic="1, 1"):
    """An IBAMR case without a body."""
    case = write_ibamr(folder, {}, more=more, periodic=periodic)
    text = (case / "input2d").read_text().replace('structure_names = "body"', "")
    (case / "input2d").write_text(text.replace("IBHierarchy", "INSStaggeredHierarchy"))
    return case


def test_a_case_of_finite_elements_is_called_one(tmp_path):
    case = write_flow(tmp_path / "case", "IBFEMethod { split_forces = FALSE }")
    message = Imported(case, status=2).warned
    assert "finite elements" in message and ".vertex" in message
    assert "structure" not in Imported(case, "--skip-unsupported").config


def test_springs_in_any_order_give_one_closed_curve_without_its_muscles(tmp_path):
    tables = band(48)
    springs = [(j, i, *rest) if i % 3 else (i, j, *rest) for i, j, *rest in tables["spring"]]
    springs += [(5, 19, 1.0, 0.0), (0, 24, 1.0, 0.0)]
    random.Random(1).shuffle(springs)
    case = Imported(write_ibamr(tmp_path / "case", tables | {"spring": springs}))
    assert not case.warned and len(case.rows("links")) == 48
    found = case.run("time.end=5e-4", 'diagnostic.ring={type="enclosed_area", of="body"}')
    assert abs(found["ring.area"]) == pytest.approx(math.pi * 0.15 * 0.3, rel=0.01)


def test_a_fibre_through_a_periodic_edge_is_one_curve(tmp_path):
    vertex = [((0.3 + k / 32) % 1, 0.5) for k in range(32)]
    tables = {"vertex": vertex, "spring": [(k, (k + 1) % 32, 1.0, 0.0) for k in range(32)]}
    links = Imported(write_ibamr(tmp_path / "case", tables)).rows("links")
    assert [to for _, to in links] == [start for start, _ in links[1:] + links[:1]]
    assert abs(vertex[int(links[-1][0])][0] - vertex[int(links[-1][1])][0]) > 0.9


def test_a_finer_grid_warns_that_the_points_are_too_far_apart(tmp_path):
    case = Imported(write_ib2d(tmp_path / "case", band(48)), "--cells", "128", "128")
    case.run("time.end=1e-5", "time.step=1e-5")
    [warning] = summary(case.path.parent / "run")["warnings"]
    assert "body" in warning["text"] and warning["text"] in case.warned


def edge_blocks(left=("10", "10"), right=("10", "10"), top=("10", "10"), constants=""):
    """A side is a pair, for u and v: a and b as two digits, and then g."""
    text = ""
    for component in (0, 1):
        text += f"VelocityBcCoefs_{component} {{\n{constants}\n"
        for side, pair in ((0, left), (1, right), (3, top)):
            a, b, g = pair[component][0], pair[component][1], pair[component][2:] or "0"
            for letter, value in zip("abg", (a, b, g)):
                text += f'{letter}coef_function_{side} = "{value}"\n'
        text += "}\n"
    return text


def test_an_inflow_and_an_outlet_carry_the_given_flow(tmp_path):
    inflow = "10 3/2 * U * 4 * X_1 * (x_upper_1 - X_1) * tanh(t / tau) * (1 + X_0)"
    more = edge_blocks((inflow, "10"), ("01", "10"), constants="U = 2.0\ntau = 0.02")
    case = Imported(write_flow(tmp_path / "case", more, "0, 0"))
    assert not case.warned
    assert case.run()["flow.u"] == pytest.approx(2 * math.tanh(1), rel=0.003)


def test_a_normal_traction_is_minus_a_pressure(tmp_path):
    more = edge_blocks(("01 -3 * (1 + 0 * t)", "10"), ("01 2", "10"))
    case = Imported(write_flow(tmp_path / "case", more, "0, 1"))
    assert case.run()["flow.u"] == pytest.approx(5 * 0.02, rel=1e-6)


def test_an_edge_without_shear_is_a_mirror_and_ibamr_has_no_chains(tmp_path):
    more = edge_blocks(("10 0 < Y < 1", "10"), ("01", "10"), top=("01", "10"))
    domain = Imported(write_flow(tmp_path / "case", more, "0, 0")).config["domain"]
    assert (domain["top"], domain["bottom"]) == ("mirror", "wall")
    assert domain["left_velocity"][0] == "((0 < y) < 1) m/s"


@pytest.mark.parametrize(
    "right, cause",
    [
        (("01", "01"), "lets the fluid move along it"),
        (("01 X_1", "10"), "varies along it"),
        (("10", "01 2"), "given shear stress"),
        (("10 1", "01"), "a traction along it"),
        (("11", "10"), "a traction in others"),
        (("10 bessel(t)", "10"), "no function 'bessel'"),
    ],
)
def test_an_edge_that_has_no_match_is_named(tmp_path, right, cause):
    case = write_flow(tmp_path / "case", edge_blocks(right=right), "0, 1")
    message = Imported(case, status=2).warned
    assert "right edge" in message and cause in message and "left edge" not in message


def imported(folder, tables, *flags, **keys):
    case = write_ib2d(folder / "case", tables, **keys)
    chyle("import", case, "--out", folder / "a.toml", "--first-index=1", *flags)
    return folder / "a.toml"


ARC = [(0.25 + k / 64, 0.5 + 0.03 * math.sin(math.pi * k / 32)) for k in range(33)]
CORNERS = [(k, k + 1, k + 2) for k in range(31)]
TAUT = [(k, k + 1, 3e3, 0.01) for k in range(32)]
ENDS = [(0, 3e4), (32, 3e4)]


@pytest.mark.parametrize(
    "laws",
    [
        {"spring": TAUT, "target": ENDS},
        {"spring": [(i, j, 3e5, rest, 2) for i, j, _, rest in TAUT], "target": ENDS},
        {"nonInv_beam": [(*corner, 2e5, 0, 0) for corner in CORNERS]},
        {"beam": [(*corner, 1e6, 0) for corner in CORNERS], "target": ENDS},
        {"mass": [(k, 1e4, 0.1) for k in range(33)], "target": [(k, 40) for k in range(33)]},
    ],
    ids=lambda laws: "+".join(laws),
)
def test_a_refined_curve_keeps_its_material(tmp_path, laws):
    """The old curve on the same fine grid is the reference."""
    keys = {"Nx": 32, "Ny": 32, "Tfinal": 0.1, "dt": 1e-4, "mu": 0.2, "print_dump": 100}
    if "mass" in laws:
        keys.update(gravity=1, x_gravity_vec_comp=0, y_gravity_vec_comp=-1)
    moves = []
    for name, flag in (("old", "--cells=64,64"), ("new", "--refine=2")):
        config = imported(tmp_path / name, {"vertex": ARC, **laws}, flag, **keys)
        moves.append(run(config, tmp_path / name / "run")["shape.y_max"] - 0.53)
    assert len((tmp_path / "new" / "a.points.csv").read_text().splitlines()) == 1 + 65
    assert abs(moves[0]) > 1e-3
    assert moves[1] == pytest.approx(moves[0], rel=0.05)


def test_a_refined_ring_of_targets_has_no_hole(tmp_path):
    turns = [2 * math.pi * k / 100 for k in range(100)]
    ring = [(0.5 + math.cos(turn) / 4, 0.5 + math.sin(turn) / 4) for turn in turns]
    tables = {"vertex": ring, "target": [(k, 10) for k in range(100)]}
    imported(tmp_path, tables, "--refine=8", Nx=32, Ny=32)
    for name in ("points", "targets"):
        assert len((tmp_path / f"a.{name}.csv").read_text().splitlines()) == 1 + 800


@pytest.mark.parametrize(
    "flag, laws",
    [
        ("update_springs", {"spring": TAUT}),
        ("update_target", {"target": [(k, 40) for k in range(33)]}),
        ("update_beams", {"beam": [(*corner, 1, 0) for corner in CORNERS]}),
        ("update_nonInv_beams", {"nonInv_beam": [(*corner, 1, 0, 0) for corner in CORNERS]}),
    ],
)
def test_a_cases_own_update_leaves_a_place_for_a_formula(tmp_path, flag, laws):
    config = imported(tmp_path, {"vertex": ARC, **laws}, "--skip-unsupported", **{flag: 1})
    before, after = config.read_text().split("# YOUR FORMULA GOES HERE")
    config.write_text(before + "#" + after.replace("\n# ", "\n", 2))
    assert "is ready to run" in chyle("check", config).stdout
    assert "active_rows" in str(tomllib.loads(config.read_text())["force"])
