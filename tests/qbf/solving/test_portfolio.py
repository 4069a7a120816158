import threading

import pytest

import qbf
from qbf._solving import qbf_plan
from qbf._solving.portfolio import Portfolio
from qbf._solving.progress_estimate import FADE_TICKS, ProgressEstimate
from qbf._solving.tasks import Task
from qbfcore.util.budget import Limits, Stopped
from reference import assert_correct, assert_wins, mixed_formula, random_3sat, seeds

WORLD = qbf.generate.blocks_world(4, 4)
HARD = qbf.generate.model_a([60, 60, 300], 6000, k=5)


@pytest.mark.parametrize("threads", [1, 3])
def test_the_portfolio_agrees_with_the_definition(monkeypatch, threads):
    monkeypatch.setattr(qbf_plan, "SMALL_LITERALS", 0)
    monkeypatch.setattr("qbf._solving.portfolio.LEAST_SLICE", 500)
    engines = set()
    for seed in seeds(200):
        formula = mixed_formula(seed)
        result = qbf.solve(formula, threads=threads, certificate=seed % 3 == 0)
        assert_correct(formula, result)
        if seed % 3 == 0:
            assert_wins(formula, result)
        engines.add(result.engine)
    assert len(engines) > 3


def test_one_thread_repeats_exactly():
    first, second = (qbf.solve(WORLD, threads=1) for _ in range(2))
    assert (first.engine, first.assignment) == (second.engine, second.assignment)
    assert {**first.stats.as_dict(), "seconds": 0} == {**second.stats.as_dict(), "seconds": 0}


def test_no_thread_outlives_a_solve():
    before = threading.active_count()
    assert qbf.solve(HARD, timeout=0.2).reason == "timeout"
    assert threading.active_count() == before


@pytest.mark.parametrize("engine", ["auto", "cdcl"])
def test_progress_is_reported_and_may_end_the_solve(engine):
    seen = []

    def watch(progress):
        seen.append(progress.ticks)
        if len(seen) == 2:
            raise LookupError

    with pytest.raises(LookupError):
        qbf.solve(random_3sat(900, 0, ratio=4.4), engine=engine, progress=watch)
    assert 0 < seen[0] < seen[1]


def test_a_search_that_nears_its_end_gets_most_of_the_ticks(monkeypatch):
    formula = qbf.generate.random_ksat(260, 1170, seed=1)
    adaptive, again = (qbf.solve(formula, threads=1) for _ in range(2))
    monkeypatch.setattr("qbf._solving.progress_estimate.PROMISING", ())
    fixed = qbf.solve(formula, threads=1)
    assert (adaptive.value, adaptive.engine) == (fixed.value, fixed.engine) == (False, "lookahead")
    assert again.stats.conflicts == adaptive.stats.conflicts < fixed.stats.conflicts / 2


def favourite_among_others():
    """Its share would get it no second slice."""

    def idle(budget):
        while True:
            budget.wait(1_000_000)

    def win(budget):
        for _ in range(50):
            budget.wait(1_000_000)
        return "won"

    tasks = [Task("older", 1, idle), Task("newer", 1e-12, win), Task("other", 1, idle), Task("other", 1, idle)]
    tasks[0].is_favourite = tasks[1].is_favourite = True
    return [task.followed_by(lambda answer, budget: answer, lambda: False) for task in tasks]


def test_the_newest_favourite_has_a_thread_to_itself_if_there_are_two():
    assert Portfolio(Limits(), 2, most_ticks=10**13).run(favourite_among_others()) == "won"
    with pytest.raises(Stopped):
        Portfolio(Limits(), 1, most_ticks=10**10).run(favourite_among_others())


def test_a_promise_that_is_not_kept_runs_out():
    estimate = ProgressEstimate(2)
    shares = [estimate.share(*state) for state in [(-1, 5), (3, 10), (10, 100), (3, 1000), (500, 2000)]]
    assert shares == [2, 30, 10, 2, 0.5]


def test_a_share_that_fades_falls_to_a_third():
    estimate = ProgressEstimate(3, fades=True)
    shares = [estimate.share(-1, ticks * 3 * FADE_TICKS) for ticks in (0, 1, 2, 3, 1000)]
    assert shares == pytest.approx([3, 3, 1.5, 1, 1])


def test_a_promise_is_renewed_by_progress():
    estimate = ProgressEstimate(2)
    assert [estimate.share(*state) for state in [(9, 10), (9, 1000), (8, 2000), (9, 50_000)]] == [10, 2, 10, 10]
