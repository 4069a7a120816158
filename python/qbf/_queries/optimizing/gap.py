"""The gap between the cheapest move so far and a lower bound, and the questions that narrow it."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

from qbf._options.options import Options
from qbf._queries.first_move import FirstMove
from qbf._queries.optimizing.objective import Objective
from qbfcore.util.budget import Budget

TURN_TICKS = 5_000_000  # of one way to narrow it, before another may have a turn
LONGEST_TRIED = 300  # of a core that is made smaller, at a quadratic cost


class Gap:
    """No winning move costs less than `lower`. Without a `move`, `upper` is past every cost."""

    def __init__(self, objective: Objective, on_better_move: Callable[[], None]) -> None:
        self.lower, self.upper = objective.cost.low, objective.cost.high + 1
        self.move: dict[Any, bool] | None = None
        self.engine: str | None = None
        self.cores = self.better_moves = 0
        self._on_better_move = on_better_move

    @property
    def is_closed(self) -> bool:
        return self.lower >= self.upper

    def raise_to(self, lower: int, engine: str | None) -> None:
        if min(lower, self.upper) > self.lower:
            self.lower, self.engine = min(lower, self.upper), engine

    def offer(self, move: dict[Any, bool], cost: int, engine: str | None) -> None:
        if cost < self.upper:
            self.move, self.upper, self.engine = move, cost, engine
            self.better_moves += 1
            self._on_better_move()


class Asker:
    """Kept engines on the formula. The cost is `constant` plus the `weights`, all positive, of the true edges."""

    def __init__(self, first_move: FirstMove, objective: Objective, gap: Gap, options: Options, budget: Budget) -> None:
        self.engines, self._inputs = first_move.engines(options, budget, objective.keys)
        edges, guards = objective.edges(self.engines.aig, self._inputs)
        for guard in guards:
            self.engines.restrict(guard)
        self.gap, self.cost = gap, objective.sum_over(edges)
        self.weights, self.constant = self.cost.weighted_bits()
        self.paid: set[int] = set()  # the edges that were true in the last winning move
        gap.raise_to(self.constant, None)

    def wins_without(self, edges: Iterable[int]) -> bool | None:
        """Whether a move wins that makes them all false, or None after a turn. The gap is offered the move."""
        return self.wins_with([edge ^ 1 for edge in edges])

    def wins_with(self, edges: Iterable[int]) -> bool | None:
        engines = self.engines
        wins = engines.work((), list(edges), TURN_TICKS)
        if wins:
            values = engines.engine.values(list(self.weights))
            self.paid = {edge for edge, value in zip(self.weights, values, strict=True) if value}
            if (cost := self.constant + sum(map(self.weights.__getitem__, self.paid))) < self.gap.upper:
                move = engines.engine.values(list(self._inputs.values()))
                self.gap.offer(dict(zip(self._inputs, move, strict=True)), cost, engines.leader)
        return wins

    def core(self, weights: dict[int, int]) -> list[int]:
        """After a loss: some of those edges that cannot all be false. The light ones are the first to be left out."""
        core = sorted(set(self.engines.engine.core()), key=lambda edge: (-weights[edge ^ 1], edge))
        return [
            edge ^ 1 for edge in (self.engines.engine.smaller_core(core) if 1 < len(core) <= LONGEST_TRIED else core)
        ]

    def raise_to(self, lower: int) -> None:
        self.gap.raise_to(lower, self.engines.leader)
