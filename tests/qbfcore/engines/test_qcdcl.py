"""On plain clauses, where its cubes come from models. The tests of all engines cover it on gates."""

import random

import pytest

import qbf
from medium import assert_agrees, wide_first_block
from qbf._solving import circuit_plan, evidence, qbf_plan
from qbf._solving.engine_tasks import Entry
from reference import assert_correct, assert_wins, mixed_formula, seeds


@pytest.fixture(params=[False, True], ids=["prefix order", "learnt dependencies"])
def on_clauses(monkeypatch, request):
    entry = Entry("qcdcl", share=1, gates=False, learns_dependencies=request.param)
    monkeypatch.setattr(circuit_plan, "beside_clauses", lambda stage: [entry.task(stage)])
    monkeypatch.setattr(qbf_plan, "SMALL_LITERALS", 0)


@pytest.mark.parametrize("certificate", [False, True])
def test_it_agrees_with_the_definition(on_clauses, certificate):
    for seed in seeds(800):
        formula = mixed_formula(seed)
        result = qbf.solve(formula, certificate=certificate)
        assert_correct(formula, result)
        if certificate:
            assert_wins(formula, result)


@pytest.mark.parametrize("certificate", [False, True])
def test_it_agrees_with_another_engine(on_clauses, certificate):
    for seed in seeds(150):
        formula = wide_first_block(seed)
        result = qbf.solve(formula, certificate=certificate)
        assert result.engine == "qcdcl"
        assert_agrees(formula, result)
        assert not certificate or qbf.check(formula, result.certificate)


def test_a_cube_covers_many_universal_moves(on_clauses):
    result = qbf.solve(qbf.generate.model_a([24, 60], 200, k=4, seed=1))
    assert result.value is True
    assert result.stats.conflicts < 2**24 // 1000


@pytest.mark.parametrize("certificate", [False, True])
def test_cubes_from_blocked_clauses_agree_with_another_engine(on_clauses, monkeypatch, certificate):
    monkeypatch.setattr(evidence, "add_evidence", lambda *arguments: None)
    cubes = 0
    for seed in seeds(300):
        rng = random.Random(seed)
        blocks = rng.choice([[4, 4, 4, 4, 8], [5, 5, 5, 9], [3, 3, 3, 3, 3, 3, 6]])
        formula = qbf.generate.model_a(blocks, rng.randint(15, 50), k=rng.choice([4, 5]), seed=seed)
        result = qbf.solve(formula, certificate=certificate)
        assert_agrees(formula, result)
        assert not certificate or qbf.check(formula, result.certificate)
        cubes += result.stats.blocked_cubes
    assert cubes > 30


def test_blocked_clauses_end_a_game_of_copying_at_once(on_clauses):
    prefix = [block for x in range(1, 80, 2) for block in (("a", [x]), ("e", [x + 1]))]
    copies = [clause for x in range(1, 80, 2) for clause in ([x, -x - 1], [-x, x + 1])]
    result = qbf.solve(qbf.Formula([*prefix, ("e", [81])], [*copies, [2, 4, 80, 81], [-2, -80, -81]]))
    assert (result.value, result.engine) == (True, "qcdcl")
    assert result.stats.conflicts < 100
