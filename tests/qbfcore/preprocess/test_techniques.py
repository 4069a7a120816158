import itertools
import math
import random

import pytest

import qbf
from qbfcore.preprocess.preprocessor import TECHNIQUES
from reference import assert_correct, assert_wins, mixed_formula, seeds


@pytest.mark.parametrize("techniques", [(), *((name,) for name in TECHNIQUES), TECHNIQUES], ids="+".join)
def test_value_move_and_strategy_survive(techniques):
    applied = 0
    for seed in seeds(500):
        formula = mixed_formula(seed)
        simple = qbf.preprocess(formula, techniques=techniques, seed=seed)
        applied += sum(getattr(simple.stats, f"preprocess_{name}") for name in techniques or ["units"])
        result = simple.restore(qbf.solve(simple.formula, engine="abstraction", certificate=seed % 4 < 2))
        assert_correct(formula, result)
        if seed % 4 < 2:
            assert_wins(formula, result)
    assert applied


def test_random_sets_of_techniques_on_larger_formulas():
    for seed in seeds(150):
        formula = qbf.generate.model_a([5, 3, 5, 3, 14][seed % 4 :], 40 + seed % 50, k=3 + seed % 2, seed=seed)
        chosen = [name for at, name in enumerate(TECHNIQUES) if hash((seed, at)) % 3]
        simple = qbf.preprocess(formula, techniques=chosen)
        result = simple.restore(qbf.solve(simple.formula, certificate=True))
        assert qbf.check(formula, result.certificate)
        assert (result.assignment or {}).items() <= result.certificate.evaluate({}).items()


def test_a_partial_strategy_is_completed_each_time_or_else_the_limit_is_named():
    clauses = [[1, 2, 3], [1, -3, 4], [1, -3, -4], [-1, -2, 4], [-1, -4, 3], [-1, -4, -3]]
    formula = qbf.Formula([("e", [1]), ("a", [2]), ("e", [3, 4])], clauses)
    simple = qbf.preprocess(formula, techniques=["expansion"])
    result = qbf.solve(simple.formula, certificate=True)
    for _ in range(2):
        assert_wins(formula, simple.restore(result))
    assert simple.restore(result, timeout=0).reason == "timeout"


def test_the_dependency_scheme_follows_paths_through_the_variable_itself():
    equal = qbf.Formula([("e", [9]), ("a", [1]), ("e", [2, 3])], [[1, 2], [-2, 3], [-3, -1], [9, 2, 3]])
    assert qbf.solve(qbf.preprocess(equal, techniques=["dependencies"]).formula).value is True


def test_restore_refuses_a_result_for_another_formula():
    simple = qbf.preprocess(qbf.Formula(clauses=[[1, 2], [-1, -2]]), techniques=())
    with pytest.raises(qbf.Error, match="not one for the simplified formula"):
        simple.restore(qbf.solve(qbf.Formula(clauses=[[7]])))


def test_an_unknown_technique_names_the_others():
    with pytest.raises(qbf.OptionError, match="subsumption"):
        qbf.preprocess(qbf.Formula(), techniques=["magic"])


def test_sweeping_merges_two_circuits_of_tables():
    """Each gate is a random table of three signals, as one clause for each row. The second copy negates some gates."""
    for seed in seeds(10):
        rng, clauses, copies = random.Random(seed), [], [(x, x) for x in range(1, 13)]
        for gate in range(13, 213, 2):
            operands, outputs = rng.sample(copies[-20:], 3), (gate, rng.choice([1, -1]) * (gate + 1))
            for signs in itertools.product([1, -1], repeat=3):
                value = math.prod(signs) if signs[0] > 0 else rng.choice([1, -1])
                for side in (0, 1):
                    row = [sign * pair[side] for sign, pair in zip(signs, operands, strict=True)]
                    clauses.append([*row, value * outputs[side]])
            copies.append(outputs)
        left, right = copies[-1]
        simple = qbf.preprocess([*clauses, [left, right], [-left, -right]], techniques=["sweeping", "equivalences"])
        assert [*simple.formula.clauses] == [[]] and simple.stats.preprocess_sweeping, seed
