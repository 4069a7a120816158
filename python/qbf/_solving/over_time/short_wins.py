"""The attacker's win in a few steps, by unrolling, and its ranks.

The ranks come from a search through the plays that its moves leave open. A state is done once each reply leads to a
lower rank, and is then widened to a cube, which spares the search most others (Narodytska and others 2014).
"""

from __future__ import annotations

from copy import copy
from functools import reduce

from qbf._solving.job import Job
from qbf._solving.over_time.arena import Arena, Win
from qbf._solving.over_time.lost_cubes import (
    ALL_TICKS,
    Cube,
    Widener,
    depths_of,
    literals_of,
    opening_functions,
    opening_of,
)
from qbf._solving.over_time.unrolling import Unrolling
from qbfcore.engines.abstraction.incremental import IncrementalAbstraction
from qbfcore.util.budget import Budget


def short_win(arena: Arena, job: Job, budget: Budget) -> Win | None:
    """None where a certificate is due and it has none: for the keeper, or for an attacker that moves after that."""
    if max(depths_of(arena), default=0) > 1 and job.wants_certificate(not arena.is_ours):
        return None
    unrolling = Unrolling(arena, False, job, budget)
    win = unrolling.run()
    if not job.wants_certificate(win.value):
        return win
    if win.steps is None:
        return None
    ranks = _Ranks(arena, win.steps, job, budget)
    if arena.is_ours:
        win.picks = [latch for latch, own in unrolling.first.items() if unrolling.opening.get(own, own == 1)]
        ranks.cover(reduce(arena.aig.conjoin, (latch ^ (latch not in win.picks) for latch in arena.latches), 1))
    else:
        ranks.cover(arena.first_states())
    win.functions = opening_functions(arena, (each for own in ranks.lost for each in own), budget)
    cubes = ([reduce(arena.aig.conjoin, cube, 1) for cube, _ in own] for own in ranks.lost[1:])
    win.regions = [arena.start ^ 1, *(reduce(arena.either, own, 0) for own in cubes)]
    return win


class _Ranks:
    """`lost` has the cubes of each rank up to so many `steps`, each with the attacker's move."""

    def __init__(self, arena: Arena, steps: int, job: Job, budget: Budget) -> None:
        self._arena, self._job, self._budget = arena, job, budget
        self._widener = Widener(arena, True, budget)
        self.lost: list[list[tuple[Cube, Cube]]] = [[] for _ in range(steps + 1)]

    def cover(self, states: int) -> None:
        arena, rest = self._arena, IncrementalAbstraction(self._arena.aig, 0, self._budget)
        rest.add([states, arena.start])
        while rest.solve((), (), ALL_TICKS):
            cube = self._cube_for(literals_of(arena.successors, rest.values([*arena.successors])))
            rest.add([reduce(arena.aig.conjoin, cube, 1) ^ 1])

    def _cube_for(self, first: Cube) -> Cube:
        path, cube = [self._opened(first)], first
        while path:
            state, move, rank = path[-1]
            if (after := self._widener.escape(state, move, rank)) is not None:
                path.append(self._opened(after))
                continue
            cube = self._widener.widened(*path.pop())
            self._widener.forbid(cube, rank)
            self.lost[rank].append((cube, move))
        return cube

    def _opened(self, state: Cube) -> tuple[Cube, Cube, int]:
        """With the first move of a shortest win from there, and its steps."""
        arena = copy(self._arena)
        arena.initial, arena.fixed = 1, dict.fromkeys(arena.latches, 0) | {edge & ~1: ~edge & 1 for edge in state}
        unrolling, moves = Unrolling(arena, False, self._job, self._budget), opening_of(arena)
        steps = unrolling.run().steps
        assert steps
        return state, literals_of(moves, (unrolling.opening[unrolling.moves[0][move]] for move in moves)), steps
