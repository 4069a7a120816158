import itertools
import random

import pytest

from qbfcore.queries.hitting_sets import HittingSetSolver
from qbfcore.util.budget import Budget
from reference import seeds


@pytest.mark.parametrize("scale", [1, 30, 2**45])
def test_the_cheapest_cover_of_rows_that_come_one_by_one(scale):
    for seed in seeds(150):
        rng = random.Random(seed)
        costs = [rng.choice([1, scale, rng.randint(1, scale)]) for _ in range(rng.randint(1, 10))]
        members = [rng.sample(range(len(costs)), rng.randint(1, len(costs))) for _ in range(rng.randint(1, 14))]
        rows = [(row, rng.randint(1, 1 + len(row) // 2)) for row in members]
        covers = (
            taken
            for taken in itertools.product((0, 1), repeat=len(costs))
            if all(sum(taken[at] for at in row) >= need for row, need in rows)
        )
        least = min(sum(itertools.compress(costs, taken)) for taken in covers)
        brancher, best = HittingSetSolver(costs, Budget()), sum(costs) + 1
        while (cover := brancher.propose(best, 10**9)) is not None:
            assert brancher.lower <= least, seed
            missed = [(row, need) for row, need in rows if len(set(row) & set(cover)) < need]
            best = best if missed else sum(costs[at] for at in cover)
            for row, need in missed[:1]:
                brancher.add_row(row, need)
        assert (brancher.is_exhausted, best) == (True, least), seed
