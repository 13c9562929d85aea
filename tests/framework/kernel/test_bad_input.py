"""Bad input exits with 2, names its place and its cause, and writes nothing."""

import resource

import pytest

from program import PAPER, RUBBER_BAND, chyle, overrides, run, summary


def refusal(config, folder, *settings, **options):
    done = chyle("run", config, "--out", folder / "out", *overrides(settings), status=2, **options)
    assert not (folder / "out").exists()
    assert done.stdout == ""
    return done.stderr


@pytest.mark.parametrize(
    "old, new, words",
    [
        ('stiffness = "387', 'stifness = "387', ["force.stiff_tether", "Did you mean 'stiffness'"]),
        ('viscosity = "1', 'viscocity = "1', ["fluid", "Did you mean 'viscosity'"]),
        ('viscosity = "1', 'Viscosity = "1', ["'viscosity'", "Letter case"]),
        ('type = "buttress"', 'type = "butress"', ["'butress'", "Did you mean 'buttress'"]),
        ('on = "vessel.soft"', 'on = "vessel.sofy"', ["soft_tether.on", "'vessel.soft'"]),
        ('at = "vessel.left_centre"', 'at = "vessel.left_center"', ["'vessel.left_centre'"]),
        ('at = "vessel.left_centre"', 'at = "vessel.valve_centres"', ["needs one place"]),
        ('on = "vessel.soft"', 'on = "vessel.roots[9]"', ["has 5 parts"]),
        ("[output]", "[ouput]", ["Did you mean 'output'"]),
        ('"0.3125 mm"', '"0.3 Pa"', ["domain.depth", "length", "pressure"]),
        ('"0.3125 mm"', "0.3125", ["domain.depth"]),
        ('"1 mPa s"', '"-1 mPa s"', ["fluid.viscosity", "more than 0"]),
        ("lead_in = 0.543", "lead_in = nan", ["lead_in", "nan"]),
        ("mirror = true", "mirror = 1", ["domain.mirror", "true or false"]),
        ("mirror = true", "mirror == true", []),
        ('spacing = "${1/64} mm"\ndepth', 'spacing = "0.07 mm"\ndepth', ["whole numbers"]),
        ('step = "${1/32768} s"', 'step = "atuo"', ["Did you mean 'auto'"]),
    ],
)
def test_a_fault_in_a_file_is_named_with_its_line(old, new, words, tmp_path):
    text = PAPER.read_text()
    line = text[: text.index(old)].count("\n") + 1
    config = tmp_path / "pump.toml"
    config.write_text(text.replace(old, new, 1))
    message = refusal(config, tmp_path)
    for word in [f"pump.toml:{line}:", *words]:
        assert word in message


@pytest.mark.parametrize(
    "setting, words",
    [
        ("lymphangions=0", ["lymphangions", "at least 1"]),
        ("lymphangions=2.5", ["lymphangions", "whole number"]),
        ("lymphangions=-3", ["lymphangions"]),
        ("lymphangion=2", ["'lymphangions'"]),
        ("aapd=nan", ["aapd"]),
        ("aapd=5 s", ["aapd"]),
        ("fluid.viscosity=-1 cP", ["fluid.viscosity", "more than 0"]),
        ("force.muscle.schedule=contractoin", ["Did you mean 'contraction'"]),
        ("structure.vessel.radius=0.4 mm", ["structure.vessel"]),
        ('source.inlet.at=["1 mm", "0.2 mm"]', ["domain.mirror = false"]),
        ("diagnostic.steady.result=pomp.cmfr", ["Did you mean 'pump'"]),
        ("lymphangions=1e7", ["limit of 268435456 cells"]),
        ("structure.vessel.segments=1e9", ["limit of 20000000 points"]),
        ("output.every=1 ns", ["limit of 100000000 samples"]),
    ],
)
def test_a_bad_override_names_its_key_or_parameter(setting, words, tmp_path):
    message = refusal(PAPER, tmp_path, setting, preexec_fn=limit(1000))
    for word in words:
        assert word in message


def limit(megabytes):
    def apply():
        resource.setrlimit(resource.RLIMIT_AS, (megabytes * 10**6,) * 2)
        resource.setrlimit(resource.RLIMIT_CPU, (2, 2))

    return apply


def test_a_run_that_cannot_fit_in_memory_is_refused_before_it_allocates(tmp_path):
    message = refusal(RUBBER_BAND, tmp_path, "domain.cells=[4096, 4096]", preexec_fn=limit(500))
    assert "MB of memory" in message and "ulimit -v" in message


def test_check_gives_the_memory_and_the_output(tmp_path):
    lines = chyle("check", RUBBER_BAND).stdout.splitlines()
    expected = {line.split()[0]: float(line.split()[2]) for line in lines if line.endswith("MB")}
    run(RUBBER_BAND, tmp_path / "out")
    written = sum(file.stat().st_size for file in tmp_path.rglob("*") if file.is_file())
    assert expected["output"] == pytest.approx(written / 1e6, rel=0.3)
    assert 10 < expected["memory"] < 100


def test_a_missing_file_is_named(tmp_path):
    assert "absent.toml" in refusal(tmp_path / "absent.toml", tmp_path)


def test_a_mirror_refuses_a_structure_that_is_not_symmetric(tmp_path):
    settings = ["domain.mirror=true", 'structure.band.centre=["0.5 m", "0.45 m"]']
    assert "has no image" in refusal(RUBBER_BAND, tmp_path, *settings)


def test_a_name_cannot_leave_the_run_folder(tmp_path):
    config = tmp_path / "band.toml"
    config.write_text(RUBBER_BAND.read_text() + '\n[diagnostic."../up"]\ntype = "vtk"\n')
    assert "../up" in refusal(config, tmp_path)


def test_results_are_never_overwritten(tmp_path):
    run(RUBBER_BAND, tmp_path, "time.end=0.01 s")
    before = summary(tmp_path)
    assert "never overwritten" in chyle("run", RUBBER_BAND, "--out", tmp_path, status=2).stderr
    assert summary(tmp_path) == before


def test_a_wrong_flag_exits_with_2():
    assert "--threads" in chyle("run", RUBBER_BAND, "--threads", "0", status=2).stderr
    assert "run" in chyle(status=2).stderr
