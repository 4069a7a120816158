"""The keeper's winning region, learnt as clauses (Bloem, Könighofer and Seidl 2014).

A state from which the attacker can force the play out of the region is widened to a cube, and blocked. The search for
such states takes the region as it was when the round began, and a round without any shows that it is winning.

If learning is `exact`, widening takes that region too, so the rounds are the steps of the fixpoint. Otherwise it takes
the latest one, and a cube may also cover states that no play reaches first. That ends far sooner, but where the keeper
loses it leaves neither steps nor ranks.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import reduce

from qbf._solving.incremental_engines import EXPANSION, IncrementalEngines
from qbf._solving.job import Job
from qbf._solving.over_time.arena import Arena, Win
from qbf._solving.over_time.lost_cubes import (
    ALL_TICKS,
    Cube,
    StepCopy,
    Widener,
    depths_of,
    literals_of,
    opening_functions,
    opening_of,
)
from qbf._solving.over_time.one_step import complete_functions
from qbfcore.engines.abstraction.incremental import IncrementalAbstraction
from qbfcore.util.budget import Budget

NAME = "learning"


class ClauseLearning:
    def __init__(self, arena: Arena, job: Job, budget: Budget, is_exact: bool) -> None:
        self._arena, self._job, self._budget, self._is_exact = arena, job, budget, is_exact
        self._lost: list[tuple[Cube, Cube]] = []  # each with the attacker's first move
        self._regions, self._leader = [arena.start], EXPANSION  # by round
        self._states = IncrementalAbstraction(arena.aig, 0, budget)
        self._states.add([arena.first_states()])
        self._counters = {"fixpoint_rounds": 0, "blocked_cubes": 0}
        job.counted.append(self._counters)

    def run(self) -> Win:
        arena, regions = self._arena, self._regions
        is_kept, is_closed = self._holds(arena.start), False
        while is_kept and not is_closed and len(regions) - 1 != arena.within:
            regions.append(regions[-1])
            self._counters["fixpoint_rounds"] += 1
            is_closed = True
            for cube in self._round():
                regions[-1] = arena.aig.conjoin(regions[-1], reduce(arena.aig.conjoin, cube, 1) ^ 1)
                self._counters["blocked_cubes"] += 1
                is_closed = False
                if not (is_kept := self._holds(regions[-1])):
                    break
        win = Win(arena, is_kept, NAME)
        win.steps = len(regions) - 1 if self._is_exact and not is_kept else None
        if self._job.wants_certificate(win.value) and (is_kept or self._is_exact):
            self._add_evidence(win, regions[-1:] if is_closed else regions)
        return win

    def _holds(self, region: int) -> bool:
        """Where the opponent wins, this leaves its first state in the solver."""
        return self._states.solve((), [region ^ self._arena.is_ours], ALL_TICKS) != self._arena.is_ours

    def _round(self) -> Iterator[Cube]:
        arena, known = self._arena, [cube for cube, _ in self._lost]
        finder = IncrementalEngines(self._budget, self._job.options.seed, self._leader)
        step, widener = StepCopy(arena, finder.aig, depths_of(arena)), Widener(arena, self._is_exact, self._budget)
        finder.conjuncts.append(step.is_good(known) ^ 1)
        finder.restrict(step.start)
        for cube in known:
            finder.restrict(step.is_in(cube) ^ 1)
            widener.leave_out(cube)
            widener.forbid(cube)
        asked, count = [*arena.successors, *opening_of(arena)], len(arena.successors)
        edges = step.literals(asked)
        while finder.work((), (), ALL_TICKS):
            play = literals_of(asked, finder.engine.values(edges))
            cube = widener.widened(play[:count], play[count:])
            self._lost.append((cube, play[count:]))
            yield cube
            finder.restrict(step.is_in(cube) ^ 1)
            widener.leave_out(cube)
            if not self._is_exact:
                widener.forbid(cube)
        self._leader = finder.leader

    def _add_evidence(self, win: Win, regions: list[int]) -> None:
        """The attacker's first moves come with the cubes. All others solve a QBF."""
        if not win.value:
            values = self._states.values(self._arena.latches)
            win.picks = [latch for latch, value in zip(self._arena.latches, values, strict=True) if value]
        win.regions = [region ^ (not win.is_kept) for region in regions]
        win.functions = {} if win.is_kept else opening_functions(self._arena, self._lost, self._budget)
        complete_functions(win, self._job, self._budget)
