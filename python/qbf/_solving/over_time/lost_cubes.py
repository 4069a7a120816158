"""Cubes of states that the keeper has lost: widening a state to one, and the attacker's moves from them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import reduce
from itertools import accumulate, pairwise

from qbf._solving.over_time.arena import Arena
from qbfcore.aig.aig import Aig
from qbfcore.engines.abstraction.incremental import IncrementalAbstraction
from qbfcore.util.budget import Budget

ALL_TICKS = 1 << 60
Cube = Sequence[int]  # literals of the arena's inputs


def depths_of(arena: Arena) -> list[int]:
    """Of the blocks, where the attacker's are even."""
    keepers = [False, *(keeps for keeps, _ in arena.blocks)]
    return [*accumulate(int(mover != last) for last, mover in pairwise(keepers))]


def opening_of(arena: Arena) -> list[int]:
    """The attacker's moves before any of the keeper's."""
    return [move for (_, own), depth in zip(arena.blocks, depths_of(arena), strict=True) if not depth for move in own]


def literals_of(edges: Iterable[int], values: Iterable[bool]) -> list[int]:
    return [edge ^ (not value) for edge, value in zip(edges, values, strict=True)]


def opening_functions(arena: Arena, lost: Iterable[tuple[Cube, Cube]], budget: Budget) -> dict[int, int]:
    """Each cube comes with an opening, and that of the first cube that has the state is played."""
    functions, is_open = dict.fromkeys(opening_of(arena), 0), 1
    for cube, move in budget.paced(lost):
        is_in = reduce(arena.aig.conjoin, cube, 1)
        is_first, is_open = arena.aig.conjoin(is_open, is_in), arena.aig.conjoin(is_open, is_in ^ 1)
        functions.update({edge: arena.either(functions[edge], is_first) for edge in move if not edge & 1})
    return functions


class StepCopy:
    """A copy of the arena's step in another graph, with these depths for its blocks."""

    def __init__(self, arena: Arena, aig: Aig, depths: Sequence[int]) -> None:
        moves = {move: depth for (_, block), depth in zip(arena.blocks, depths, strict=True) for move in block}
        self.aig, self.now = aig, {edge: aig.add_input(moves.get(edge, 0)) for edge in (*arena.latches, *moves)}
        edges = [arena.start, arena.won, arena.allowed, *arena.successors.values()]
        self.start, self.won, allowed, *successors = arena.copied(edges, aig, self.now)
        self.then = dict(zip(arena.successors, successors, strict=True))
        self._goes_on = aig.conjoin(allowed, *arena.copied([arena.start], aig, self.then))

    def literals(self, cube: Cube) -> list[int]:
        return [self.now[edge & ~1] ^ edge & 1 for edge in cube]

    def is_in(self, cube: Cube) -> int:
        return reduce(self.aig.conjoin, self.literals(cube), 1)

    def leads_into(self, cube: Cube) -> int:
        return reduce(self.aig.conjoin, (self.then[edge & ~1] ^ edge & 1 for edge in cube), 1)

    def is_good(self, cubes: Sequence[Cube]) -> int:
        stays = reduce(self.aig.conjoin, (self.leads_into(cube) ^ 1 for cube in cubes), self._goes_on)
        return self.aig.conjoin(self.won ^ 1, stays ^ 1) ^ 1


class Widener:
    """It asks whether the keeper has a good reply in some state of a cube."""

    def __init__(self, arena: Arena, is_exact: bool, budget: Budget) -> None:
        """Unless it `is_exact`, a cube may also get states that no play reaches before it has entered the cube."""
        depths, self._selectors = depths_of(arena), list[int]()
        self._aig = aig = Aig()
        self._engine = IncrementalAbstraction(aig, 0, budget)
        self._step = step = StepCopy(arena, aig, [max(depth - 1, 0) for depth in depths])
        self._engine.add([step.start, step.is_good([])])
        self._before = None if is_exact else StepCopy(arena, aig, [0] * len(depths))
        if (before := self._before) is not None:
            self._follows, (self._is_first,) = aig.add_input(), arena.copied([arena.first_states()], aig, step.now)
            differences = (aig.conjoin(step.now[x] ^ s, before.then[x] ^ s ^ 1) for x in before.then for s in (0, 1))
            flaws = before.start ^ 1, before.won, before.is_good([]) ^ 1, *differences
            self._engine.add([aig.conjoin(self._follows, flaw) ^ 1 for flaw in flaws])

    def leave_out(self, cube: Cube) -> None:
        """Its states no longer matter."""
        self._engine.add([self._step.is_in(cube) ^ 1])
        if self._before is not None:
            self._engine.add([self._aig.conjoin(self._follows, self._before.is_in(cube)) ^ 1])

    def forbid(self, cube: Cube, rank: int | None = None) -> None:
        """A reply that leads into it is no good: from now on, or with a rank, in questions about higher ones."""
        edge = self._aig.conjoin(self._step.won ^ 1, self._step.leads_into(cube))
        if rank is not None:
            self._selectors += [self._aig.add_input() for _ in range(len(self._selectors), rank + 1)]
            edge = self._aig.conjoin(edge, self._selectors[rank])
        self._engine.add([edge ^ 1])

    def escape(self, state: Cube, move: Cube, rank: int) -> Cube | None:
        """Where a good reply leads, if the keeper has one and moves last."""
        if self._lost_part(state, [*self._selectors[:rank], *self._step.literals(move)]) is not None:
            return None
        return literals_of(self._step.then, self._engine.values([*self._step.then.values()]))

    def widened(self, state: Cube, move: Cube, rank: int = 0) -> Cube:
        given = [*self._selectors[:rank], *self._step.literals(move)]
        cube = self._lost_part(state, given)
        assert cube is not None
        for enters in (False, True)[: 1 + (self._before is not None)]:
            for literal in cube[::-1]:
                if literal in cube:
                    rest = [other for other in cube if other != literal]
                    part = self._lost_part(rest, [*given, self._enters(rest)] if enters else given)
                    cube = cube if part is None else part
        return cube

    def _enters(self, cube: Cube) -> int:
        """That the state is a first one, or follows one of the region that is outside the cube."""
        assert self._before is not None
        both = self._aig.conjoin
        return both(self._is_first ^ 1, both(self._follows, self._before.is_in(cube) ^ 1) ^ 1) ^ 1

    def _lost_part(self, cube: Cube, given: Sequence[int]) -> Cube | None:
        """The literals that leave the keeper no good reply. None if it has one."""
        literals = self._step.literals(cube)
        if self._engine.solve((), [*given, *literals], ALL_TICKS):
            return None
        core = set(self._engine.core())
        return [literal for literal, own in zip(cube, literals, strict=True) if own in core]
