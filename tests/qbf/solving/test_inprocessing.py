"""Preprocessing that goes on, with higher limits and with the engines' lemmas."""

from contextlib import suppress

import pytest

import qbf
from medium import assert_agrees, hidden_choices, wide_first_block
from qbf._formula.formula import form_of
from qbf._formula.prefix import flatten_form
from qbf._solving import circuit_plan, evidence, inprocessing, qbf_plan
from qbf._solving.engine_tasks import Entry, tasks_of
from qbf._solving.job import Job
from qbf._solving.stage import Stage
from qbf._solving.tasks import Task
from qbfcore.util.budget import Budget, Stopped
from reference import assert_correct, assert_wins, mixed_formula, pigeonhole, seeds

SHORT_PROOF = [[200, 201 * a, 202 * b] for a in (1, -1) for b in (1, -1)] + [[-200, 203, 1]]
LEARNERS = (Entry("abstraction", share=1, gates=False), Entry("expansion", share=1))


@pytest.fixture
def short_rounds(monkeypatch):
    """Each round does little, and the engines are slow enough to let the next one come."""

    def engines(stage):
        return tasks_of(stage, *(Entry(name, share=0.3) for name in ("abstraction", "expansion", "cdcl")))

    def plan(stage):
        def begin(budget):
            reduced = stage.reduced(budget)
            return [*engines(reduced), *inprocessing.later_rounds(reduced, engines)]

        return [Task("preprocess", 1, begin)]

    monkeypatch.setattr(circuit_plan, "beside_clauses", plan)
    monkeypatch.setattr(qbf_plan, "SMALL_LITERALS", 0)
    monkeypatch.setattr(inprocessing, "PAUSE_TICKS", 10_000)
    for name in ("stage.SIMPLIFY_TICKS", "stage.EXPAND_TICKS", "portfolio.LEAST_SLICE"):
        monkeypatch.setattr(f"qbf._solving.{name}", 1000)


@pytest.mark.parametrize("threads", [1, 3])
def test_rounds_agree_with_the_definition(short_rounds, threads):
    count = 0
    for seed in seeds(300):
        formula = mixed_formula(seed)
        result = qbf.solve(formula, threads=threads)
        assert_correct(formula, result)
        count += result.stats.as_dict().get("preprocess_rounds", 0)
    assert count > 20


def test_strategies_come_back_through_rounds(short_rounds, monkeypatch):
    monkeypatch.setattr(inprocessing, "CHANGED", 1)
    for seed in seeds(200):
        formula = mixed_formula(seed)
        result = qbf.solve(formula, threads=1, certificate=True)
        assert_correct(formula, result)
        assert_wins(formula, result)


@pytest.mark.parametrize("certificate", [False, True])
@pytest.mark.parametrize("make", [hidden_choices, wide_first_block])
def test_lemmas_keep_the_value_the_winning_moves_and_the_strategy(monkeypatch, make, certificate):
    def plan(stage):
        def learn_first(budget):
            reduced = stage.reduced(budget)
            for entry in LEARNERS:
                short = Budget()
                short.grant(2_000_000)
                with suppress(Stopped):
                    entry.task(reduced).work(short)
            return [Entry("abstraction", share=1, gates=False).task(reduced.with_lemmas(budget).simplified(budget))]

        return [Task("preprocess", 1, learn_first)]

    monkeypatch.setattr(circuit_plan, "beside_clauses", plan)
    monkeypatch.setattr(qbf_plan, "SMALL_LITERALS", 0)
    monkeypatch.setattr(evidence, "add_evidence", lambda *arguments: None)
    with_lemmas = set()
    for seed in seeds(60):
        formula = make(seed)
        result = qbf.solve(formula, threads=1, certificate=certificate)
        assert_agrees(formula, result)
        assert not certificate or qbf.check(formula, result.certificate)
        if result.stats.as_dict().get("preprocess_lemmas"):
            with_lemmas.add((formula.prefix[0][0], result.value))
    assert with_lemmas == {("e", True), ("e", False)}


def test_a_sat_solver_hands_on_its_units_and_binary_clauses():
    formula = qbf.Formula(clauses=[*pigeonhole(10).clauses, *SHORT_PROOF])
    flat = flatten_form(form_of(formula), Budget())
    stage, budget = Stage(Job(qbf.Options(), False), flat), Budget()
    budget.grant(60_000_000)
    with pytest.raises(Stopped):
        Entry("cdcl", share=1).task(stage).work(budget)
    richer = stage.with_lemmas(Budget()).flat
    assert 0 < richer.literal_count - flat.literal_count <= 2 * (richer.clauses - flat.clauses)
