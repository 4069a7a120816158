"""Showing that an edge of the checker's graph cannot be true.

Its disjuncts are the goals. Decision diagrams and the SAT solver take turns on them, and a goal that either refutes is
closed for both. Hints split the question into smaller ones of the same kind, and so do the values of inputs, once the
diagrams have given up.
"""

from __future__ import annotations

import time
from collections.abc import Generator, Iterable, Sequence
from contextlib import suppress
from functools import reduce
from typing import NamedTuple

from qbf._checking.oracle import Oracle
from qbf._checking.watch import Watch
from qbfcore.advice.splitting_variable import pivot
from qbfcore.advice.variable_order import input_order
from qbfcore.check.cases import Cases, cut
from qbfcore.check.diagrams import MOST_INPUTS, Diagrams
from qbfcore.check.encoding import Encoding
from qbfcore.check.equations import solve_equations
from qbfcore.check.graph import Graph
from qbfcore.check.propagation import unrefuted
from qbfcore.check.restriction import restricted

Values = dict[int, bool]  # of inputs, by edge
# At each pause it says what share of the time it is worth. It returns values for which a goal is true, if it has any.
Method = Generator[float, None, Values | None]

FEW_GOALS = 16  # with no more, each is searched for equations, which takes a pass over its gates
SLICE_TICKS = 5_000_000  # of the diagrams, between two pauses
MOST_ROOM = 1 << 22  # nodes of the diagrams, of some 30 bytes each, beyond which they give up
MOST_PUTS = 1 << 22  # goals times late gates, each of which is a step of the diagrams
MOST_SHARE, LEAST_SHARE = 2.0, 0.05  # of the diagrams and of splitting, where the SAT solver has 1
SPLIT_GATES = 4000  # a smaller goal is refuted as it is
SPLIT_COST = 1.3  # two halves may seem to cost so many times the whole, since later splits tend to make up for it
SPLIT_SECONDS = 60.0  # until splitting has its whole share, since it seldom ends a short check
HINT_SHARE = 30.0  # right hints usually win by far, and misleading ones must not hold up the check for ever
HEAD_START = 0.2  # seconds, for the method that has ended the last of several questions, which tend to be alike
NEAR_TICKS = 300_000_000  # diagrams that seem to end within so many more have at least half of their share


class Lemma(NamedTuple):
    """A strategy's hints, as edges of the graph. Any edges will do, since each step that uses them is proved.

    With the edge 1, which says nothing, the moves are an order for the diagrams.
    """

    edge: int
    moves: Sequence[int]
    cases: Sequence[int]


