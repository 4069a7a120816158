import itertools
import operator
import random

import pytest

from qbfcore.queries.mip.branch_and_bound import BranchAndBound
from qbfcore.util.budget import Budget
from reference import seeds


def covering(rng, scale):
    costs = [rng.choice([1, scale, rng.randint(1, scale)]) for _ in range(rng.randint(1, 10))]
    members = [rng.sample(range(len(costs)), rng.randint(1, len(costs))) for _ in range(rng.randint(1, 14))]
    rows = [([(at, 1) for at in row], rng.randint(1, 1 + len(row) // 2), len(row)) for row in members]
    return [1] * len(costs), costs, rows


def general(rng, scale):
    """The rows are tight at some point, or just miss it."""
    highs = [rng.choice([1, 1, 2, 5]) for _ in range(rng.randint(1, 6))]
    point, rows = [rng.randint(0, high) for high in highs], []

    def weight():
        return rng.choice([1, -1]) * rng.choice([1, scale, scale + 1, rng.randint(1, scale)])

    for _ in range(rng.randint(1, 6)):
        row = [(at, weight()) for at in rng.sample(range(len(highs)), rng.randint(1, len(highs)))]
        low = sum(each * point[at] for at, each in row) + rng.choice([0, 0, -scale, -1, 1])
        rows.append((row, low, low + rng.choice([0, scale, 2**49, 2**49])))
    return highs, [weight() for _ in highs], rows


def missed(rows, values):
    return [(row, low, high) for row, low, high in rows if not low <= sum(w * values[at] for at, w in row) <= high]


@pytest.mark.parametrize("scale", [1, 30, 10**6, 2**44])
@pytest.mark.parametrize("program", [covering, general])
def test_the_cheapest_solution_of_rows_that_come_one_by_one(program, scale):
    for seed in seeds(150):
        highs, costs, rows = program(random.Random(seed), scale)
        solutions = (x for x in itertools.product(*(range(high + 1) for high in highs)) if not missed(rows, x))
        least = min((sum(map(operator.mul, costs, values)) for values in solutions), default=2**50)
        brancher, best = BranchAndBound(Budget()), 2**50
        for high, cost in zip(highs, costs, strict=True):
            brancher.add_column(high, cost)
        while (values := brancher.propose(best, 10**9)) is not None:
            assert brancher.lower <= least, seed
            best = best if missed(rows, values) else sum(map(operator.mul, costs, values))
            for row in missed(rows, values)[:1]:
                brancher.add_row(*row)
        assert (brancher.is_exhausted, best) == (True, least), seed
