"""Finding symmetries and breaking them, for both players."""

import itertools
import random
from collections import Counter

import pytest

import qbf
from qbf._solving import circuit_plan, qbf_plan
from reference import assert_correct, assert_wins, mixed_formula, pigeonhole, random_3sat, seeds, signed


def closed_under_symmetries(seed):
    """Random clauses, with their images under some permutations of each block's literals."""
    rng, names = random.Random(seed), itertools.count(1)
    sizes = rng.choice([[10], [6, 8], [4, 4, 7], [3, 4, 3, 5], [3, 3, 3, 3, 4], [2, 2, 2, 2, 2, 2, 2, 3]])
    prefix = [("ea"[(len(sizes) - 1 - at) % 2], [next(names) for _ in range(size)]) for at, size in enumerate(sizes)]
    permutations = [permutation_of(rng, prefix) for _ in range(rng.randint(1, 2))]
    players = {kind: [x for own, block in prefix if own == kind for x in block] for kind in "ea"}
    clauses, wanted = set(), rng.randint(2, 7) * len(players["e"])
    while len(clauses) < wanted:
        chosen = rng.sample(players["e"], rng.randint(2, 4)) + rng.sample(players["a"], min(len(players["a"]), 2))
        fresh = {frozenset(signed(rng, chosen))}
        while fresh:
            clauses |= fresh
            fresh = {frozenset(image[x] for x in clause) for clause in fresh for image in permutations} - clauses
    return qbf.Formula(prefix, sorted(map(sorted, clauses)))


def permutation_of(rng, prefix):
    image, length = {}, rng.choice([2, 2, 3])
    for _, block in prefix:
        cycle = signed(rng, rng.sample(block, len(block)))
        while len(cycle) >= length and rng.random() < 0.85:
            taken, cycle = cycle[:length], cycle[length:]
            image.update(zip(taken, [*taken[1:], taken[0]], strict=True))
        image.update({x: -x if rng.random() < 0.15 else x for x in cycle})
    return image | {-x: -y for x, y in image.items()}


@pytest.fixture
def only_broken(monkeypatch):
    """A formula without symmetries then gets no answer."""
    monkeypatch.setattr(circuit_plan, "beside_clauses", qbf_plan.symmetry_tasks)
    monkeypatch.setattr(qbf_plan, "SMALL_LITERALS", 0)


@pytest.mark.parametrize(("make", "least"), [(closed_under_symmetries, 40), (mixed_formula, 3)])
def test_the_value_and_the_first_move_stay(only_broken, make, least):
    outcomes = Counter()
    for seed in seeds(700):
        formula = make(seed)
        result = qbf.solve(formula, threads=1)
        if result.stats.symmetries:
            assert_correct(formula, result)
            outcomes[result.value, result.assignment is None] += 1
    assert len(outcomes) == 4
    assert min(outcomes.values()) >= least


def renamed(formula, seed):
    rng = random.Random(seed)
    variables = sorted({abs(x) for clause in formula.clauses for x in clause})
    image = dict(zip(variables, signed(rng, rng.sample(variables, len(variables))), strict=True))
    return qbf.Formula(clauses=[[image[x] if x > 0 else -image[-x] for x in clause] for clause in formula.clauses])


@pytest.mark.parametrize("seed", range(3))
def test_pigeons_are_easy_under_any_names_and_signs(only_broken, seed):
    result = qbf.solve(renamed(pigeonhole(16, symmetric=True), seed), threads=1)
    assert (result.value, result.stats.symmetries) == (False, 15 + 16)
    assert result.stats.conflicts < 10_000


@pytest.mark.parametrize("formula", [pigeonhole(6), random_3sat(60, 1)])
def test_a_rigid_formula_has_none(only_broken, formula):
    assert qbf.solve(formula, threads=1).stats.symmetries == 0


def survives(jobs, machines, failures):
    """Whichever machines fail, each job gets one that works, or else more than so many have failed."""
    names = itertools.count(1)
    failed, *rows = ([next(names) for _ in range(machines)] for _ in range(jobs + failures + 2))
    runs, counts, too_many = rows[:jobs], rows[jobs:], next(names)
    clauses = []
    for table, sign in (runs, 1), (counts, -1):
        clauses += [[sign * too_many, *row] for row in table]
        clauses += [[-x, -y] for a, b in itertools.combinations(table, 2) for x, y in zip(a, b, strict=True)]
        clauses += [[-x, -sign * down] for row in table for x, down in zip(row, failed, strict=True)]
    return qbf.Formula([("a", failed), ("e", range(machines + 1, too_many + 1))], clauses)


def test_auto_needs_only_one_of_the_moves_that_are_alike():
    assert qbf.solve(survives(12, 18, 6), threads=1).value is True
    result = qbf.solve(survives(12, 18, 7), threads=1)
    assert (result.value, sum(result.assignment.values())) == (False, 7)
    assert result.stats.symmetries >= 17


def test_a_strategy_comes_from_the_first_move_or_needs_no_universals(only_broken):
    outcomes = Counter()
    for seed in seeds(400):
        formula = closed_under_symmetries(seed)
        result = qbf.solve(formula, threads=1, certificate=True)
        if result.value is not None and result.stats.symmetries:
            assert_wins(formula, result)
            outcomes[result.value, result.stats.guided_solves > 0] += 1
    assert len(outcomes) == 4


def test_no_preprocessing_rules_it_out():
    assert qbf.solve(pigeonhole(7, symmetric=True), preprocess=False).stats.symmetries == 0
