"""A lower bound from the cheapest cover of the cores, as in implicit hitting sets (Davies and Bacchus 2011).

Linear programming finds the cover, so many different weights cost it nothing. If a move wins that pays for no more than
the cheapest cover, that is optimal, and if none does there is a new core.

Where a design must survive failures, each core is a set of parts without those that have failed. Such a family of
clauses says that the set needs so many parts, which is one row and a far stronger one. So a core is widened by the
edges that can take the place of one of its own, and the engines are asked how many of them all are needed.
"""

from __future__ import annotations

from collections.abc import Generator, Iterator
from itertools import compress
from typing import TypeVar

from qbf._queries.optimizing.gap import TURN_TICKS, Asker
from qbfcore.queries.mip.branch_and_bound import MOST_TOTAL, BranchAndBound
from qbfcore.terms.cardinality import Totaliser

T = TypeVar("T")
Steps = Generator[None, None, T]  # it yields where another way may have a turn

MOST_EDGES, MOST_CELLS = 5000, 8_000_000  # of the dense tableau
LONGEST_WIDENED = 100  # of a core; each edge costs a question
SHORT_FACTOR = 2  # times the shortest core: what is widened although the cheapest cover meets it
FREE_TRIALS, TRIALS_PER_SUCCESS, RARE_TRIAL = 3, 3, 30  # of widening, which goes on at one core in so many
COUNT_TURNS = 20  # for proving a count


def suits_covers(asker: Asker) -> bool:
    return 0 < len(asker.weights) <= MOST_EDGES and sum(asker.weights.values()) <= MOST_TOTAL


class HittingSets:
    def __init__(self, asker: Asker) -> None:
        self._asker, self._gap, self._weights, self.lower = asker, asker.gap, asker.weights, asker.constant
        self._edges = sorted(self._weights, key=self._weights.__getitem__, reverse=True)
        self._places = {edge: place for place, edge in enumerate(self._edges)}
        self._brancher = BranchAndBound(asker.engines.budget)
        for edge in self._edges:
            self._brancher.add_column(1, self._weights[edge])
        self._rows, self._trials, self._steps = 0, FREE_TRIALS, self._search()
        self._shortest = LONGEST_WIDENED

    @property
    def is_full(self) -> bool:
        return self._rows * len(self._edges) > MOST_CELLS

    @property
    def widens(self) -> bool:
        """Its rows are then far stronger than cores, even before its bound shows it."""
        return self._trials > FREE_TRIALS

    def step(self) -> None:
        next(self._steps)

    def _search(self) -> Iterator[None]:
        """After a cover has lost, the cheapest edges of each new row join it until it wins."""
        asker, brancher = self._asker, self._brancher
        while True:
            cover = brancher.propose(min(self._gap.upper - asker.constant, MOST_TOTAL + 1), TURN_TICKS)
            self.lower = self._gap.upper if brancher.is_exhausted else asker.constant + max(brancher.lower, 0)
            asker.raise_to(self.lower)
            yield
            taken, is_first = set(compress(self._edges, cover or ())), True
            while cover is not None and not (yield from self._wins([x for x in self._edges if x not in taken])):
                row, need = yield from self._add_rows(asker.core(self._weights), is_first)
                is_first = False
                if not row:
                    asker.raise_to(self._gap.upper)
                spare = sorted((edge for edge in row if edge not in taken), key=self._weights.__getitem__)
                taken.update(spare[: max(need - len(taken.intersection(row)), 1)])

    def _wins(self, without: list[int]) -> Steps[bool]:
        yield
        while (wins := self._asker.wins_without(without)) is None:
            yield
        return wins

    def _add_rows(self, core: list[int], is_urgent: bool) -> Steps[tuple[list[int], int]]:
        """Returns the stronger one. A long count is dear to prove, so only a core of the cheapest cover gets one."""
        self._gap.cores += 1
        row, need = core, 1
        self._shortest = min(self._shortest, len(core)) if len(core) > 1 else self._shortest
        longest = LONGEST_WIDENED if is_urgent else min(LONGEST_WIDENED, SHORT_FACTOR * self._shortest)
        if 1 < len(core) <= longest and (self._trials > 0 or not self._rows % RARE_TRIAL):
            core = yield from self._minimal(core)
            wider = [*core, *(yield from self._stand_ins(core))] if len(core) > 1 else core
            need = yield from self._needed(wider, len(wider) - len(core) + 1)
            row = wider if need > 1 else core
            self._trials = max(self._trials, 0) + (TRIALS_PER_SUCCESS if need > 1 else -1)
        for edges, count in [(row, need)] + [(core, 1)] * (len(row) - len(core) >= need):
            self._brancher.add_row([(self._places[edge], 1) for edge in edges], count, len(edges))
            self._rows += 1
        return row, need

    def _minimal(self, core: list[int]) -> Steps[list[int]]:
        for edge in list(core):
            if edge in core and not (yield from self._wins([other for other in core if other != edge])):
                core = self._asker.core(self._weights)
        return core

    def _stand_ins(self, core: list[int]) -> Steps[list[int]]:
        """The edges that make a minimal core again in the place of its last. Any move without the others has them."""
        rest, found = core[:-1], []
        candidates = self._asker.paid.difference(core) if (yield from self._wins(rest)) else set()
        while candidates:
            candidates.remove(edge := max(candidates))
            if (yield from self._wins([*rest, edge])):
                candidates &= self._asker.paid
            elif len(self._asker.core(self._weights)) == len(core):
                found.append(edge)
        return found

    def _needed(self, edges: list[int], most: int) -> Steps[int]:
        engines, need = self._asker.engines, 1
        totaliser, turns = Totaliser(engines.aig, edges), COUNT_TURNS
        while need < most and turns:
            wins = self._asker.wins_without([totaliser.at_least(need + 1, engines.budget)])
            need, turns = need + (wins is False), 0 if wins else turns - (wins is None)
            yield
        return need
