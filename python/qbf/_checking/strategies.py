"""Checking a strategy: with its functions put in, the matrix must always be true, or else always false."""

from __future__ import annotations

from contextlib import suppress

from qbf._checking.oracle import Oracle
from qbf._checking.problem import Problem
from qbf._checking.refuting import Lemma, Refutation
from qbf._checking.watch import Watch
from qbf._formats.forms import Functions
from qbfcore.check.encoding import Encoding
from qbfcore.check.graph import Graph
from qbfcore.check.matrix import Gates
from qbfcore.check.reading import BadAdvice, Reading


class Loss:
    """The plays that a strategy loses, as a `root` over the opponent's variables.

    With `advice` on gates among the clauses, those of a Herbrand strategy may be more.
    """

    def __init__(self, problem: Problem, strategy: Functions, advice: Gates | None = None) -> None:
        inputs = [problem.place[variable] for variable in strategy.inputs]
        outputs = {problem.place[variable]: edge for variable, edge in strategy.outputs.items()}
        gates = strategy.gates if strategy.hints is None else [*strategy.gates, *strategy.hints[0]]
        reading = Reading(problem.matrix, advice or problem.known_gates(), inputs, gates, outputs)
        if strategy.claim and not reading.is_exact:
            raise BadAdvice
        self.graph: Graph = reading.graph
        self.root, self.edges = reading.root ^ bool(strategy.claim), reading.input_edges()
        self.lemma = None
        if strategy.hints is not None:
            _, lemma, moves, cases = strategy.hints
            with suppress(BadAdvice):
                self.lemma = Lemma(reading.copies([lemma])[0], reading.copies(moves), reading.copies(cases))


def losing_play(problem: Problem, strategy: Functions, oracle: Oracle, watch: Watch) -> dict[int, bool] | None:
    """Values for the strategy's inputs, if it loses to any."""
    loss = _advised(problem, strategy)
    values = Refutation(loss.graph, loss.root, loss.edges.values(), oracle, watch).run(loss.lemma)
    if values is None:
        return None
    suspected = {place: values[edge] for place, edge in loss.edges.items() if edge in values}
    play = _play_by_search(Loss(problem, strategy), suspected, oracle)
    return None if play is None else {x: play.get(problem.place[x], False) for x in strategy.inputs}


def _advised(problem: Problem, strategy: Functions) -> Loss:
    """Herbrand functions hold copies of the formula's gates, which can be matched only once those are known."""
    if strategy.claim:
        return Loss(problem, strategy)
    edges = {*strategy.gates, *strategy.outputs.values()}
    read = [problem.place[x] for node, x in enumerate(strategy.inputs, 1) if 2 * node in edges or 2 * node + 1 in edges]
    try:
        return Loss(problem, strategy, problem.likely_gates(read))
    except BadAdvice:
        return Loss(problem, strategy)


def _play_by_search(loss: Loss, suspected: dict[int, bool], oracle: Oracle) -> dict[int, bool] | None:
    """The plain question completes a suspected play, and would decide alone if the suspicion were wrong."""
    encoding = Encoding(loss.graph, [loss.root])
    literals = {place: encoding.literal(edge) for place, edge in loss.edges.items() if encoding.literal(edge)}
    for _ in oracle.load(encoding):
        pass
    oracle.add([encoding.literal(loss.root)])
    assumed = [literal if suspected[at] else -literal for at, literal in literals.items() if at in suspected]
    if not any(oracle.search(assumed)) and not any(oracle.search([])):
        return None
    true = oracle.model()
    return {place: literal in true for place, literal in literals.items()}
