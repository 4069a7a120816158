"""Replies that follow the earlier move, on the two kinds of question that have such ties."""

import itertools
import random

import pytest

import qbf
from reference import seeds


def random_clauses(rng, size, count):
    return [[(at, rng.random() < 0.4) for at in rng.sample(range(size), rng.randint(2, 3))] for _ in range(count)]


def holds(clauses, values):
    return all(any(values[at] == sign for at, sign in clause) for clause in clauses)


def written(clauses, variables):
    return qbf.all_of(qbf.any_of(variables[at] ^ (not sign) for at, sign in clause) for clause in clauses)


def no_better_set(clauses, size, larger):
    ours, theirs = qbf.boolean("s", shape=size), qbf.boolean("t", shape=size)
    low, high = (ours, theirs) if larger else (theirs, ours)
    is_better = qbf.all_of(qbf.implies(low, high)) & qbf.any_of(high & ~low)
    return ours, written(clauses, ours) & qbf.forall(theirs, ~(written(clauses, theirs) & is_better))


@pytest.mark.parametrize("preprocess", [False, True])
def test_no_larger_or_smaller_set(preprocess):
    mirrored = 0
    for seed in seeds(100):
        rng, larger = random.Random(seed), seed % 2
        size = rng.randint(5, 8)
        clauses, wish = random_clauses(rng, size, rng.randint(4, 12)), random_clauses(rng, size, rng.randint(0, 4))
        models = [each for each in itertools.product([False, True], repeat=size) if holds(clauses, each)]
        sets = {model: frozenset(at for at in range(size) if model[at] == larger) for model in models}
        best = {model for model in models if holds(wish, model) and not any(sets[model] < x for x in sets.values())}
        ours, game = no_better_set(clauses, size, larger)
        game = qbf.exists(ours, game & written(wish, ours))
        result = qbf.solve(game, engine="expansion", preprocess=preprocess, certificate=True)
        mirrored += result.stats.mirrored_replies
        assert result.value == bool(best) and qbf.check(game, result.certificate), seed
        assert not best or tuple(result[ours].tolist()) in best, seed
        assert {tuple(move[ours].tolist()) for move in qbf.solutions(game)} == best, seed
    assert preprocess or mirrored > 50


def test_the_smallest_sufficient_reason():
    mirrored = 0
    for seed in seeds(60):
        rng, size = random.Random(seed), 6
        point = [rng.random() < 0.5 for _ in range(size)]
        clauses = [each for each in random_clauses(rng, size, 6) if holds([each], point)]
        keep, features = qbf.boolean("keep", shape=size), qbf.boolean("x", shape=size)
        agrees = qbf.all_of(qbf.implies(keep, features == point))
        best = qbf.minimize(qbf.forall(features, qbf.implies(agrees, written(clauses, features))), keep)
        mirrored += best.stats.mirrored_replies
        reasons = (each for count in range(size + 1) for each in itertools.combinations(range(size), count))
        suffices = (x for x in reasons if all(any(at in x and point[at] == sign for at, sign in c) for c in clauses))
        assert best.objective == len(next(suffices)), seed
    assert mirrored > 30


def test_independent_choices_take_few_refinements():
    pairs = [[(2 * at, False), (2 * at + 1, False)] for at in range(40)]
    ours, game = no_better_set(pairs, 81, larger=True)
    result = qbf.solve(game & ~ours[80], engine="expansion")
    assert result.value is False and result.stats.refinements < 200
