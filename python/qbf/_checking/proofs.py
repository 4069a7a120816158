"""Checking a proof by rows: the matrix is expanded for its rows, and must then be unsatisfiable."""

from __future__ import annotations

from qbf._checking.problem import Problem
from qbf._errors import LimitError
from qbf._formats.forms import Valuations
from qbfcore.check.expansion import expand
from qbfcore.check.graph import Graph
from qbfcore.check.reading import Reading


def expansion_of(problem: Problem, proof: Valuations) -> tuple[Graph, int] | str:
    """A graph and the root that must be unsatisfiable, or what is wrong with the proof's variables."""
    universals = set(problem.form.universals())
    numbers = problem.numbers(proof.universals)
    for name, number in zip(proof.universals, numbers, strict=True):
        if number not in universals:
            return f"variable {name} is not a universal of the formula"
    reading = Reading(problem.matrix, problem.likely_gates())
    try:
        return expand(reading, [problem.place[x] for x in numbers], proof.rows)
    except OverflowError as error:
        raise LimitError(f"the proof is too large to expand: {error}") from None
