"""`chyle import`, and the runs of what it writes."""

import resource
import shutil
import signal
import tomllib

import pytest

from foreign_cases import band, write_ib2d, write_ibamr, write_rubber_band, write_tables
from program import chyle, results, run

SIDES = ("x_min", "x_max", "y_min", "y_max")
LINE = [(0.2 + 0.1 * k, 0.5) for k in range(6)]


def imported(case, *flags):
    config = case.parent / f"{case.name} (é)" / "case.toml"
    chyle("import", case, "--out", config, *flags)
    return config


def written(case, *flags):
    return {file.name: file.read_text() for file in imported(case, *flags).parent.iterdir()}


def shape(case, *settings):
    found = run(imported(case), case.parent / f"{case.name}-run", *settings)
    return [found[f"shape.{side}"] for side in SIDES]


def refused(case, *flags):
    out = case.parent / "out"
    message = chyle("import", case, "--out", out / "case.toml", *flags, status=2).stderr
    assert not out.exists()
    return message


def test_a_case_runs_from_anywhere_once_its_original_is_gone(tmp_path):
    case = write_ib2d(tmp_path / "case", band())
    imported(case).parent.rename(tmp_path / "moved")
    shutil.rmtree(case)
    found = run(tmp_path / "moved" / "case.toml", tmp_path / "run")
    assert found["shape.x_max"] > 0.6501 and found["shape.y_max"] < 0.7999
    assert found["shape.x_min"] == pytest.approx(1 - found["shape.x_max"])
    assert (tmp_path / "run" / "fields" / "fields.pvd").exists()
    assert (tmp_path / "run" / "report.html").exists()


def test_the_three_dialects_give_one_result(tmp_path):
    matlab = shape(write_ib2d(tmp_path / "matlab", band(), first=1))
    assert shape(write_ib2d(tmp_path / "python", band(), first=0)) == matlab
    # IBAMR's forces lack the factor ds = 1/32.
    assert shape(write_ibamr(tmp_path / "ibamr", band(stiffness=2000 / 32))) == matlab


def test_a_structure_may_cross_a_periodic_edge(tmp_path):
    def run_at(name, x):
        tables = band(centre=(x, 0.5))
        tables["vertex"] = [(x % 1, y) for x, y in tables["vertex"]]
        tables["beam"] = [(k - 2, k - 1, k, 1e5, 0) for k in range(2, 32)]
        tables["nonInv_beam"] = [(k - 2, k - 1, k, 1e3, 0, 0) for k in range(2, 32)]
        return shape(write_ib2d(tmp_path / name, tables))

    assert run_at("across", 0.9375)[2:] == pytest.approx(run_at("inside", 0.5)[2:], abs=1e-10)


@pytest.mark.parametrize("first", [0, 1])
def test_rest_lengths_show_how_points_are_counted(tmp_path, first):
    vertex = [(0.1 + 0.02 * k * k, 0.5) for k in range(6)]
    springs = [(k, k + 1, 1.0, vertex[k + 1][0] - vertex[k][0]) for k in (1, 2, 3)]
    case = write_ib2d(tmp_path / "case", {"vertex": vertex, "spring": springs}, first)
    said = chyle("import", case, "--out", tmp_path / "case.toml").stdout
    assert f"count points from {first}" in said and "rest lengths" in said
    assert (tmp_path / "case.springs.csv").read_text().splitlines()[1].startswith("1,2,")


def test_a_flag_settles_an_ambiguous_count(tmp_path):
    case = write_ib2d(tmp_path / "case", {"vertex": LINE, "spring": [(1, 2, 1.0, 0.1)]})
    assert "ambiguous" in refused(case) and "--first-index" in refused(case)
    assert "\n2,3," in written(case, "--first-index", "0")["case.springs.csv"]


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.replace(" ", " \t").replace("\n", "\n\n").encode("utf-8-sig"),
        lambda text: text.rstrip().encode("utf-16"),
        lambda text: ("% é\n" + text.replace("\n", " # a note\n")).encode("cp1252"),
    ],
    ids=["crlf", "tabs_blanks_mark", "utf16_unended", "comments"],
)
def test_files_read_the_same_however_they_were_saved(tmp_path, save):
    case = write_ib2d(tmp_path / "case", band())
    for file in case.iterdir():
        file.write_bytes(save(file.read_text()))
    assert written(case) == written(write_ib2d(tmp_path / "clean", band()))


def test_a_wrong_count_gives_a_warning_and_indices_may_be_reals(tmp_path):
    case = write_ib2d(tmp_path / "case", band())
    rows = [f"{i + 1:.6e} {j + 1}.0 {k} {rest}" for i, j, k, rest in band()["spring"]]
    (case / "body.spring").write_text("\n".join(["30.0", *rows]))
    warning = chyle("import", case, "--out", tmp_path / "case.toml").stderr
    assert "body.spring:1: warning: the count is 30, but 32 rows" in warning
    assert written(case) == written(write_ib2d(tmp_path / "clean", band()))


