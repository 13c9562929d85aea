"""A solute is carried, diffuses and reacts, whatever the step."""

import math

import numpy as np
import pytest

from plugins.box import measure, refusal, written
from program import chyle, overrides, results, series, summary

TOTAL = {"diagnostic.all": 'scalar_total, scalar = "dye"'}
WALLS = [f"domain.{side}=wall" for side in ("left", "right", "bottom", "top")]
ROUND = ["domain.axisymmetric=true", "domain.depth=false"]
STIRRED = {
    "source.stir": 'body_force, force = ["40 * cos(2*pi*y) * sin(pi*x + t)", 0]',
    "scalar.dye": 'solute, diffusivity = 0, initial = "1 + (x > 0.7) * (abs(y - 0.5) < 0.3)"',
    **TOTAL,
}


def error_of(exact):
    return {"diagnostic.error": f'scalar_error, scalar = "dye", exact = "{exact}"'}


@pytest.mark.parametrize("box", [[], WALLS, [*WALLS, "domain.mirror=true"], [*WALLS, *ROUND]])
@pytest.mark.parametrize("diffusivity", [0, 1e-3, 1e3])
@pytest.mark.parametrize("stepper, step", [("midpoint", 0.005), ("bdf2", 0.25)])
def test_a_front_keeps_its_total_and_its_bounds(box, diffusivity, stepper, step, tmp_path):
    clock = [f"time.type={stepper}", f"time.step={step}", "time.end=2", "output.every=0.25"]
    physics = [f"scalar.dye.diffusivity={diffusivity}", "fluid.viscosity=1"]
    measure(tmp_path, STIRRED, *box, *clock, *physics)
    found = series(tmp_path / "run", "all")
    assert found["total"] == pytest.approx([found["total"][0]] * 9, rel=1e-12)
    assert min(found["smallest"]) >= 1 - 1e-12 and max(found["largest"]) <= 2 + 1e-12


OPEN = ["domain.left=pressure", "domain.left_pressure=3", "domain.right=pressure"]
SINGLE = ["fluid.precision=single", "domain.cells=[27, 19]"]


@pytest.mark.parametrize("box", [[], [*WALLS, *ROUND], [*WALLS, *OPEN], SINGLE])
def test_the_tuned_loops_give_what_the_plain_ones_do(box, tmp_path):
    settings = [*box, "scalar.dye.diffusivity=0.002", "time.step=0.02", "time.end=1"]
    tables = STIRRED | error_of("x * y")
    tuned = measure(tmp_path / "tuned", tables, *settings)
    plain = measure(tmp_path / "plain", tables, *settings, "scalar.dye.tuned=false")
    assert tuned == pytest.approx(plain, rel=1e-11)
    assert tuned["all.largest"] < 1.999


def test_threads_change_no_value(tmp_path):
    config = written(tmp_path, STIRRED | error_of("x * y"))
    settings = ["domain.cells=[256, 128]", "scalar.dye.diffusivity=0.01", "time.end=0.02"]
    for threads in (1, 2):
        flags = ["--out", tmp_path / str(threads), "--threads", threads, *overrides(settings)]
        chyle("run", config, *flags)
    assert results(tmp_path / "1") == pytest.approx(results(tmp_path / "2"), rel=1e-12)


@pytest.mark.parametrize("cells_in_a_step", [0.4, 5])
def test_advection_in_a_flow_that_speeds_up_is_of_second_order(cells_in_a_step, tmp_path):
    wave = "sin(pi * (x - {0})) * sin(2*pi * (y + {0}))"
    tables = {
        "source.push": "body_force, force = [8, -8]",
        "scalar.dye": f'solute, diffusivity = 0, initial = "{wave.format(0)}"',
        **error_of(wave.format("t^2")),
    }
    errors = [
        measure(
            tmp_path / str(n),
            tables,
            f"domain.cells=[{2 * n}, {n}]",
            f"time.step={cells_in_a_step / n}",
            "time.type=bdf2",
            "time.end=0.625",
            "output.every=0.625",
        )["error.rms"]
        for n in (64, 128)
    ]
    assert errors[0] < 0.03 and math.log2(errors[0] / errors[1]) > 1.7


@pytest.mark.parametrize("step", [0.01, 1, 100])
def test_diffusion_and_decay_balance_alike_at_any_step(step, tmp_path):
    tables = {
        "scalar.dye": "solute, diffusivity = 1, decay = 4, left = 1, right_flux = 0.5",
        **error_of("(cosh(2 * (2 - x)) + 0.25 * sinh(2 * x)) / cosh(4)"),
    }
    end = max(5, step)
    found = measure(tmp_path, tables, *WALLS, f"time.step={step}", f"time.end={end}")
    assert found["error.largest"] == pytest.approx(0.0018, abs=2e-4)  # the grid's own error


def test_a_diffusion_too_fast_for_explicit_parts_reaches_its_steady_state(tmp_path):
    tables = {"scalar.dye": "solute, diffusivity = 1e6, left = 1, right = 3", **error_of("1 + x")}
    assert measure(tmp_path, tables, *WALLS, "time.end=0.01")["error.largest"] < 1e-9


def test_what_enters_by_an_open_edge_is_metered_on_its_way(tmp_path):
    tables = {
        "scalar.dye": 'solute, diffusivity = 0, inflow = "exp(-((t - 0.5) / 0.15)^2)"',
        "diagnostic.line": 'scalar_flux, scalar = "dye", across = [[1, 0], [1, 1]]',
        **TOTAL,
    }
    edges = ["domain.left=velocity", "domain.left_velocity=[1, 0]", "domain.right=pressure"]
    found = measure(
        tmp_path, tables, *edges, "domain.cells=[128, 16]", "time.step=0.01", "time.end=2"
    )
    amount = 0.5 * 0.15 * math.sqrt(math.pi)
    assert found["all.total"] == pytest.approx(amount, rel=1e-3)
    assert found["line.passed"] == pytest.approx(amount, rel=1e-3)
    assert found["line.arrival"] == pytest.approx(1.5, abs=0.005)
    assert found["line.peak_time"] == pytest.approx(1.5, abs=0.02)


