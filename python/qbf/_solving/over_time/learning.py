"""The keeper's winning region, learnt as clauses (Bloem, Könighofer and Seidl 2014).

A state from which the attacker can force the play out of the region is widened to a cube, and blocked. The search for
such states takes the region as it was when the round began, and a round without any shows that it is winning.

If learning is `exact`, widening takes that region too, so the rounds are the steps of the fixpoint. Otherwise it takes
the latest one, and a cube may also cover states that no play reaches first. That ends far sooner, but where the keeper
loses it leaves neither steps nor ranks.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import accumulate, pairwise

from qbf._solving.incremental_engines import EXPANSION, IncrementalEngines
from qbf._solving.job import Job
from qbf._solving.over_time.arena import Arena, Win
from qbf._solving.over_time.one_step import complete_functions
from qbfcore.aig.aig import Aig
from qbfcore.engines.abstraction.incremental import IncrementalAbstraction
from qbfcore.util.budget import Budget

NAME = "learning"
ALL_TICKS = 1 << 60
Cube = Sequence[int]  # literals of the arena's inputs


class _Step:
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


class _Widener:
    """It asks whether the keeper has a good reply in some state of a cube."""

    def __init__(self, arena: Arena, depths: Sequence[int], is_exact: bool, budget: Budget) -> None:
        self._aig = aig = Aig()
        self._engine = IncrementalAbstraction(aig, 0, budget)
        self._step = step = _Step(arena, aig, [max(depth - 1, 0) for depth in depths])
        self._engine.add([step.start, step.is_good([])])
        self._before = None if is_exact else _Step(arena, aig, [0] * len(depths))
        if (before := self._before) is not None:
            self._follows, (self._is_first,) = aig.add_input(), arena.copied([arena.first_states()], aig, step.now)
            differences = (aig.conjoin(step.now[x] ^ s, before.then[x] ^ s ^ 1) for x in before.then for s in (0, 1))
            flaws = before.start ^ 1, before.won, before.is_good([]) ^ 1, *differences
            self._engine.add([aig.conjoin(self._follows, flaw) ^ 1 for flaw in flaws])

    def block(self, cube: Cube, as_successor: bool) -> None:
        both, step = self._aig.conjoin, self._step
        self._engine.add([step.is_in(cube) ^ 1])
        if as_successor:
            self._engine.add([both(step.won ^ 1, step.leads_into(cube)) ^ 1])
        if self._before is not None:
            self._engine.add([both(self._follows, self._before.is_in(cube)) ^ 1])

    def widened(self, state: Cube, move: Cube) -> Cube:
        given = self._step.literals(move)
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


class ClauseLearning:
    def __init__(self, arena: Arena, job: Job, budget: Budget, is_exact: bool) -> None:
        self._arena, self._job, self._budget, self._is_exact = arena, job, budget, is_exact
        keepers = [False, *(keeps for keeps, _ in arena.blocks)]
        self._depths = [*accumulate(int(mover != last) for last, mover in pairwise(keepers))]
        self._first = [x for (_, own), depth in zip(arena.blocks, self._depths, strict=True) if not depth for x in own]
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
        step, widener = (
            _Step(arena, finder.aig, self._depths),
            _Widener(arena, self._depths, self._is_exact, self._budget),
        )
        finder.conjuncts.append(step.is_good(known) ^ 1)
        finder.restrict(step.start)
        for cube in known:
            finder.restrict(step.is_in(cube) ^ 1)
            widener.block(cube, as_successor=True)
        asked, count = [*arena.successors, *self._first], len(arena.successors)
        edges = step.literals(asked)
        while finder.work((), (), ALL_TICKS):
            play = [edge ^ (not value) for edge, value in zip(asked, finder.engine.values(edges), strict=True)]
            cube = widener.widened(play[:count], play[count:])
            self._lost.append((cube, play[count:]))
            yield cube
            finder.restrict(step.is_in(cube) ^ 1)
            widener.block(cube, as_successor=not self._is_exact)
        self._leader = finder.leader

    def _add_evidence(self, win: Win, regions: list[int]) -> None:
        """The attacker's first moves come with the cubes. All others solve a QBF."""
        if not win.value:
            values = self._states.values(self._arena.latches)
            win.picks = [latch for latch, value in zip(self._arena.latches, values, strict=True) if value]
        win.regions = [region ^ (not win.is_kept) for region in regions]
        win.functions = {} if win.is_kept else self._first_moves()
        complete_functions(win, self._job, self._budget)

    def _first_moves(self) -> dict[int, int]:
        """Those of the first cube that the state is in."""
        arena, functions, is_open = self._arena, dict.fromkeys(self._first, 0), 1
        for cube, move in self._budget.paced(self._lost):
            is_in = reduce(arena.aig.conjoin, cube, 1)
            is_first, is_open = arena.aig.conjoin(is_open, is_in), arena.aig.conjoin(is_open, is_in ^ 1)
            functions.update({edge: arena.either(functions[edge], is_first) for edge in move if not edge & 1})
        return functions