def test_an_old_input_file_has_no_blocks_and_no_quotes(tmp_path):
    case = write_ib2d(tmp_path / "case", band(), string_name="body", mu="1/20")
    lines = (case / "input2d").read_text().replace("print_dump", "print_Dump").splitlines()
    (case / "input2d").write_text("\n".join(line for line in lines if "=" in line))
    assert written(case) == written(write_ib2d(tmp_path / "clean", band()))


@pytest.mark.parametrize(
    "name, row, cause",
    [
        ("body.spring", "3 4 100", "no rest_length"),
        ("body.spring", "3 99 100 0", "index 99 is out of range"),
        ("body.spring", "0 4 100 0", "out of range"),
        ("body.spring", "3.5 4 100 0", "whole number"),
        ("body.spring", "3 4 nan 0", "finite"),
        ("body.spring", "3 4 1e999 0", "finite"),
        ("body.spring", "3 4 2,5 0", "decimal comma"),
        ("body.vertex", "0.5 Inf", "finite"),
        ("body.vertex", "0.5 0.5 0.5", "too many"),
        ("input2d", "mu = 0,05", "decimal comma"),
        ("input2d", "mu = -1", "more than 0"),
        ("input2d", "mu 1", "key = value"),
    ],
)
def test_a_bad_line_is_named_and_nothing_is_written(tmp_path, name, row, cause):
    case = write_ib2d(tmp_path / "case", band())
    lines = (case / name).read_text().splitlines()
    (case / name).write_text("\n".join([*lines[:3], row, *lines[4:]]))
    message = refused(case)
    assert f"{name}:4" in message and cause in message


def test_a_table_is_needed_if_and_only_if_its_flag_is_on(tmp_path):
    assert "body.target, which is missing" in refused(
        write_ib2d(tmp_path / "case", band(), target_pts=1)
    )
    case = write_ib2d(tmp_path / "case", band())
    (case / "body.target").write_text("not a table")
    assert "targets" not in written(case)["case.toml"]


def test_a_folder_that_is_no_case_is_refused(tmp_path):
    assert "no such folder" in refused(tmp_path / "absent")
    (tmp_path / "empty").mkdir()
    assert "no .vertex file" in refused(tmp_path / "empty")


@pytest.mark.parametrize("name", ["case.toml", "case.springs.csv"])
def test_nothing_is_overwritten(tmp_path, name):
    case = write_ib2d(tmp_path / "case", band())
    (tmp_path / name).write_text("mine")
    assert name in chyle("import", case, "--out", tmp_path / "case.toml", status=2).stderr
    assert {file.name for file in tmp_path.iterdir()} == {"case", name}
    assert (tmp_path / name).read_text() == "mine"


def test_an_import_that_cannot_be_written_leaves_no_part(tmp_path):
    def allow_small_files():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (300, 300))

    case = write_ib2d(tmp_path / "case", {"vertex": LINE, "target": [(5, 1.0)]})
    out = tmp_path / "case.toml"
    done = chyle("import", case, "--out", out, status=1, preexec_fn=allow_small_files)
    assert "Cannot write" in done.stderr
    assert [file.name for file in tmp_path.iterdir()] == ["case"]


def test_features_that_cannot_run_are_listed_or_noted(tmp_path):
    on = ["update_target", "electro_phys", "brinkman", "new_feature"]
    flags = dict.fromkeys(on, 1) | {"nonInv_beams": 0, "expansion_coeff": 1.0}
    case = write_ib2d(tmp_path / "case", band(), **flags)
    message = refused(case)
    heading = written(case, "--skip-unsupported")["case.toml"].split("title")[0]
    assert "--skip-unsupported" in message and "`muscle_table`" in message
    for text in (message, heading):
        assert [flag for flag in flags if flag in text] == on


def test_ibamr_tables_alone_take_flags(tmp_path):
    write_tables(tmp_path / "bare", "body", band())
    assert "--viscosity" in refused(tmp_path / "bare")
    flags = "--density 1 --viscosity 50cP --size 1 1 --cells 16,16 --step 5e-4 --end 0.02".split()
    configs = written(tmp_path / "bare", *flags), written(write_ibamr(tmp_path / "whole", band()))
    assert tomllib.loads(configs[0]["case.toml"]) == tomllib.loads(configs[1]["case.toml"])


@pytest.mark.parametrize(
    "value", ["f(2)", "1/20", "1.0 - 1/20", "2*1/20", "(K-1)/20\nK = 1+1", "LOOP\nLOOP = MU"]
)
def test_an_ibamr_value_that_is_not_plain_asks_for_its_flag(tmp_path, value):
    case = write_ibamr(tmp_path / "case", band(), more=f"MU = {value}")
    message = refused(case)
    assert "--viscosity" in message and "--density" not in message
    assert "viscosity = 0.25" in written(case, "--viscosity", "0.25")["case.toml"]