class Refutation:
    """`inputs` are the edges whose values are of interest, should the root be true."""

    def __init__(self, graph: Graph, root: int, inputs: Iterable[int], oracle: Oracle, watch: Watch) -> None:
        self._graph, self._inputs, self._oracle, self._watch = graph, list(inputs), oracle, watch
        goals = unrefuted(graph, graph.disjuncts(root))
        if len(goals) <= FEW_GOALS:
            goals = [part for goal in goals for part in graph.disjuncts(solve_equations(graph, goal))]
        self._open = dict.fromkeys(goals)
        self.last_method: str | None = None
        self._favourite: str | None = None

    def run(self, lemma: Lemma | None = None) -> Values | None:
        """None if the root cannot be true. Else values of some inputs, which are likely to leave it a way."""
        turns = self.take_turns(lemma)
        try:
            while True:
                next(turns)
        except StopIteration as end:
            values: Values | None = end.value
            return values

    def take_turns(self, lemma: Lemma | None = None, favourite: str | None = None, share: float = 1) -> Method:
        """As a whole, it asks for this share."""
        methods = {} if lemma is None else {"hints": self._by_hints(lemma)}
        methods.update(diagrams=self._by_diagrams(), search=self._by_search())
        charged = {name: 0.0 if favourite in (None, name) else HEAD_START for name in methods}
        while self._open:
            self._watch.step = self.last_method = name = min(charged, key=charged.__getitem__)
            started = time.monotonic()
            try:
                worth = next(methods[name])
            except StopIteration as end:
                values: Values | None = end.value
                if values is not None:
                    return values
                spent = charged.pop(name)
                if name == "diagrams":
                    methods["splitting"], charged["splitting"] = _phased_in(self._by_splitting()), spent
            else:
                charged[name] += (time.monotonic() - started) / worth
                yield share
        return None

    def _any_goal(self) -> int:
        return reduce(self._graph.both, (goal ^ 1 for goal in self._open), 1) ^ 1

    def _by_hints(self, lemma: Lemma) -> Method:
        """The goals are false where the lemma is true, and that is everywhere. If either fails, this gives up."""
        if lemma.edge == 1:
            return (yield from self._by_diagrams(lemma.moves, HINT_SHARE / MOST_SHARE))
        lost = self._graph.both(lemma.edge, self._any_goal())
        lost_by_any_moves, *cases = cut(self._graph, [lost, *lemma.cases], lemma.moves)
        is_enough = (yield from self._in_cases(lost_by_any_moves, cases)) or (yield from self._refutes(lost))
        if is_enough and (yield from self._in_cases(lemma.edge ^ 1, lemma.cases)):
            self._open.clear()
        return None

    def _in_cases(self, edge: int, cases: Sequence[int]) -> Generator[float, None, bool]:
        """That the earlier cases fail is seldom needed, and would bring in all their gates."""
        split = Cases(self._graph, edge, cases)
        while split:
            untaken, case = split.untaken, split.take()
            if not ((yield from self._refutes(case)) or (yield from self._refutes(self._graph.both(case, untaken)))):
                return False
        return (yield from self._refutes(split.rest()))

    def _refutes(self, edge: int) -> Generator[float, None, bool]:
        if edge == 0:
            yield HINT_SHARE
            return True
        return (yield from self._ask(self._graph, edge, (), HINT_SHARE)) is None

    def _ask(self, graph: Graph, edge: int, inputs: Iterable[int], share: float) -> Method:
        question = Refutation(graph, edge, inputs, self._oracle.another(), self._watch)
        values = yield from question.take_turns(favourite=self._favourite, share=share)
        self._favourite = question.last_method or self._favourite
        return values

    def _by_splitting(self) -> Method:
        """Depth first. Each part has a graph of its own, and the edges there of the inputs, some of them constant."""
        parts: list[tuple[Graph, int, Sequence[int | None]]] = [(self._graph, self._any_goal(), self._inputs)]
        self._favourite = self._favourite or "search"
        with suppress(MemoryError):
            while parts:
                graph, goal, inputs = parts.pop()
                if (edge := pivot(graph, goal, SPLIT_GATES, SPLIT_COST)) is not None:
                    parts += [restricted(graph, goal, fact, inputs) for fact in (edge, edge ^ 1)]
                elif graph is self._graph:
                    return None
                elif (values := (yield from self._ask(graph, goal, filter(None, inputs), MOST_SHARE))) is not None:
                    values.update({0: False, 1: True})
                    return {given: values[at] for given, at in zip(self._inputs, inputs, strict=True) if at in values}
                yield MOST_SHARE
            self._open.clear()
        return None

    def _by_diagrams(self, first: Sequence[int] = (), gain: float = 1) -> Method:
        """The order begins with the `first` edges, of inputs or of late gates."""
        goals, budget = list(self._open), self._watch.budget
        order = input_order(self._graph, goals, MOST_INPUTS)
        if order is None:
            return None
        order = list(dict.fromkeys([*(edge & ~1 for edge in first if edge > 1), *order]))
        if len(order) > MOST_INPUTS or len(goals) * len(first) > MOST_PUTS:
            return None
        try:
            diagrams = Diagrams(self._graph, goals, order)
            history = [(0, diagrams.steps_left)]
            while diagrams.room <= MOST_ROOM:
                ticks, refuted = budget.ticks, diagrams.refuted
                if (values := diagrams.advance(SLICE_TICKS)) is not None:
                    return values
                for goal in goals[refuted : diagrams.refuted]:
                    self._open.pop(goal, None)
                history.append((history[-1][0] + budget.ticks - ticks, diagrams.steps_left))
                yield gain * _share(history)
        except MemoryError:
            pass
        return None

    def _by_search(self) -> Method:
        goals = list(self._open)
        encoding = Encoding(self._graph, goals)
        yield from (1 for _ in self._oracle.load(encoding))
        self._oracle.add([encoding.literal(goal) for goal in goals])
        for answer in self._oracle.search([]):
            if answer:
                true = self._oracle.model()
                return {edge: encoding.literal(edge) in true for edge in self._inputs if encoding.literal(edge)}
            if answer is False:
                self._open.clear()
            yield 1
            for goal in (goal for goal in goals if goal not in self._open):
                self._oracle.add([-encoding.literal(goal)])
            goals = list(self._open)
        return None


def _phased_in(method: Method) -> Method:
    """The same, with a share that begins as the least."""
    started = time.monotonic()
    try:
        while True:
            share = next(method)
            yield max(share * min((time.monotonic() - started) / SPLIT_SECONDS, 1), LEAST_SHARE)
    except StopIteration as end:
        values: Values | None = end.value
        return values


def _share(history: list[tuple[int, int]]) -> float:
    """From the diagrams' ticks and steps left at each pause: the less, the further off their end seems of late."""
    (earlier, left_then), (ticks, left) = history[(len(history) - 1) * 2 // 3], history[-1]
    expected = left * (ticks - earlier) / (left_then - left + 1)
    return max(MOST_SHARE / (1 + (expected / (NEAR_TICKS + ticks)) ** 2), LEAST_SHARE)
