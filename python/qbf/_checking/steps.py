"""Checking a proof in steps.

Suppose that there are Skolem functions. A step claims that a circuit is then true in every play. Its moves set only
universals that the claim cannot see, each from what is known by then, so any values of the others extend to a play that
follows them. The matrix and the earlier claims hold in that play. If they imply the claim there, it holds everywhere.
"""

from __future__ import annotations

from contextlib import suppress
from functools import reduce

from qbf._checking.oracle import Oracle
from qbf._checking.problem import Problem
from qbf._checking.refuting import Lemma, Refutation
from qbf._checking.watch import Watch
from qbf._formats.forms import Functions, Steps
from qbf._results.certificate import flaw_of
from qbfcore.check.graph import Graph
from qbfcore.check.matrix import Gates
from qbfcore.check.reading import BadAdvice, Reading
from qbfcore.check.substitution import with_moves


def flaw_of_steps(problem: Problem, proof: Steps) -> str | None:
    """What is wrong with its structure, if anything."""
    if flaw := flaw_of(Functions(None, proof.variables, proof.gates, {})):
        return f"the proof is malformed: {flaw}"
    numbers, universals = problem.numbers(proof.variables), set(problem.form.universals())
    for name, number in zip(proof.variables, numbers, strict=True):
        if number not in problem.place:
            return f"{name} is not a variable of the formula"
    if not proof.steps or proof.steps[-1][0] != 0:
        return "the proof does not end with a step that claims 0"
    sees = _sights(problem, proof)
    settable = {2 * node for node, number in enumerate(numbers, 1) if number in universals}
    for at, (claim, uses, moves) in enumerate(problem.budget.paced(proof.steps), 1):
        if not all(0 <= edge < 2 * len(sees) for edge in (claim, *(function for _, function in moves))):
            return f"step {at} has an edge that is no variable and no gate"
        if not all(0 < used < at for used in uses):
            return f"step {at} rests on a step that does not come before it"
        seen = sees[claim >> 1]
        for edge, function in moves:
            if edge not in settable:
                return f"step {at} has a move for {edge}, which is not the edge of a universal"
            seen |= sees[function >> 1]
            if seen & sees[edge >> 1]:
                name = proof.variables[(edge >> 1) - 1]
                return f"step {at} sets variable {name}, on which its claim or a move up to there depends"
        if len(dict(moves)) < len(moves):
            return f"step {at} sets a variable twice"
    return None


def _sights(problem: Problem, proof: Steps) -> list[int]:
    """By node: the proof's universals that it depends on, directly or through an existential, as bits."""
    numbers = problem.numbers(proof.variables)
    bits = {number: 1 << at for at, number in enumerate(numbers)}
    sights, outer = {}, 0
    for kind, block in problem.blocks:
        for x in problem.budget.paced(filter(bits.__contains__, block)):
            if kind == "a":
                sights[x], outer = bits[x], outer | bits[x]
            elif x in problem.form.reads:
                sights[x] = sum(bits.get(universal, 0) for universal in set(problem.form.reads[x]))
            else:
                sights[x] = outer
    sees = [0, *map(sights.__getitem__, numbers)]
    for left, right in problem.budget.paced(zip(proof.gates[::2], proof.gates[1::2], strict=True)):
        sees.append(sees[left >> 1] | sees[right >> 1])
    return sees


class Doubts:
    """For each step, the plays in which its claim fails. With `advice` on gates among the clauses, they may be more."""

    def __init__(self, problem: Problem, proof: Steps, advice: Gates | None = None) -> None:
        self._proof = proof
        self._reading = Reading(problem.matrix, advice or problem.known_gates(), _places(problem, proof), proof.gates)
        self._variables = self._reading.copies(range(2, 2 * len(proof.variables) + 2, 2))
        self.graph: Graph = self._reading.graph

    def of_step(self, at: int) -> tuple[int, dict[int, int]]:
        """Counted from 0. The root of those plays, and the function of each move by the proof's edge."""
        claim, uses, moves = self._proof.steps[at]
        premises = self._reading.copies([claim ^ 1, *(self._proof.steps[used - 1][0] for used in uses)])
        goal = reduce(self.graph.both, [*premises, self._reading.root])
        root, functions = with_moves(self.graph, goal, map(self._reading.copies, moves))
        return root, dict(zip(dict(moves), functions, strict=True))

    def of_any_step(self) -> int:
        return reduce(self.graph.both, (self.of_step(at)[0] ^ 1 for at in range(len(self._proof.steps)))) ^ 1

    def order(self, functions: dict[int, int], late: int) -> Lemma:
        """For the diagrams: the variables as listed, but of those that are set only the `late` ones, given as bits."""
        edges = (
            functions.get(2 * at + 2, edge)
            for at, edge in enumerate(self._variables)
            if 2 * at + 2 not in functions or late >> at & 1
        )
        return Lemma(1, list(edges), ())


def _places(problem: Problem, proof: Steps) -> list[int]:
    return [problem.place[number] for number in problem.numbers(proof.variables)]


def failed_step(problem: Problem, proof: Steps, oracle: Oracle, watch: Watch) -> int | None:
    """The number of the first whose claim does not follow. The plain reading has the last word."""
    readings, sees = [Doubts(problem, proof)], _sights(problem, proof)
    with suppress(BadAdvice):
        readings.insert(0, Doubts(problem, proof, problem.likely_gates(_places(problem, proof))))

    def follows(doubts: Doubts, at: int) -> bool:
        root, functions = doubts.of_step(at)
        read = reduce(int.__or__, (sees[function >> 1] for _, function in proof.steps[at][2]), 0)
        return Refutation(doubts.graph, root, (), oracle.another(), watch).run(doubts.order(functions, read)) is None

    failed = (at + 1 for at in range(len(proof.steps)) if not any(follows(doubts, at) for doubts in readings))
    return next(failed, None)
