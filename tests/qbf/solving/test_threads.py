"""Several threads on one engine's work: branches that are given away, and variants that share clauses."""

import pytest

import qbf
from medium import assert_agrees, hidden_choices, narrow_choices, wide_first_block
from qbf._solving import circuit_plan, evidence, qbf_plan
from qbf._solving.engine_tasks import Entry
from qbf._solving.tasks import Task
from reference import assert_correct, assert_wins, mixed_formula, pigeonhole, random_3sat, seeds


@pytest.fixture
def only(monkeypatch):
    """Make `auto` run these entries alone, in very short slices, and look for helpers after each."""

    def use(*entries):
        def plan(stage):
            return [*(entry.task(stage) for entry in entries), Task("idle", 0.01, lambda budget: [])]

        monkeypatch.setattr(circuit_plan, "beside_clauses", plan)
        monkeypatch.setattr(qbf_plan, "SMALL_LITERALS", 0)
        for name, ticks in {"LEAST_SLICE": 300, "MOST_SLICE": 3000, "HELP_TICKS": 0, "SETTLED_TICKS": 0}.items():
            monkeypatch.setattr(f"qbf._solving.portfolio.{name}", ticks)

    return use


@pytest.mark.parametrize("engine", ["lookahead", "game"])
def test_a_divided_search_agrees_with_another_engine(only, engine):
    only(Entry(engine, share=1))
    divided = set()
    for seed in seeds(120):
        formula = wide_first_block(seed)
        result = qbf.solve(formula, threads=5)
        assert_agrees(formula, result)
        if result.stats.given_branches:
            divided.add((formula.prefix[0][0], result.value))
    assert len(divided) == 4


@pytest.mark.parametrize("engines", [["lookahead"], ["game"], ["abstraction", "expansion"]])
def test_helpers_agree_with_the_definition(only, engines):
    only(*(Entry(engine, share=1) for engine in engines))
    for seed in seeds(200):
        formula = mixed_formula(seed)
        assert_correct(formula, qbf.solve(formula, threads=4))


def test_one_thread_gives_nothing_away(only):
    only(Entry("lookahead", share=1))
    result = qbf.solve(random_3sat(80, 0, ratio=5), threads=1)
    assert (result.value, result.stats.given_branches) == (False, 0)


@pytest.mark.parametrize("threads", [1, 5])
def test_engines_that_trade_agree_with_another(only, threads):
    only(Entry("abstraction", share=1), Entry("expansion", share=1))
    shared = set()
    for seed in seeds(150):
        formula = hidden_choices(seed)
        result = qbf.solve(formula, threads=threads)
        assert_agrees(formula, result)
        if result.stats.shared_clauses:
            shared.add((formula.prefix[0][0], result.value))
    assert len(shared) == 4


def test_variants_of_the_sat_solver_trade(only):
    only(Entry("cdcl", share=1))
    assert qbf.solve(pigeonhole(7), threads=3).value is False
    results = [(formula, qbf.solve(formula, threads=3)) for formula in (random_3sat(190, seed) for seed in range(4))]
    for formula, result in results:
        assert result.value is qbf.solve(formula, engine="lookahead").value
        assert not result.value or all(any(result[abs(x)] == (x > 0) for x in clause) for clause in formula.clauses)
    assert any(result.stats.shared_clauses for _, result in results)


@pytest.mark.parametrize("engine", ["lookahead", "game"])
def test_the_strategies_of_a_divided_search_make_up_one(only, monkeypatch, engine):
    only(Entry(engine, share=1))
    monkeypatch.setattr(evidence, "add_evidence", lambda *arguments: None)
    divided = set()
    shapes = [([9, 3, 6], 80), ([8, 10], 34), ([6, 4, 2, 7], 46), ([8, 2, 2, 2, 4], 60)]
    for seed in seeds(120):
        formula = qbf.generate.model_a(*shapes[seed % 4], k=4, seed=seed) if seed % 5 else narrow_choices(seed)
        result = qbf.solve(formula, threads=5, certificate=True)
        assert_wins(formula, result)
        if result.stats.given_branches:
            divided.add((formula.prefix[0][0], result.value))
    assert len(divided) == 4


def test_expansion_refutes_the_moves_that_traded_clauses_have_left(only, monkeypatch):
    only(Entry("abstraction", share=1), Entry("expansion", share=3))
    monkeypatch.setattr(evidence, "add_evidence", lambda *arguments: None)
    completed = 0
    for seed in seeds(240):
        formula = narrow_choices(seed)
        result = qbf.solve(formula, threads=1, certificate=True)
        assert_wins(formula, result)
        completed += result.engine == "expansion" and result.stats.guided_solves > 0
    assert completed > 1


@pytest.mark.parametrize("threads", [1, 4])
def test_a_second_solve_answers_the_moves_that_traded_clauses_ruled_out(only, monkeypatch, threads):
    only(Entry("abstraction", share=2), Entry("abstraction", share=1), Entry("expansion", share=1))
    monkeypatch.setattr(evidence, "add_evidence", lambda *arguments: None)
    completed = set()
    for seed in seeds(100):
        formula = narrow_choices(seed) if seed % 2 else hidden_choices(seed)
        result = qbf.solve(formula, threads=threads, certificate=True)
        assert_wins(formula, result)
        if result.stats.guided_solves:
            completed.add(result.value)
    assert completed == {True, False}