@pytest.mark.parametrize("value", ["1/20.0", "1.0*1/20", "(40/20)*0.025", "0.05\nTFINAL = 1"])
def test_an_ibamr_value_with_one_reading_is_taken(tmp_path, value):
    case = write_ibamr(tmp_path / "case", band(), more=f"MU = {value}")
    assert "viscosity = 0.05" in written(case)["case.toml"]


def test_a_case_in_three_dimensions_is_refused(tmp_path):
    case = write_ibamr(tmp_path / "case", band())
    (case / "input2d").rename(case / "input3d")
    assert "three dimensions" in refused(case) and "three dimensions" in refused(case / "input3d")


def test_ibamr_input_changes_the_tables_and_the_edges(tmp_path):
    lid = 'VelocityBcCoefs_0 { gcoef_function_3 = "2.0" }'
    block = "uniform_spring_stiffness = 3/DX\n enable_target_points = FALSE"
    tables = band() | {"target": [(0, 1.0)]}
    files = written(write_ibamr(tmp_path / "case", tables, block, lid, periodic="1, 0"))
    config = tomllib.loads(files["case.toml"])
    assert list(config["force"]) == ["springs"]
    assert "\n0,1,48,0,1\n" in files["case.springs.csv"]
    assert (config["domain"]["top"], config["domain"]["top_speed"]) == ("wall", 2)
    assert "left" not in config["domain"]


def test_ibamr_features_that_cannot_run_are_listed(tmp_path):
    tables = {"vertex": LINE, "spring": [(0, 1, 1.0, 0.1, 2)], "anchor": [(0,)]}
    more = 'VelocityBcCoefs_0 { bcoef_function_0 = "X_1" }\nForcingFunction { function_0 = "t" }'
    message = refused(write_ibamr(tmp_path / "case", tables, more=more, periodic="0, 1"))
    for feature in ("body.spring:2", "body.anchor", "left edge", "ForcingFunction"):
        assert feature in message


def test_a_case_may_have_several_ibamr_structures(tmp_path):
    names = 'IBStandardInitializer { structure_names = "body", "2nd one" }'
    case = write_ibamr(tmp_path / "case", {"vertex": LINE}, more=names)
    write_tables(case, "2nd one", {"vertex": [(0.9, 0.1)], "target": [(0, 1.0)]})
    assert shape(case) == pytest.approx([0.2, 0.9, 0.1, 0.5])


def falling_band(folder):
    tables = band() | {"mass": [(k, 1e3, 0.2) for k in range(32)], "tracer": [(0.5, 0.5)]}
    return write_ib2d(folder, tables, gravity=1, x_gravity_vec_comp=0, y_gravity_vec_comp=-2)


def test_massive_points_and_tracers_resume_bit_for_bit(tmp_path):
    config = imported(falling_band(tmp_path / "case"))
    whole = run(config, tmp_path / "whole")
    assert whole["tracers.mean_dy"] < 0
    run(config, tmp_path / "halves", "time.end=0.01")
    shutil.rmtree(config.parent)
    chyle("resume", tmp_path / "halves", "--set", "time.end=0.02")
    assert results(tmp_path / "halves") == whole
    for name in ("shape.csv", "tracers.csv"):
        assert (tmp_path / "halves" / name).read_bytes() == (tmp_path / "whole" / name).read_bytes()


def test_a_stiff_tie_adds_nothing_to_a_mass(tmp_path):
    def fall(name, step):
        # k dt^2 / 4 is 6% of the mass at the longer step.
        tables = band(stiffness=0) | {"mass": [(k, 1e4, 0.01) for k in range(32)]}
        case = write_ib2d(tmp_path / name, tables, gravity=1, y_gravity_vec_comp=-1, dt=step)
        return 0.2 - shape(case, "time.end=0.1")[2]

    assert fall("long", 5e-4) == pytest.approx(fall("short", 1e-4), rel=0.005)


def test_a_tracer_moves_as_a_point_in_its_place_does(tmp_path):
    tables = band()
    tables["tracer"] = [tables["vertex"][0]]
    found = run(imported(write_ib2d(tmp_path / "case", tables)), tmp_path / "run")
    assert found["tracers.mean_dx"] == pytest.approx(found["shape.x_max"] - 0.65, rel=0.01)


def test_the_benchmarks_rubber_band_runs(tmp_path):
    assert shape(write_rubber_band(tmp_path / "case", steps=20))[1] > 0.65


def test_large_tables_import_and_wire_within_a_kilobyte_a_point(tmp_path):
    points = 200_000

    def limit_memory():
        resource.setrlimit(resource.RLIMIT_DATA, (1000 * points, 1000 * points))

    case = write_ib2d(tmp_path / "case", band(points))
    chyle("import", case, "--out", tmp_path / "case.toml", preexec_fn=limit_memory)
    assert str(points) in chyle("check", tmp_path / "case.toml", preexec_fn=limit_memory).stdout
