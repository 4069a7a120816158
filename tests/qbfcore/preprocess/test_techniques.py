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
