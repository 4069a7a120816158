"""Benchmarks on generated formulas. bench/regression.sh compares them with a saved baseline."""

import io

import pytest

import qbf
from papers.horn import chain
from qbf.generate import blocks_world, model_a, random_ksat

CASES = {
    "lookahead-3sat": lambda: (random_ksat(200, 880, seed=1), {"engine": "lookahead"}),
    "satz-3sat": lambda: (random_ksat(200, 880, seed=1), {"engine": "lookahead", "pruning": qbf.Pruning.satz()}),
    "rintanen-blocks": lambda: (blocks_world(3, 4), {"engine": "lookahead", "pruning": qbf.Pruning.rintanen()}),
    "cdcl-3sat": lambda: (random_ksat(180, 790, seed=1), {"engine": "cdcl"}),
    "horn-chain": lambda: (chain(1000, 200_000), {"engine": "horn"}),
    "abstraction-blocks": lambda: (blocks_world(4, 4), {"engine": "abstraction"}),
    "expansion-blocks": lambda: (blocks_world(4, 4), {"engine": "expansion"}),
    "qcdcl-random": lambda: (model_a([15, 15, 50], 480, k=4), {"engine": "qcdcl"}),
    "bdd-random": lambda: (model_a([8, 8, 20], 130, k=4), {"engine": "bdd"}),
    "auto-blocks": lambda: (blocks_world(4, 4), {"threads": 1}),
}


@pytest.mark.parametrize("name", CASES)
def test_solve(benchmark, name):
    formula, options = CASES[name]()
    assert benchmark(qbf.solve, formula, **options).value is not None


def test_many_small_solves(benchmark):
    formulas = [model_a([5, 5, 10], 40, seed=seed) for seed in range(500)]
    assert None not in benchmark(lambda: [qbf.solve(formula).value for formula in formulas])


def test_preprocess(benchmark):
    formula = blocks_world(4, 3)
    assert benchmark(qbf.preprocess, formula).formula != formula


def test_parse(benchmark):
    text = io.BytesIO()
    random_ksat(50_000, 200_000).write(text)
    assert len(benchmark(qbf.parse, text.getvalue()).clauses) == 200_000
