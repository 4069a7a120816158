"""Formulas that are too large for the definition, and the comparison with other engines that stands in for it."""

import random

import qbf
from reference import random_3sat


def wide_first_block(seed):
    """Its tree branches often in its first block."""
    rng = random.Random(seed)
    blocks, clauses, k = rng.choice([([45], 192, 3), ([9, 22], 105, 4), ([14, 4, 14], 150, 4), ([7, 8, 3, 14], 95, 4)])
    return qbf.generate.model_a(blocks, round(clauses * rng.uniform(0.8, 1.2)), k=k, seed=seed)


def hidden_choices(seed):
    """The first player's solver meets many conflicts among its own variables."""
    rng = random.Random(seed)
    if seed % 2:
        formula = qbf.generate.model_a([24, 6, 12], rng.randint(35, 75), k=4, seed=seed)
        return qbf.Formula(formula.prefix, [*formula.clauses, *random_3sat(24, seed, ratio=3).clauses])
    terms = random_3sat(20, seed, ratio=rng.uniform(2.5, 4)).clauses
    inner = qbf.generate.model_a([20, 12], rng.randint(30, 50), k=4, seed=seed)
    excuses = range(33, 33 + len(terms))
    clauses = [[-excuse, -x] for excuse, term in zip(excuses, terms, strict=True) for x in term]
    clauses += [[*clause, 32 + len(terms) + 1] for clause in inner.clauses] + [[*excuses, -(32 + len(terms) + 1)]]
    return qbf.Formula([("a", range(1, 21)), ("e", range(21, 34 + len(terms)))], clauses)


def narrow_choices(seed):
    """Its first player is existential and mostly loses, but only after some search."""
    formula = qbf.generate.model_a([24, 4, 8], 110 + seed % 40, k=4, seed=seed)
    return qbf.Formula(formula.prefix, [*formula.clauses, *random_3sat(24, seed, ratio=2).clauses])


def assert_agrees(formula, result):
    assert result.value is qbf.solve(formula, engine="abstraction").value
    kind, first = formula.prefix[0]
    if result.value != (kind == "e"):
        assert result.assignment is None
        return
    assert sorted(result.assignment) == sorted(first)
    units = [[variable if value else -variable] for variable, value in result.assignment.items()]
    played = qbf.Formula([("e", first), *formula.prefix[1:]], [*formula.clauses, *units])
    assert qbf.solve(played, engine="abstraction").value is result.value
