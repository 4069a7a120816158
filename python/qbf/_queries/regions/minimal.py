"""The winning first moves in which a set of conditions is minimal, one for each such set."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from qbf._errors import FormulaError
from qbf._expressions.expression import Expression
from qbf._expressions.logic import all_of, any_of
from qbf._expressions.lowering import lowered_parts
from qbf._expressions.sorts import in_bits, owners_of, require_same_sorts
from qbf._formula.conditions import with_condition
from qbf._options.options import Options
from qbf._queries.first_move import FirstMove
from qbf._solving.solve import solve_within
from qbfcore.circuit.subgraphs import conjunction
from qbfcore.util.budget import Budget, Stopped

ENDLESS = 1 << 60  # ticks


def minimal_moves(
    first_move: FirstMove, conditions: list[Expression], assumed: Mapping[Any, bool], options: Options, budget: Budget
) -> Iterator[dict[Any, bool]]:
    """Each move is improved until none makes fewer of them true. Then all that make its own true are ruled out."""
    finder = _Narrower(first_move, conditions, options, budget)
    finder.assume(assumed)

    def moves() -> Iterator[dict[Any, bool]]:
        found = finder.move([])
        while found is not None:
            move, truths = found
            finder.forbid([at for at, is_true in enumerate(truths) if is_true])
            found = finder.move([at for at, is_true in enumerate(truths) if not is_true])
            if found is None:
                yield move
                found = finder.move([])

    return moves()


class _Narrower:
    """With the incremental engines where they suit, and else by fresh solves."""

    def __init__(self, first_move: FirstMove, conditions: list[Expression], options: Options, budget: Budget) -> None:
        self._first_move, self._conditions, self._budget = first_move, conditions, budget
        self._options = options.replace(certificate=False)
        self._lowering, self._parts = lowered_parts(Expression("and", tuple(conditions)), budget)
        if self._lowering.has_quantifier:
            raise FormulaError("what is to be minimal or maximal cannot hold a quantifier")
        require_same_sorts(first_move.words, self._lowering.words)
        for name in self._lowering.names():
            if name not in first_move.keys:
                raise FormulaError(
                    f"variable {owners_of(self._lowering.words).get(name, name)} is not in the outermost block"
                )
        self._is_kept = first_move.is_universal or first_move.suits_incremental_engines(options)
        self._engines, self._inputs = first_move.engines(options, budget)
        self._edges = self._evaluated(self._inputs)
        self._required: list[Expression] = []

    def assume(self, values: Mapping[Any, bool]) -> None:
        for key, value in values.items():
            self._engines.restrict(self._inputs[key] ^ (not value))
            self._required.append(Expression("variable", (), key) == value)

    def forbid(self, true: list[int]) -> None:
        """From now on, one of these conditions must be false."""
        if self._is_kept:
            self._engines.restrict(conjunction(self._engines.aig, [self._edges[at] for at in true], self._budget) ^ 1)
        else:
            self._required.append(any_of(~self._conditions[at] for at in true))

    def move(self, false: list[int]) -> tuple[dict[Any, bool], list[bool]] | None:
        """One that wins and makes these false, with the values of all conditions."""
        move = self._by_engines(false) if self._is_kept else self._afresh(false)
        return None if move is None else (move, [edge == 1 for edge in self._evaluated(move)])

    def _by_engines(self, false: list[int]) -> dict[Any, bool] | None:
        if not self._engines.work((), [self._edges[at] ^ 1 for at in false], ENDLESS):
            return None
        return dict(zip(self._inputs, self._engines.engine.values(list(self._inputs.values())), strict=True))

    def _afresh(self, false: list[int]) -> dict[Any, bool] | None:
        condition = all_of(self._required, (~self._conditions[at] for at in false))
        question = with_condition(self._first_move.formula, condition, self._budget)
        result = solve_within(question, self._options, self._budget.limits)
        if result.value is None:
            raise Stopped(result.reason)
        found = in_bits(result.assignment or {}, self._first_move.words)
        return {key: found.get(key, False) for key in self._first_move.keys} if result.value else None

    def _evaluated(self, inputs: dict[Any, Any]) -> list[int]:
        edges = [int(inputs[name]) for name in self._lowering.names()]
        return self._lowering.evaluated(self._engines.aig, edges, self._parts)
