"""The winning first moves as disjoint cubes."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from qbf._options.options import Options
from qbf._queries.first_move import FirstMove
from qbf._results.result import Result
from qbfcore.queries.cube_generalization import CubeGeneralizer
from qbfcore.util.budget import Budget

if TYPE_CHECKING:
    from qbf._solving.tasks import Beside


def winning_cubes(
    first_move: FirstMove, keys: list[Any], options: Options, budget: Budget, assumed: Mapping[Any, bool] | None = None
) -> Iterator[dict[Any, bool]]:
    """Each gives values to some of the keys, and every valuation of the others is part of a winning move.

    The moves not yet seen that extend some literals first differ from the last cube at one of its next literals.
    Assumptions alone thus partition the rest, and no clause has to block a cube.
    """
    finder = _Finder(first_move, keys, options.replace(certificate=False), budget)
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
    def __init__(self, first_move: FirstMove, keys: list[Any], options: Options, budget: Budget) -> None:
        self._first_move, self._options, self._budget = first_move, options, budget
        self._engines, self.inputs = first_move.engines(options, budget)
        self._keys = {edge: key for key, edge in self.inputs.items()}
        self.shown = {self.inputs[key] for key in keys}
        self._widener, self._is_kept = CubeGeneralizer(self._engines.aig), first_move.suits_incremental_engines(options)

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

            return self._first_move.afresh(self.values(given), self._options, self._budget.limits, between_slices)

        engines, inputs = self._engines, list(self._keys)
        outcome = engines.decide((), given, afresh) if self._is_kept else afresh(None)
        if isinstance(outcome, Result):
            edges, values = engines.conjuncts, outcome.assignment and [outcome.assignment[key] for key in self.inputs]
            wins = outcome.assignment is not None
        else:
            wins = outcome
            edges, values = (engines.winning_edges(), engines.engine.values(inputs)) if wins else ([], [])
        if not wins:
            return None
        move, is_given = [edge ^ (not value) for edge, value in zip(inputs, values or (), strict=True)], set(given)
        choices = [edge for edge in move if edge & ~1 in self.shown and edge not in is_given]
        return self._widener.cube(edges, choices, list(set(move).difference(choices)), self._budget)
