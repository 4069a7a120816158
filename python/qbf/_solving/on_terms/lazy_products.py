"""Solving a condition with its wide products left uninterpreted, until a model gives one a wrong value."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations
from typing import Any

from qbf._expressions.evaluation import Model, values_under
from qbf._expressions.expression import Expression, sort_of
from qbf._expressions.logic import all_of, implies
from qbf._solving.job import Job
from qbf._solving.on_terms.subsolver import model_of
from qbfcore.terms.factory import Factory
from qbfcore.terms.passes.polynomials import merged
from qbfcore.terms.passes.wide_products import abstracted
from qbfcore.util.budget import Budget

MOST_COMPARED = 20  # operations, of which each pair is told that equal operands give equal results
PATIENT_ROUNDS = 3  # after which all are interpreted


class LazyProducts:
    """For conditions that only grow: what has been needed once stays interpreted."""

    def __init__(self, make: Factory, job: Job, budget: Budget) -> None:
        self._make, self._job, self._budget = make, job, budget
        self._needed: set[int] = set()

    def model_of(self, condition: Expression) -> Model | None:
        condition = merged(condition, self._make, self._budget)[0]
        abstract, found = abstracted(condition, self._make, self._budget)
        known = all_of(abstract, *(_laws(*each) for each in found), _congruences(found[:MOST_COMPARED]))
        for _ in range(PATIENT_ROUNDS if found else 0):
            exact = (result == operation for at, (result, operation) in enumerate(found) if at in self._needed)
            model = model_of(all_of(known, exact), self._job, self._budget)
            if model is None:
                return None
            holds, *are_right = values_under([condition, *(result == operation for result, operation in found)], model)
            if holds:
                return model
            self._needed.update(at for at, is_right in enumerate(are_right) if not is_right)
            self._job.counted.append({"interpreted_products": are_right.count(False)})
        return model_of(condition, self._job, self._budget)


def _laws(result: Any, operation: Any) -> list[Expression]:
    left, right = operation._operands
    if operation._kind == "*":
        by_small = [
            implies(a == 0, result == 0) & implies(a == 1, result == b) for a, b in ((left, right), (right, left))
        ]
        return [*by_small, result[0] == left[0] & right[0]]
    if result.signed:
        return []
    return (
        [implies(right != 0, result <= left)]
        if operation._kind == "//"
        else [result <= left, (right == 0) | (result < right)]
    )


def _congruences(found: list[tuple[Any, Any]]) -> Iterator[Expression]:
    for (result, operation), (other_result, other) in combinations(found, 2):
        if (operation._kind, sort_of(operation)) == (other._kind, sort_of(other)):
            (a, b), (c, d) = operation._operands, other._operands
            are_equal = (a == c) & (b == d)
            yield implies(
                are_equal | ((a == d) & (b == c)) if operation._kind == "*" else are_equal, result == other_result
            )
