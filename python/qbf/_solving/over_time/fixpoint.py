"""The keeper's winning region as a greatest fixpoint, on decision diagrams.

Next values are put in as functions, so no diagram has a variable of the successor, and each is built when a region
first reads its latch. They are simplified as the region shrinks.

A round puts the next values only into the frontier, which rules out the states that the last one lost and
may be anything on those lost before. For that it keeps the good steps. A fused round keeps none: it puts them into the
whole region, and quantifies the last move as it conjoins that with what is allowed.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce

from qbf._solving.job import Job
from qbf._solving.over_time.arena import Arena, Win
from qbf._solving.over_time.witnesses import first_state, flat_functions, quantified, small_functions
from qbfcore.games.state_space import Plays, StateSpace
from qbfcore.util.budget import Budget

NAME = "fixpoint"
MOST_NODES = 30_000_000


class GameFixpoint:
    """`parts` are conditions whose failure lets the attacker win. Each is solved alone before all are together.

    The order matters more than anything else, so one that `fuses` also begins with another.
    """

    def __init__(
        self, arena: Arena, job: Job, budget: Budget, parts: Sequence[Sequence[int]] = (), fuses: bool = False
    ) -> None:
        self._arena, self._parts, self._job, self._fuses = arena, parts, job, fuses
        inputs = arena.read([arena.allowed, arena.won, arena.start, arena.initial], budget)
        records = {latch: edge & ~1 for latch, edge in arena.successors.items() if edge & ~1 not in arena.successors}
        if fuses:
            together: dict[int, list[int]] = {}
            for edge in reversed(inputs):
                together.setdefault(records.get(edge, edge), []).append(edge)
            inputs = [edge for group in together.values() for edge in group]
        self._space = StateSpace(arena.aig, inputs, budget, MOST_NODES)
        self._space.sift_together(records)
        self._successors: dict[int, Plays] = {}
        self._initial, self._start, self._won = self._space.sets_of([arena.initial, arena.start, arena.won])
        for latch in filter(arena.fixed.__contains__, reversed(inputs)):
            self._initial &= self._space.variable(latch) if arena.fixed[latch] else ~self._space.variable(latch)
        self._counters = {"fixpoint_rounds": 0, "reorderings": 0}
        job.counted.append(self._counters)
        self._rounds: list[tuple[Plays, Plays]] | None = None  # what each has left, and its good steps

    def run(self, only: bool | None = None) -> Win:
        """Perhaps `only` one player's win needs evidence. The rounds are kept in a second run, if they are that."""
        region, step, steps = self._solve()
        win = Win(self._arena, self._holds(region), NAME)
        win.steps = None if win.is_kept or self._parts else steps
        if self._job.wants_certificate(win.value) and only in (None, win.is_kept):
            if not win.is_kept or steps == self._arena.within:
                self._rounds = []
                region, step, _ = self._solve()
            self._add_evidence(win, region, step)
        return win

    def _holds(self, region: Plays) -> bool:
        return not self._initial & ~region if self._arena.is_ours else bool(self._initial & region)

    def _solve(self) -> tuple[Plays, Plays, int]:
        space = self._space
        if not self._parts:
            return self._greatest(self._start, space.sets_of([self._arena.allowed])[0], self._start)
        solved = []
        for part in self._parts:
            allowed = reduce(Plays.__and__, space.sets_of(part), space.constant(True)) | self._won
            region, step, _ = self._greatest(self._start, allowed, self._start)
            if not self._holds(region):
                return region, step, 0
            solved.append((region, step))
        region = reduce(Plays.__and__, (region for region, _ in solved))
        step = reduce(lambda step, each: (step & each[1]).within(region), solved, space.constant(True))
        return self._greatest(region, step, space.constant(True))

    def _greatest(self, region: Plays, step: Plays, frontier: Plays) -> tuple[Plays, Plays, int]:
        """Or as far as it takes to lose. With the good steps from that region, and the number of rounds."""
        rounds, narrowed = 0, dict[int, Plays]()
        fuses = self._fuses and self._rounds is None
        while self._holds(region) and rounds != self._arena.within:
            stays = self._won | self._before(region if fuses else frontier, region, narrowed)
            step = step.within(region) if fuses else step & stays
            left = region & quantified(step, self._arena.blocks, True, stays if fuses else None)
            self._counters["fixpoint_rounds"] += 1
            self._counters["reorderings"] = self._space.reorderings
            if left == region:
                return region, step & stays if fuses and self._job.options.certificate else step, rounds
            if self._rounds is not None:
                self._rounds.append((left, step))
            region, frontier, rounds = left, left.within(region), rounds + 1
        return region, step, rounds

    def _before(self, states: Plays, care: Plays, narrowed: dict[int, Plays]) -> Plays:
        """`narrowed` keeps the next values for a care set that only shrinks."""
        edges = self._arena.successors
        latches = [*filter(edges.__contains__, states.support())]
        new = [latch for latch in latches if latch not in self._successors]
        self._successors.update(zip(new, self._space.sets_of(map(edges.__getitem__, new)), strict=True))
        for latch in latches:
            narrowed[latch] = narrowed.get(latch, self._successors[latch]).within(care)
            self._space.set_next(latch, narrowed[latch])
        return self._space.before(states)

    def _add_evidence(self, win: Win, region: Plays, step: Plays) -> None:
        """The diagrams become circuits last, so that all have one order."""
        regions, good, care = [region], step, region
        if self._rounds is not None:
            regions, good, kept = [self._start], self._space.constant(False), self._start
            for left, own in self._rounds:
                good = left.choose(own, good) if win.is_kept else (kept & ~left).choose(~own, good)
                kept &= left
                regions.append(left)
            care = self._start if win.is_kept else self._start & ~region
        if not win.value:
            win.picks = first_state(self._arena, self._space, self._initial & (region if win.is_kept else ~region))
        functions_for = small_functions if win.value and not self._job.is_dqbf else flat_functions
        win.functions = functions_for(self._space, good, care, self._arena.blocks, win.is_kept)
        win.regions, win.order = [each.edge({}) ^ (not win.is_kept) for each in regions], self._space.order
