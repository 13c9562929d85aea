"""The quick problems of docs/verification.md. tests/verification/run has them all."""

import pytest
from error_bars import Bar, bars
from problems import CAVITY_PROFILE, PROBLEMS, Outcome, solve

from program import CONFIGS, FAST, run
from studies import converge, convergence

QUICK = [problem for problem in PROBLEMS if problem.quick]


@pytest.fixture(scope="module")
def scratch(tmp_path_factory):
    return tmp_path_factory.mktemp("runs")


@pytest.mark.parametrize("problem", QUICK, ids=lambda problem: problem.name)
def test_the_error_falls_at_its_order_towards_the_known_answer(problem, scratch):
    outcome = solve(problem, scratch)
    assert outcome.passes, (outcome.values, outcome.orders, outcome.miss)


@pytest.mark.parametrize("problem", QUICK, ids=lambda problem: problem.name)
def test_the_error_bar_covers_the_true_error_and_is_not_much_wider(problem, scratch):
    for bar in bars(problem, scratch):
        assert bar.passes, bar


def test_a_bar_that_is_too_short_too_wide_or_absent_fails():
    assert Bar("", 1, 1.25, 2, 2).passes and Bar("", 1, 4, 3, 2).passes
    assert not any(Bar("", 1, error, 2, 2).passes for error in (0.9, 3.1, None))


def test_the_flow_of_one_of_the_papers_lymphangions_does_not_converge(tmp_path):
    done = converge(FAST, tmp_path, "lymphangions=1", "time.end=5 s")
    cmfr = convergence(tmp_path)["results"]["pump"]["cmfr"]
    assert cmfr["converges"] is False and cmfr["error"] is None
    assert cmfr["spread"] > 0.5 * cmfr["values"][1]
    assert "pump.cmfr does not converge" in done.stdout


def test_a_wrong_answer_or_a_low_order_fails():
    problem = next(problem for problem in PROBLEMS if problem.known == 4)
    assert Outcome(problem, [4.4, 4.2, 4.1]).passes
    assert not Outcome(problem, [4.04, 4.03, 4.02]).passes
    assert not Outcome(problem, [12.0, 7.0, 4.5]).passes


def test_the_cavity_follows_ghia_within_a_fiftieth_of_the_lids_speed(tmp_path):
    settings = CAVITY_PROFILE[0].settings
    run(CONFIGS / "verification" / "cavity.toml", tmp_path, "output.fields=false", *settings)
    for problem in CAVITY_PROFILE:
        assert problem.measure(tmp_path) == pytest.approx(problem.known, abs=0.02), problem.name
