"""The winning first moves as disjoint cubes."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from qbf._model.options import Options
from qbf._model.result import Result
from qbf._queries.opening import Opening
from qbfcore.base.budget import Budget
from qbfcore.circuit.widening import Widener

if TYPE_CHECKING:
    from qbf._solving.tasks import Beside


def winning_cubes(
    opening: Opening, keys: list[Any], options: Options, budget: Budget, assumed: Mapping[Any, bool] | None = None
) -> Iterator[dict[Any, bool]]:
    """Each gives values to some of the keys, and every valuation of the others is part of a winning move.

    The moves not yet seen that extend some literals first differ from the last cube at one of its next literals.
    Assumptions alone thus partition the rest, and no clause has to block a cube.
    """
    finder = _Finder(opening, keys, options.replace(certificate=False), budget)
    start = [finder.inputs[key] ^ (not value) for key, value in (assumed or {}).items()]
    pending = [(start, len(start))]
    while pending:
        last, differs = pending.pop()
        given = [*last[:differs], *(edge ^ 1 for edge in last[differs : differs + 1])]
        if (cube := finder.cube(given)) is not None:
            literals = [*dict.fromkeys(given + cube)]
            pending += [(literals, at) for at in range(len(given), len(literals))]
            yield finder.values(edge for edge in literals if edge & ~1 in finder.shown)


class _Finder:
    def __init__(self, opening: Opening, keys: list[Any], options: Options, budget: Budget) -> None:
        self._opening, self._options, self._budget = opening, options, budget
        self._arena, self.inputs = opening.arena(options, budget)
        self._keys = {edge: key for key, edge in self.inputs.items()}
        self.shown = {self.inputs[key] for key in keys}
        self._widener, self._is_kept = Widener(self._arena.aig), opening.suits_an_arena(options)

    def values(self, literals: Any) -> dict[Any, bool]:
        return {self._keys[edge & ~1]: not edge & 1 for edge in literals}

    def cube(self, given: list[int]) -> list[int] | None:
        """Literals that win together with the given ones."""

        def afresh(beside: Beside | None) -> Result:
            def between_slices(ticks: int) -> None:
                if beside is not None:
                    beside(ticks)
                else:
                    self._budget.wait(ticks)

            return self._opening.afresh(self.values(given), self._options, self._budget.limits, between_slices)

        arena, inputs = self._arena, list(self._keys)
        outcome = arena.decide((), given, afresh) if self._is_kept else afresh(None)
        if isinstance(outcome, Result):
            edges, values = arena.conjuncts, outcome.assignment and [outcome.assignment[key] for key in self.inputs]
            wins = outcome.assignment is not None
        else:
            wins = outcome
            edges, values = (arena.winning_edges(), arena.engine.values(inputs)) if wins else ([], [])
        if not wins:
            return None
        move, is_given = [edge ^ (not value) for edge, value in zip(inputs, values or (), strict=True)], set(given)
        choices = [edge for edge in move if edge & ~1 in self.shown and edge not in is_given]
        return self._widener.cube(edges, choices, list(set(move).difference(choices)), self._budget)