def test_a_reservoir_brings_the_inflow(tmp_path):
    tables = {
        "scalar.dye": "solute, diffusivity = 0, inflow = 3",
        "source.tap": "reservoir, at = [0.5, 0.5], pressure = 1e6, resistance = 1e8",
        **TOTAL,
    }
    edges = ["domain.left=wall", "domain.right=pressure"]
    found = measure(tmp_path, tables, *edges, "time.step=0.01", "time.end=0.5")
    assert found["all.total"] == pytest.approx(3 * 0.01 * 0.5, rel=1e-3)


@pytest.mark.parametrize("rate", [1, 1e9])
def test_two_solutes_react_and_keep_their_sum_however_fast(rate, tmp_path):
    turning = f"{rate} 1/s * (dye - 3 * other)"
    tables = {
        "scalar.dye": f'solute, diffusivity = 0, initial = 1, reaction = "= -{turning}"',
        "scalar.other": f'solute, diffusivity = 0, reaction = "= {turning}"',
        "diagnostic.other": 'scalar_total, scalar = "other"',
        **TOTAL,
    }
    found = measure(tmp_path, tables, "time.step=0.25", "time.end=0.5", "domain.cells=[8, 8]")
    assert found["other.mean"] == pytest.approx((1 - math.exp(-2 * rate)) / 4, rel=1e-3)
    assert found["all.mean"] + found["other.mean"] == pytest.approx(1, rel=1e-8)


def test_a_reaction_that_blows_up_is_located(tmp_path):
    spot = "(abs(x - 1.53) < 0.03) * (abs(y - 0.28) < 0.03)"
    dye = f'solute, diffusivity = 0, initial = "{spot}", reaction = "= 20 1/s * dye^2"'
    config = written(tmp_path, {"scalar.dye": dye})
    said = chyle("run", config, "--out", tmp_path / "run", "--set", "time.end=1", status=1).stderr
    assert "unstable at t = 0.05" in said and "near (1.53, 0.281) m, in scalar.dye" in said


@pytest.mark.parametrize("rate, warns", [(100, False), (5000, True)])
def test_a_reaction_that_outruns_the_step_where_it_is_fed_is_warned_of(rate, warns, tmp_path):
    dye = f'solute, diffusivity = 1, left = 1, reaction = "= -{rate} 1/s * dye"'
    measure(tmp_path, {"scalar.dye": dye}, *WALLS, "time.end=0.01")
    assert [one["code"] for one in summary(tmp_path / "run")["warnings"]] == [
        "fast_reaction"
    ] * warns


@pytest.mark.parametrize(
    "settings, words",
    [
        ("diffusivity = -1", "scalar.dye.diffusivity must be at least 0"),
        ('diffusivity = 1, unit = "mM", reaction = "= -dye"', "scalar.dye.reaction"),
        ('diffusivity = 1, reaction = "= -dyes / 1 s"', "Did you mean 'dye'?"),
        ('diffusivity = 1, reaction = "-2 * dye"', "a relation starts with ="),
        ('diffusivity = 1, unit = "mM", initial = "2 Pa"', "scalar.dye.initial"),
        ('diffusivity = 1, unit = "degC"', "in K"),
        ("diffusivity = 1, left = 1", "domain.left is periodic"),
        ('diffusivity = 1, initial = "1 / (x - x)"', "finite"),
    ],
)
def test_bad_settings_are_refused_by_name(settings, words, tmp_path):
    assert words in refusal(tmp_path, {"scalar.dye": "solute, " + settings})


def test_a_scalar_that_does_not_exist_is_refused(tmp_path):
    said = refusal(tmp_path, {"scalar.dyes": "solute, diffusivity = 1", **TOTAL})
    assert "there is no [scalar.dye]" in said and "Did you mean 'dyes'?" in said


@pytest.mark.parametrize("links", ["ring", "hub", "all"])
def test_a_stiff_network_follows_the_exponential_of_its_matrix(links, tmp_path):
    count, random = 9, np.random.default_rng(5)
    pairs = {
        "ring": [(n, (n + 1) % count) for n in range(count)],
        "hub": [pair for n in range(1, count) for pair in ((0, n), (n, 0))],
        "all": [(n, m) for n in range(count) for m in range(count) if n != m],
    }[links]
    matrix = np.zeros((count, count))
    for giver, taker in pairs:
        rate = round(10 ** random.uniform(0, 6))
        matrix[[giver, taker], giver] += [-rate, rate]
    tables = {}
    for n, row in enumerate(matrix):
        terms = " + ".join(f"({rate:.0f}) * c{m}" for m, rate in enumerate(row) if rate)
        tables[
            f"scalar.c{n}"
        ] = f'solute, diffusivity = 0, initial = {n + 1}, reaction = "= ({terms}) / 1 s"'
        tables[f"diagnostic.c{n}"] = f'scalar_total, scalar = "c{n}"'
    found = measure(tmp_path, tables, "time.step=0.01", "time.end=0.03", "domain.cells=[8, 8]")
    rates, modes = np.linalg.eig(matrix)
    known = modes @ (np.exp(0.03 * rates) * np.linalg.solve(modes, np.arange(1, count + 1)))
    assert [found[f"c{n}.mean"] for n in range(count)] == pytest.approx(known.real, rel=2e-3)
