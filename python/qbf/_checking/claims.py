"""What a strategy in a game over time comes to: some claims, each with the plays in which it fails."""

from __future__ import annotations

from functools import reduce
from typing import Any

from qbf._checking.oracle import Oracle
from qbf._checking.refuting import Lemma, Refutation
from qbf._checking.watch import Watch
from qbf._expressions.sorts import in_words
from qbf._formula.formula import Formula
from qbf._formula.game_over_time import words_of
from qbf._results.verdict import Verdict, proved
from qbfcore.check.graph import Graph
from qbfcore.util.budget import Budget


class Claims:
    """A subclass adds an edge for each, by what its failure means, and the inputs that a counterexample shows."""

    def __init__(self, game: Formula, value: bool, budget: Budget) -> None:
        self.graph, self._game, self._value = Graph(budget), game, value
        self._claims: dict[str, int] = {}
        self._shown: dict[Any, int] = {}
        self._order: Lemma | None = None

    def of_any_claim(self) -> int:
        return reduce(self._either, self._claims.values())

    def verdict(self, oracle: Oracle, watch: Watch) -> Verdict:
        """Claims share most of their gates, so they are asked one by one only to name one that fails."""
        if Refutation(self.graph, self.of_any_claim(), (), oracle.another(), watch).run(self._order) is None:
            return proved(self._value, oracle.name)
        for reason, edge in self._claims.items():
            values = Refutation(self.graph, edge, self._shown.values(), oracle.another(), watch).run(self._order)
            if values is not None:
                play = {name: values.get(own, False) for name, own in self._shown.items()}
                return Verdict(reason, in_words(play, words_of(self._game)) if play else None, oracle.name)
        return proved(self._value, oracle.name)

    def _either(self, first: int, second: int) -> int:
        return self.graph.both(first ^ 1, second ^ 1) ^ 1

    def _differ(self, first: int, second: int) -> int:
        return self._either(self.graph.both(first, second ^ 1), self.graph.both(first ^ 1, second))
