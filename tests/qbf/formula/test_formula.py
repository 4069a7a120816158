import pickle

import numpy as np
import pytest

import qbf


def test_empty_blocks_are_dropped_and_neighbours_merge():
    formula = qbf.Formula([("e", [1]), ("a", []), ("e", [2])], [[1, 9]])
    formula.forall(3, 4)
    formula.exists(5)
    formula.exists(7, block=0)
    assert formula.prefix == [("e", [1, 2, 7]), ("a", [3, 4]), ("e", [5])]
    assert formula.free == [9]
    assert [formula.dependencies(variable) for variable in (5, 7, 9)] == [[3, 4], [], []]


def test_depends_on_makes_a_dqbf():
    formula = qbf.Formula([("a", [1, 2])])
    assert not formula.is_dqbf
    formula.exists(3, depends_on=[2])
    assert formula.is_dqbf
    assert formula == qbf.Formula([("a", [1, 2]), ("e", [3])], dependencies={3: [2]})


def test_numpy_arrays_go_in():
    formula = qbf.Formula([("e", np.arange(1, 3))], np.array([[1, -2], [2, 1]]))
    assert formula.clauses == [[1, -2], [2, 1]]
    assert formula.clauses[-1] == [2, 1]
    assert formula.clauses[:1] == [[1, -2]]


def test_views_are_read_only():
    formula = qbf.Formula([("e", [1])], [[1]])
    for view in (formula.prefix, formula.prefix[0][1], formula.clauses, formula.clauses[0], formula.free):
        with pytest.raises(TypeError):
            view[0] = 2


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda f: f.add_clauses([[1], [2, 0]]), "0 is not a literal"),
        (lambda f: f.add_clause([1.5]), "1.5"),
        (lambda f: f.add_clause([True]), "True"),
        (lambda f: f.add_clause(3), "iterable"),
        (lambda f: f.add_clause({1: False}), "not a mapping"),
        (lambda f: f.add_clauses([b"1 2"]), "qbf.parse"),
        (lambda f: f.forall([5, [6]]), "positive"),
        (lambda f: f.add_clause([2**31]), "limit"),
        (lambda f: f.forall(5, 2), "quantified twice"),
        (lambda f: f.forall(-5), "positive"),
        (lambda f: f.exists(5, block=0), "is universal"),
        (lambda f: f.exists(5, block=7), "no block 7"),
        (lambda f: f.exists(5, depends_on=[2]), "not a universal"),
        (lambda f: f.dependencies(1), "universal"),
    ],
)
def test_a_bad_change_is_named_and_changes_nothing(change, cause):
    formula = qbf.Formula([("a", [1]), ("e", [2])], [[1, 2]])
    before = formula.copy()
    with pytest.raises(qbf.Error, match=cause):
        change(formula)
    assert formula == before


def test_formulas_results_and_options_pickle():
    formula = qbf.Formula([("e", [1])], [[1]])
    options = qbf.Options(seed=3, pruning=qbf.Pruning.satz())
    copies = pickle.loads(pickle.dumps((formula, options, qbf.solve(formula))))
    assert copies[:2] == (formula, options)
    assert copies[2].assignment == {1: True}
    assert copies[2].stats.nodes >= 0


@pytest.mark.parametrize("make", [qbf.Formula, qbf.Solver])
def test_quantifiers_take_iterables_and_chain(make):
    built = make().forall([1, 2]).exists(3).forall(range(4, 6), np.int64(6)).exists(np.array([7]), block=np.int64(1))
    assert getattr(built, "formula", built).prefix == [("a", [1, 2]), ("e", [3, 7]), ("a", [4, 5, 6])]


@pytest.mark.parametrize("n", [np.int64, np.uint8])
def test_numpy_integers_go_wherever_integers_do(n, saved):
    def outcomes(n):
        formula = qbf.generate.model_a([n(3), n(2), n(4)], n(100), n(3), seed=n(2))
        dqbf = qbf.generate.dqhorn(n(3), n(4), n(99), n(3), free=n(1), dependencies=n(2), seed=n(1))
        x, y = qbf.variables("x y")
        expansion = qbf.expand(formula, [n(4)], max_literals=n(255) * np.int64(100))
        return [
            formula,
            dqbf,
            dqbf.dependencies(n(4)),
            qbf.generate.random_ksat(n(200), n(200), n(3), seed=n(1)),
            qbf.generate.blocks_world(n(3), n(2), initial_states=n(3), seed=n(1)),
            expansion,
            repr(expansion.expanded),
            qbf.to_qbf(dqbf, max_literals=np.int64(9999)),
            qbf.preprocess(formula, seed=n(1)).formula,
            qbf.solve(formula, threads=n(1), seed=n(1), timeout=n(99), memory_mb=n(200)).value,
            repr(list(qbf.solutions([[1, 2]], project=[n(1)], limit=n(1)))),
            qbf.Solver([[-1]]).solve([n(1)]).core,
            qbf.solve([[3]])[n(3)],
            qbf.Circuit(qbf.at_most(n(255), {x: n(200), y: n(200)})),
            qbf.solve_many([saved("p cnf 0 0\n")], workers=n(1))[0].value,
            qbf.check([[1]], qbf.Certificate(True, [], [], {n(1): n(1)})).valid,
        ]

    assert outcomes(n) == outcomes(int)
