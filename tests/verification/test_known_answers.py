"""The quick problems of docs/verification.md. tests/verification/run has them all."""

import pytest
from problems import CAVITY_PROFILE, PROBLEMS, Outcome, solve

from program import CONFIGS, run

QUICK = [problem for problem in PROBLEMS if problem.quick]


@pytest.fixture(scope="module")
def scratch(tmp_path_factory):
    return tmp_path_factory.mktemp("runs")


@pytest.mark.parametrize("problem", QUICK, ids=lambda problem: problem.name)
def test_the_error_falls_at_its_order_towards_the_known_answer(problem, scratch):
    outcome = solve(problem, scratch)
    assert outcome.passes, (outcome.values, outcome.orders, outcome.miss)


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
