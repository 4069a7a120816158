"""Moves and a lower bound from the formula as an integer program."""

from __future__ import annotations

from collections.abc import Iterator

from qbf._formula.circuit import expression_with_words
from qbf._formula.games import PrenexGame
from qbf._queries.first_move import FirstMove
from qbf._queries.optimizing.gap import Gap
from qbf._queries.optimizing.objective import Objective
from qbf._solving.on_terms.integer_program import NAME, MoveSearch, NotLinear
from qbf._solving.on_terms.symmetries import first_move_is_least
from qbfcore.util.budget import Budget

SYMMETRY_DELAY = 200  # relaxations
MOST_PLAIN_NODES = 20_000  # of a formula without words: a larger one is mostly clauses, and slow to turn into rows


class Relaxation:
    def __init__(self, first_move: FirstMove, objective: Objective, gap: Gap, budget: Budget) -> None:
        self.lower, self.is_full = objective.cost.low, False
        self._search: MoveSearch | None = None
        self._steps = self._run(first_move, objective, gap, budget)

    def step(self) -> None:
        try:
            next(self._steps)
        except (NotLinear, MemoryError):
            self.is_full = True

    def counters(self) -> dict[str, int]:
        return {} if self._search is None else self._search.counters()

    def _run(self, first_move: FirstMove, objective: Objective, gap: Gap, budget: Budget) -> Iterator[None]:
        if first_move.graph.size > MOST_PLAIN_NODES and expression_with_words(first_move.formula) is None:
            raise NotLinear
        keys = [*first_move.keys, *objective.keys]
        self._search = MoveSearch(first_move.formula, False, keys, objective.words, objective.cost, budget)
        program = self._search.program
        program.best, is_symmetric = gap.upper, True
        for move in self._search.moves():
            if move is not None:
                gap.offer(move, objective.cost_of(move), NAME)
            self.lower = program.lower
            gap.raise_to(self.lower, NAME)
            if is_symmetric and program.nodes > SYMMETRY_DELAY:
                game, is_symmetric = PrenexGame(first_move.formula, budget), False
                program.restrict(first_move_is_least(game, self._search.names, objective.cost, budget))
            yield
            program.best = gap.upper
        gap.raise_to(gap.upper, NAME)
        yield
