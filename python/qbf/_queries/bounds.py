"""Closing the gap between the cheapest move so far and a lower bound, on engines that are kept.

The bound comes from cores, as in OLL (Andres and others 2012; Morgado and others 2014). If some edges cannot all be
false, the least of their weights is certain. It moves from each of them to the bound, and to new edges that count how
many more than one are true. So the cost is always the bound plus the weights of the true edges, and a winning move
that makes them all false is optimal. Heavy edges are assumed first, and new ones wait until the cores have run out.

When cores come slowly, a descent from the best move takes turns with them.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from qbf._model.lowering.algebra import Algebra
from qbf._model.lowering.linear import Linear, constant_bits, unsigned
from qbf._queries.arena import Arena
from qbf._queries.objective import Objective
from qbfcore.circuit.thresholds import Totaliser

CORE_LEAD = 30_000_000  # ticks before the descent begins, since its adder slows every later call
CORE_SHARE = 3  # against the descent's
TURN_TICKS = 5_000_000
LONGEST_TRIED = 300  # of a core that is made smaller, at a quadratic cost

Count = tuple[Totaliser, int, int]  # a count that it may reach, and the weight of that


class Gap:
    """No winning move costs less than `lower`. Without a `move`, `upper` is past every cost."""

    def __init__(self, objective: Objective, report: Callable[[Gap], None]) -> None:
        self.lower, self.upper = objective.cost.low, objective.cost.high + 1
        self.move: dict[Any, bool] | None = None
        self.engine: str | None = None
        self.cores = self.better_moves = 0
        self._report = report

    @property
    def is_closed(self) -> bool:
        return self.lower >= self.upper

    def raise_to(self, lower: int, engine: str | None) -> None:
        if lower > self.lower:
            self.lower, self.engine = min(lower, self.upper), engine

    def offer(self, move: dict[Any, bool], cost: int, engine: str | None) -> None:
        if cost < self.upper:
            self.move, self.upper, self.engine = move, cost, engine
            self.better_moves += 1
            self._report(self)


class Closer:
    def __init__(self, arena: Arena, inputs: dict[Any, int], objective: Objective, gap: Gap) -> None:
        self._arena, self._inputs, self._gap = arena, inputs, gap
        edges, guards = objective.edges(arena.aig, inputs)
        for guard in guards:
            arena.restrict(guard)
        self._cost = Linear(objective.constant)
        for edge, weight in zip(edges, objective.weights, strict=True):
            self._cost.add(unsigned([edge]), weight)
        self._original, self._constant = self._cost.weighted_bits()
        self._weights, self._certain = dict(self._original), self._constant
        self._owed: dict[int, list[Count]] = {}  # by edge: the parts of its weight that come from totalisers
        self._waiting: list[Count] = []
        self._least_assumed: int | None = None  # of the weights; at first none is
        self._sum: list[int] | None = None
        self._stride, self._core_ticks, self._descent_ticks = 1, -CORE_LEAD, 0
        gap.raise_to(self._certain, None)

    def work(self, ticks: int) -> None:
        budget = self._arena.budget
        end = budget.ticks + ticks
        while not self._gap.is_closed and (began := budget.ticks) < end:
            if self._gap.move is not None and self._core_ticks > CORE_SHARE * self._descent_ticks:
                self._descend()
                self._descent_ticks += budget.ticks - began
            else:
                self._seek_core()
                self._core_ticks += budget.ticks - began

    def _ask(self, assumptions: list[int]) -> bool | None:
        wins = self._arena.work((), assumptions, TURN_TICKS)
        if wins:
            values = self._arena.engine.values(list(self._original))
            cost = self._constant + sum(w for w, value in zip(self._original.values(), values, strict=True) if value)
            move = self._arena.engine.values(list(self._inputs.values())) if cost < self._gap.upper else None
            if move is not None:
                self._gap.offer(dict(zip(self._inputs, move, strict=True)), cost, self._arena.leader)
        return wins

    def _seek_core(self) -> None:
        self._harden()
        least = self._least_assumed
        assumed = [] if least is None else [edge for edge, weight in self._weights.items() if weight >= least]
        wins = self._ask([edge ^ 1 for edge in sorted(assumed, key=self._weights.__getitem__, reverse=True)])
        if wins:
            self._assume_more()
        elif wins is not None:
            self._relax([edge ^ 1 for edge in self._smaller(self._arena.engine.core())])

    def _harden(self) -> None:
        """Only better moves are looked for from now on."""
        for edge in [edge for edge, weight in self._weights.items() if self._certain + weight >= self._gap.upper]:
            self._arena.restrict(edge ^ 1)
            del self._weights[edge]

    def _assume_more(self) -> None:
        if not self._waiting:
            least = self._least_assumed
            lighter = [weight for weight in self._weights.values() if least is None or weight < least]
            self._least_assumed = max(lighter, default=0) // 2 + 1
        for totaliser, count, weight in self._waiting:
            edge = totaliser.at_least(count, self._arena.budget)
            self._weights[edge] = self._weights.get(edge, 0) + weight
            self._owed.setdefault(edge, []).append((totaliser, count, weight))
        self._waiting.clear()

    def _smaller(self, core: list[int]) -> list[int]:
        core = sorted(set(core), key=lambda edge: (-self._weights[edge ^ 1], edge))
        return self._arena.engine.smaller_core(core) if 1 < len(core) <= LONGEST_TRIED else core

    def _relax(self, core: list[int]) -> None:
        self._gap.cores += 1
        if not core:
            self._gap.raise_to(self._gap.upper, self._arena.leader)
            return
        least = min(map(self._weights.__getitem__, core))
        for edge in core:
            self._weights[edge] -= least
            self._pass_on(edge, least)
            if not self._weights[edge]:
                del self._weights[edge]
        if len(core) == 1:
            self._arena.restrict(core[0])
        else:
            self._waiting.append((Totaliser(self._arena.aig, sorted(core)), 2, least))
        self._certain += least
        self._gap.raise_to(self._certain, self._arena.leader)

    def _pass_on(self, edge: int, weight: int) -> None:
        """As much as an edge of a totaliser has paid, its next one is owed. Equal edges of several pay in turn."""
        owed = self._owed.get(edge, [])
        while owed and weight:
            totaliser, count, due = owed.pop()
            paid = min(due, weight)
            weight -= paid
            owed += [(totaliser, count, due - paid)] * (paid < due)
            self._waiting += [(totaliser, count + 1, paid)] * (count < len(totaliser))

    def _descend(self) -> None:
        """By steps that double while they succeed."""
        gap, algebra = self._gap, Algebra(self._arena.aig, self._arena.budget)
        if self._sum is None:
            self._sum = algebra.magnitude(self._cost.copy().shift(-self._constant))
        target = max(gap.upper - self._stride, (gap.lower + gap.upper - 1) // 2)
        room = target - self._constant
        wins = self._ask([algebra.gates.at_least(constant_bits(room, room.bit_length()), self._sum)])
        self._stride = 2 * self._stride if wins else max(self._stride // 2, 1)
        if wins is False:
            gap.raise_to(target + 1, self._arena.leader)
