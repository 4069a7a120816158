"""The turns of the ways to close the gap. Cores begin alone, since they settle most problems at once."""

from __future__ import annotations

from collections import Counter
from functools import partial

from qbf._options.options import Options
from qbf._queries.first_move import FirstMove
from qbf._queries.optimizing.gap import Asker, Gap
from qbf._queries.optimizing.hitting_sets import HittingSets, suits_covers
from qbf._queries.optimizing.model_improving import ModelImproving
from qbf._queries.optimizing.objective import Objective
from qbf._queries.optimizing.oll import FEW_WINDOWS, WINDOW, Oll
from qbf._queries.optimizing.parts import LEAST_SUMMANDS, ByParts
from qbf._queries.optimizing.relaxation import Relaxation
from qbf._queries.optimizing.shortest_path import ShortestPath
from qbf._solving.incremental_engines import LOAD_TICKS_PER_NODE
from qbf._solving.scheduler import Scheduler
from qbfcore.util.budget import Budget

CORE_LEAD, LEAD_PER_EDGE = 8_000_000, 100_000  # ticks
RELAXATION_DELAY, PARTS_DELAY = 250_000, 5_000_000
PARTS_SHARE, LEADING_RELAXATION_SHARE = 32, 24
WIDENING_SHARE = 16  # of covers while cores widen to counts, ...
BOUND_SHARE = 4  # ... of the way with the highest bound, and of paths, which have none until they end, ...
MOVE_SHARE = 2  # ... of the one that has found the best move, and else 1
STEP_TICKS, STEP_TICKS_PER_EDGE = 10_000, 100  # what Python's part of a step counts for

Way = Oll | HittingSets | ModelImproving | ShortestPath | Relaxation | ByParts


class Closer:
    """Each way has kept engines of its own, because the counters of one would slow the calls of another."""

    def __init__(
        self,
        first_move: FirstMove,
        objective: Objective,
        gap: Gap,
        options: Options,
        budget: Budget,
        is_part: bool = False,
    ) -> None:
        self._new_asker = partial(Asker, first_move, objective, gap, options, budget)
        self._askers, self._paths = [self._new_asker()], ShortestPath(first_move, objective, gap, budget)
        self._gap, self._budget = gap, budget
        self._load_ticks = budget.ticks + PARTS_DELAY + LOAD_TICKS_PER_NODE * len(self._askers[0].engines.aig)
        self._finder: Way = Oll(self._askers[0])
        self._turns = Scheduler()
        self._turns.add(self._finder)
        self._relaxation = Relaxation(first_move, objective, gap, budget)
        self._turns.add(self._relaxation, RELAXATION_DELAY)
        self._parts = ByParts(
            first_move, objective, gap, budget, partial(Closer, options=options, budget=budget, is_part=True)
        )
        self._may_split = not is_part and len(objective.weights) >= 2 * LEAST_SUMMANDS

    @property
    def lead(self) -> int:
        """The further ticks for which cores have a large objective to themselves: enough for one on each edge."""
        return LEAD_PER_EDGE * max(len(self._askers[0].weights) - FEW_WINDOWS * WINDOW, 0)

    @property
    def is_led_by_relaxation(self) -> bool:
        """Then the sums are what is hard, and their bits will hardly catch up."""
        others = (way.lower for way in self._turns.used if way is not self._relaxation)
        return not self._relaxation.is_full and self._relaxation.lower > max(others)

    def work(self, ticks: int) -> None:
        gap, budget = self._gap, self._budget
        end = budget.ticks + ticks
        while not gap.is_closed and budget.ticks < end:
            if len(self._askers) == 1 and gap.move is not None and budget.ticks > CORE_LEAD + self.lead:
                self._begin_the_others()
            if self._may_split and gap.move is not None and budget.ticks > self._load_ticks:
                self._may_split = False
                self._turns.add(self._parts, self._turns.least_used())
            way, began, upper = self._turns.in_turn()[0], budget.ticks, gap.upper
            way.step()
            edges = way.size if isinstance(way, Oll) else len(self._askers[0].weights)
            budget.wait(STEP_TICKS + STEP_TICKS_PER_EDGE * edges)
            self._finder = way if gap.upper < upper else self._finder
            self._turns.charge(way, budget.ticks - began, self._share(way))
            if isinstance(way, (HittingSets, ShortestPath, Relaxation, ByParts)) and way.is_full:
                self._turns.remove(way)

    def counters(self) -> Counter[str]:
        return sum(
            (asker.engines.counters() for asker in self._askers),
            self._parts.counters + Counter(self._relaxation.counters()),
        )

    def close(self) -> None:
        for asker in self._askers:
            asker.engines.close()

    def _share(self, way: Way) -> int:
        if isinstance(way, HittingSets) and way.widens:
            return WIDENING_SHARE
        if way is self._parts:
            return PARTS_SHARE
        if way is self._relaxation:
            return LEADING_RELAXATION_SHARE if self.is_led_by_relaxation else MOVE_SHARE
        is_highest = way is max(self._turns.used, key=lambda each: each.lower)
        return BOUND_SHARE if is_highest or way is self._paths else MOVE_SHARE if way is self._finder else 1

    def _begin_the_others(self) -> None:
        level = self._turns.least_used()
        self._askers.append(self._new_asker())
        self._turns.add(self._paths, level)
        self._turns.add(ModelImproving(self._askers[-1]), level)
        if suits_covers(self._askers[0]):
            self._askers.append(self._new_asker())
            self._turns.add(HittingSets(self._askers[-1]), level)
