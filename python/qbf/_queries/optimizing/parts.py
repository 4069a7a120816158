"""The least cost as a sum over independent parts, whose conjuncts and summands share no variable of ours."""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Callable, Iterator
from typing import Any

from qbf._expressions.free_variables import free_variables
from qbf._expressions.logic import all_of
from qbf._expressions.words import summands_of, weighted_sum
from qbf._formula.circuit import quiet_circuit
from qbf._formula.games import PrenexGame
from qbf._queries.first_move import FirstMove
from qbf._queries.optimizing.gap import Gap
from qbf._queries.optimizing.objective import Objective
from qbfcore.terms.chains import conjuncts_of
from qbfcore.terms.independence import groups_of
from qbfcore.util.budget import Budget

Part = tuple[list[Any], list[Any]]  # conjuncts, and summands with their weights

LEAST_SUMMANDS, BUNDLE = 4, 40  # of a part that is worth engines of its own; of the smaller ones that share theirs
FIRST_TURN = 30_000_000  # ticks for a part, before the others have theirs


class ByParts:
    """`closer_for` makes what closes the gap of one."""

    def __init__(
        self, first_move: FirstMove, objective: Objective, gap: Gap, budget: Budget, closer_for: Callable[..., Any]
    ) -> None:
        self.lower, self.is_full, self.counters = objective.cost.low, False, Counter[str]()
        self._objective, self._gap, self._budget, self._closer_for = objective, gap, budget, closer_for
        self._move: dict[Any, bool] = {}  # for the parts that have one
        self._steps = self._run(first_move)

    def step(self) -> None:
        self.is_full = next(self._steps, True)

    def _run(self, first_move: FirstMove) -> Iterator[bool]:
        game = PrenexGame(first_move.formula, self._budget)
        parts = self._parts(game)
        if len(parts) < 2:
            return
        self.counters["parts"], self.lower = len(parts), sum(weighted_sum(costs).low for _, costs in parts)
        waiting = deque(self._turns(game, part) for part in parts)
        while waiting:
            yield False
            if next(waiting[0], False):
                waiting.rotate(-1)
                self._offer()
            else:
                waiting.popleft()
        self._offer()

    def _parts(self, game: PrenexGame) -> list[Part]:
        conjuncts, summands = conjuncts_of(game.matrix), summands_of(self._objective.cost)
        ours = [*game.variables(x for block in game.blocks[::2] for x in block), *free_variables(self._objective.cost)]
        groups = groups_of([*conjuncts, *(term for term, _ in summands)], ours, self._budget)
        sizes, parts, place = Counter(groups[len(conjuncts) :]), list[Part]([([], [])]), {}
        shared = filled = 0
        for group in dict.fromkeys(groups):
            if sizes[group] >= LEAST_SUMMANDS and group >= 0 and len(sizes) <= BUNDLE:
                place[group] = len(parts)
                parts.append(([], []))
                continue
            if filled >= BUNDLE:
                shared, filled = len(parts), 0
                parts.append(([], []))
            place[group], filled = shared, filled + sizes[group]
        for at, (group, item) in enumerate(zip(groups, [*conjuncts, *summands], strict=True)):
            parts[place[group]][at >= len(conjuncts)].append(item)
        if len(parts[0][1]) < LEAST_SUMMANDS and len(parts) > 1:
            parts[:2] = [(parts[0][0] + parts[1][0], parts[0][1] + parts[1][1])]
        return parts

    def _turns(self, game: PrenexGame, part: Part) -> Iterator[bool]:
        """It yields after each turn that leaves its gap open."""
        budget, cost = self._budget, weighted_sum(part[1])
        first_move = FirstMove(quiet_circuit(game.around(all_of(part[0])), (), budget), budget, existential=True)
        objective = Objective(cost, False, first_move, budget)
        gap, lower = Gap(objective, lambda: None), cost.low
        closer = self._closer_for(first_move, objective, gap)
        while not gap.is_closed:
            closer.work(FIRST_TURN)
            self._move.update(gap.move or {})
            self.lower, lower = self.lower + gap.lower - lower, gap.lower
            self._gap.raise_to(self._gap.upper if gap.is_closed and gap.move is None else self.lower, gap.engine)
            if not gap.is_closed:
                yield True
        self.counters += closer.counters()
        self._gap.cores += gap.cores
        closer.close()

    def _offer(self) -> None:
        """The parts that have no move yet keep theirs from the best one."""
        if self._gap.move is not None:
            move = {key: self._move.get(key, value) for key, value in self._gap.move.items()}
            self._gap.offer(move, self._objective.cost_of(move), self._gap.engine)
