"""Ever more steps of a game in one incremental solver, until the attacker wins them: plans, and short wins."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce

from qbf._formula.circuit import Circuit
from qbf._results.result import Result
from qbf._solving.incremental_engines import EXPANSION, IncrementalEngines
from qbf._solving.job import Job
from qbf._solving.over_time.arena import Arena, Win
from qbf._solving.over_time.one_step import formula_of
from qbfcore.util.budget import Budget

NAME = "unrolling"


class Unrolling:
    """The attacker is existential. Where it `sees` only a part, the keeper has `told` it that part before each of its
    `moves`, and last shows a play that fits all that: the `first` state and its `replies`.

    Each step has its copies of the inputs, by the arena's edges.
    """

    def __init__(self, arena: Arena, sees: bool, job: Job, budget: Budget) -> None:
        self._arena, self._sees, self._job, self._budget = arena, sees, job, budget
        self._engines = IncrementalEngines(budget, job.options.seed, EXPANSION)
        self._engines.live = lambda: self._engines.conjuncts[-1:]
        keeper_picks = not arena.is_ours and not sees and len(arena.fixed) < len(arena.latches)
        self.aig, self._depth = self._engines.aig, int(keeper_picks)
        self._blocks: dict[int, list[int]] = {}
        self.told: list[list[int]] = []
        self.moves: list[dict[int, int]] = []
        self.opening: dict[int, bool] = {}  # once it has won: the copies that it sets before the keeper does anything
        self._begin()

    def run(self) -> Win:
        try:
            while not (is_beaten := self._decide()) and len(self.moves) != self._arena.within:
                self.add_step()
        finally:
            self._job.counted.append(self._engines.counters())
            self._engines.close()
        win = Win(self._arena, not is_beaten, NAME)
        win.steps = len(self.moves) if is_beaten else None
        return win

    def formula(self) -> Circuit:
        """That the attacker wins the steps so far."""
        blocks = [(depth % 2 == 0, self._blocks[depth]) for depth in sorted(self._blocks)]
        return formula_of(self.aig, blocks, self._goal(), self._budget)

    def add_step(self) -> None:
        arena, moves = self._arena, dict[int, int]()
        if arena.seen:
            for depth in [depth for depth in self._blocks if depth > self._depth]:
                del self._blocks[depth]
            self.told.append([self._new_input(self._depth + 1) for _ in arena.seen])
            self._depth += 2
        for keeps, block in arena.blocks:
            self._depth += not self._sees and keeps != self._depth % 2
            moves |= {edge: self._new_input(self._depth) for edge in block if not (keeps and self._sees)}
        self.moves.append(moves)
        if arena.seen:
            self._begin()
        for step in range(len(self.replies), len(self.moves)):
            self._play(step)

    def _new_input(self, depth: int) -> int:
        self._blocks.setdefault(depth, []).append(edge := self.aig.add_input(depth))
        return edge

    def _begin(self) -> None:
        """With sight, the hidden play is made anew for each length, since it comes after all that we are told."""
        arena, depth = self._arena, self._depth + self._sees
        self.first = {x: arena.fixed[x] if x in arena.fixed else self._new_input(depth) for x in arena.latches}
        self.replies: list[dict[int, int]] = []
        (is_first,), self._state = arena.copied([arena.initial], self.aig, self.first), self.first
        self._beaten, self._goes_on = (0, is_first) if arena.is_ours else (is_first ^ 1, 1)

    def _play(self, step: int) -> None:
        arena, both, moves = self._arena, self.aig.conjoin, self.moves[step]
        hidden = (edge for _, block in arena.blocks for edge in block if edge not in moves)
        self.replies.append({edge: self._new_input(self._depth + 1) for edge in hidden})
        edges = [arena.start, arena.won, arena.allowed, *arena.successors.values(), *arena.seen]
        start, won, allowed, *rest = arena.copied(edges, self.aig, self._state | moves | self.replies[step])
        pairs = zip(self.told[step] if arena.seen else (), rest[len(arena.successors) :], strict=True)
        excuses = [both(a ^ sign, b ^ sign ^ 1) for a, b in pairs for sign in (0, 1)] if self._sees else [start ^ 1]
        self._beaten = self._either(self._beaten, both(self._goes_on, self._either(allowed ^ 1, *excuses)))
        self._goes_on, self._state = both(self._goes_on, won ^ 1), dict(zip(arena.successors, rest, strict=False))
        self._budget.wait(50 * len(rest))

    def _either(self, *edges: int) -> int:
        return reduce(self.aig.conjoin, (edge ^ 1 for edge in edges)) ^ 1

    def _goal(self) -> int:
        (start,) = self._arena.copied([self._arena.start], self.aig, self._state)
        return self._either(self._beaten, self.aig.conjoin(self._goes_on, start ^ 1))

    def _decide(self) -> bool:
        engines, job, selector = self._engines, self._job, self.aig.add_input(0)
        engines.conjuncts.append(self._either(selector ^ 1, self._goal()))
        engines.changed()
        found = engines.decide([selector], (), lambda beside: job.decide(self.formula(), False, self._budget, beside))
        if found:
            self.opening = dict(zip(first := self._blocks.get(0, []), self._values(found, first), strict=True))
        else:
            engines.restrict(selector ^ 1)
        return bool(found)

    def _values(self, found: bool | Result, edges: Sequence[int]) -> list[bool]:
        if isinstance(found, Result):
            return [bool((found.assignment or {}).get(edge)) for edge in edges]
        return self._engines.engine.values(edges)
