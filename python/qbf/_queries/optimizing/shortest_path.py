"""The optimum as the shortest path in the decision diagram of the winning region.

Cores are weak where one constraint adds up many weights, as a knapsack's does, and there the diagram is small.
"""

from __future__ import annotations

from typing import Any

from qbf._queries.first_move import FirstMove
from qbf._queries.optimizing.gap import Gap
from qbf._queries.optimizing.objective import Objective
from qbf._queries.regions.winning_region import region_of
from qbf._solving.racing import within_ticks
from qbfcore.aig.aig import Aig
from qbfcore.bdd.diagram import diagram_of
from qbfcore.circuit.subgraphs import conjunction, inputs_of
from qbfcore.util.budget import Budget

FIRST_TICKS, GROWTH = 20_000_000, 3  # it cannot pause, so each attempt begins afresh
DIAGRAM_NODES = 2_000_000


class ShortestPath:
    def __init__(self, first_move: FirstMove, objective: Objective, gap: Gap, budget: Budget) -> None:
        self._first_move, self._objective, self._gap, self._budget = first_move, objective, gap, budget
        self._ticks, self.lower, self.is_full = FIRST_TICKS, objective.cost.low, False

    def step(self) -> None:
        try:
            moves = within_ticks(self._best_moves, self._ticks, self._budget)
        except MemoryError:
            moves, self.is_full = None, True
        self._ticks *= GROWTH
        if moves is not None:
            for move in moves:
                self._gap.offer(move, self._objective.cost_of(move), "bdd")
            self._gap.raise_to(self._gap.upper, "bdd")

    def _best_moves(self, budget: Budget) -> list[dict[Any, bool]]:
        """One, unless none wins."""
        aig, objective = Aig(), self._objective
        inputs = {key: aig.add_input() for key in dict.fromkeys([*self._first_move.keys, *objective.keys])}
        region = region_of(aig, self._first_move.goal(aig, inputs, budget, apart=True), budget)
        (edges, conditions), own = objective.edges(aig, inputs), set(inputs.values())
        for at, gate in enumerate(edges):
            if gate > 1 and gate & ~1 not in own:  # a weight must be on an input
                edge = edges[at] = aig.add_input()
                conditions.append(aig.conjoin(aig.conjoin(edge, gate ^ 1) ^ 1, aig.conjoin(edge ^ 1, gate) ^ 1))
        weights, root = objective.sum_over(edges).weighted_bits()[0], conjunction(aig, [region, *conditions], budget)
        diagram = diagram_of(aig, root, inputs_of(aig, [root, *weights]), DIAGRAM_NODES, budget)
        if diagram is None:
            raise MemoryError
        if (model := diagram.cheapest(weights)) is None:
            return []
        true = set(model)
        return [{key: edge in true for key, edge in inputs.items()}]
