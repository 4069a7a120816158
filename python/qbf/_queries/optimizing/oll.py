"""A lower bound from cores, as in OLL (Andres and others 2012; Morgado and others 2014).

If some edges cannot all be false, the least of their weights is certain. It moves from each of them to the bound, and
to new edges that count how many more than one are true. So the cost is always the bound plus the weights of the true
edges, and a winning move that makes them all false is optimal. Heavy edges are assumed first, and new ones wait until
the cores have run out. Many edges are first assumed in windows of neighbours, which keeps each core cheap.
"""

from __future__ import annotations

from qbf._queries.optimizing.gap import Asker
from qbfcore.circuit.subgraphs import inputs_of
from qbfcore.terms.cardinality import Totaliser

Count = tuple[Totaliser, int, int]  # a count that it may reach, and the weight of that

WINDOW, FEW_WINDOWS = 128, 4  # edges; with fewer windows, all are assumed at once


class Oll:
    def __init__(self, asker: Asker) -> None:
        self._asker, self._engines, self._gap = asker, asker.engines, asker.gap
        self._weights, self.lower = dict(asker.weights), asker.constant
        self._owed: dict[int, list[Count]] = {}  # by edge: the parts of its weight that come from totalisers
        self._waiting: list[Count] = []
        self._least_assumed: int | None = None  # of the weights; at first none is
        # What is to be assumed, the last first: each has negated edges, the heaviest first. The first has them all.
        self._windows: list[dict[int, None]] = [{}]
        self._place: dict[int, int] | None = None  # of the inputs, in a walk of the formula
        self._heaviest = max(self._weights.values(), default=0)  # or more

    @property
    def size(self) -> int:
        """The edges that a step looks at."""
        return WINDOW if len(self._windows) > 1 else len(self._asker.weights)

    def step(self) -> None:
        if self.lower + self._heaviest >= self._gap.upper:
            self._harden()
        wins = self._asker.wins_with(self._windows[-1])
        if wins and len(self._windows) > 1:
            self._windows.pop()
        elif wins:
            self._assume_more()
        elif wins is not None:
            self._relax(self._asker.core(self._weights))
            if len(self._windows[0]) < FEW_WINDOWS * WINDOW:  # the weights have changed
                self._arrange()

    def _harden(self) -> None:
        """Only better moves are looked for from now on."""
        for edge in [edge for edge, weight in self._weights.items() if self.lower + weight >= self._gap.upper]:
            self._engines.restrict(edge ^ 1)
            for window in self._windows:
                window.pop(edge ^ 1, None)
            del self._weights[edge]
        self._heaviest = max(self._weights.values(), default=0)

    def _assume_more(self) -> None:
        if not self._waiting:
            least = self._least_assumed
            lighter = [weight for weight in self._weights.values() if least is None or weight < least]
            self._least_assumed = max(lighter, default=0) // 2 + 1
        for totaliser, count, weight in self._waiting:
            edge = totaliser.at_least(count, self._engines.budget)
            self._weights[edge] = self._weights.get(edge, 0) + weight
            self._owed.setdefault(edge, []).append((totaliser, count, weight))
        self._waiting.clear()
        self._arrange()

    def _arrange(self) -> None:
        heavy = [edge for edge, weight in self._weights.items() if weight >= (self._least_assumed or 0)]
        self._windows = [
            dict.fromkeys(edge ^ 1 for edge in sorted(edges, key=self._weights.__getitem__, reverse=True))
            for edges in [heavy, *self._neighbours(heavy)]
        ]
        self._heaviest = max(self._weights.values(), default=0)

    def _neighbours(self, edges: list[int]) -> list[list[int]]:
        if len(edges) < FEW_WINDOWS * WINDOW:
            return []
        if self._place is None:
            self._place = {edge: at for at, edge in enumerate(inputs_of(self._engines.aig, self._engines.conjuncts))}
        place = self._place
        ordered = sorted(edges, key=lambda edge: place.get(edge & ~1, edge))
        return [ordered[at : at + WINDOW] for at in range(0, len(ordered), WINDOW)]

    def _relax(self, core: list[int]) -> None:
        self._gap.cores += 1
        if not core:
            self._asker.raise_to(self._gap.upper)
            return
        least = min(map(self._weights.__getitem__, core))
        for edge in core:
            self._weights[edge] -= least
            self._pass_on(edge, least)
            if self._weights[edge] < (self._least_assumed or 1):
                self._windows[0].pop(edge ^ 1, None)
                self._windows[-1].pop(edge ^ 1, None)
            if not self._weights[edge]:
                del self._weights[edge]
        if len(core) == 1:
            self._engines.restrict(core[0])
        else:
            self._waiting.append((Totaliser(self._engines.aig, sorted(core)), 2, least))
        self.lower += least
        self._asker.raise_to(self.lower)

    def _pass_on(self, edge: int, weight: int) -> None:
        """As much as an edge of a totaliser has paid, its next one is owed. Equal edges of several pay in turn."""
        owed = self._owed.get(edge, [])
        while owed and weight:
            totaliser, count, due = owed.pop()
            paid = min(due, weight)
            weight -= paid
            owed += [(totaliser, count, due - paid)] * (paid < due)
            self._waiting += [(totaliser, count + 1, paid)] * (count < len(totaliser))
