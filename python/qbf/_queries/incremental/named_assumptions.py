"""A call of `Solver.solve` that speaks in names: its assumptions are expressions."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any, NamedTuple

from qbf._errors import FormulaError
from qbf._expressions.expression import Expression, Word, as_expression
from qbf._expressions.logic import all_of, implies, variables
from qbf._expressions.lowering import lowered
from qbf._expressions.sorts import in_bits, in_words
from qbf._expressions.words import word_of
from qbf._formula.circuit import quiet_circuit
from qbf._formula.formula import Formula
from qbf._formula.moves import Move
from qbf._queries.incremental.assumptions import Assuming
from qbf._queries.incremental.session import Session
from qbf._results.result import Result
from qbf._scalars import as_integer, as_truth
from qbfcore.terms.bit_blasting import Lowering
from qbfcore.util.budget import Budget


class _Assumption(NamedTuple):
    label: Any  # for a core
    expression: Expression
    lowering: Lowering | None  # a literal needs none
    edges: list[int]  # in that: its own, and the guards of its words; or just the literal
    numbers: list[int]  # of the variables that it reads


class NamedAssuming(Assuming):
    @cached_property
    def free(self) -> list[int]:
        shared = (number for piece in self._names.pieces for number in piece.shared.values())
        return [x for x in dict.fromkeys([*self._names.free, *self._form.free(), *shared]) if x not in self._bound]

    @cached_property
    def _bound(self) -> set[int]:
        return {variable for _, block in self._form.blocks for variable in block}

    @cached_property
    def _numbered(self) -> set[int]:
        return self._bound.union(self.free)

    def checked(self, assumptions: Iterable[Any], budget: Budget) -> list[Any]:
        """A variable that the formula does not have is free, and is the solver's only for this call."""
        if isinstance(assumptions, Mapping):
            return [self._checked(self._equation(key, value), budget) for key, value in assumptions.items()]
        return [self._checked(each, budget) for each in assumptions]

    def _equation(self, key: Any, value: Any) -> Any:
        word = word_of(key, self._names.words[key][0]) if isinstance(key, str) and key in self._names.words else key
        if isinstance(word, Word):
            return word == value
        if (truth := as_truth(value)) is None:
            raise FormulaError(f"the assumption on {key!r} needs True or False, not {value!r:.80}")
        if (literal := as_integer(key)) is not None:
            return literal if truth else -literal
        return self._expression(key) if truth else ~self._expression(key)

    def _expression(self, given: Any) -> Expression:
        literal = as_integer(given)
        if literal is None and not isinstance(given, str):
            return as_expression(given)
        if not self._names.knows(given if literal is None else abs(literal), self._numbered):
            raise FormulaError(f"the assumption {given!r} is not on a variable of the outermost block")
        return variables([given])[0] if literal is None else self._names.literal(literal)

    def _checked(self, given: Any, budget: Budget) -> _Assumption:
        expression, literal = self._expression(given), as_integer(given)
        if literal is not None and not self._names.word_at(abs(literal)):
            lowering, edges, numbers = None, [literal], [abs(literal)]
        else:
            lowering, outputs, _ = lowered(expression, budget)
            edges = [*outputs, *lowering.guards()]
            if lowering.has_quantifier:
                raise FormulaError(f"the assumption {given!r:.80} has a quantifier: add it, between a push and a pop")
            numbers = list(self._names.share(lowering.names(), lowering.words).values())
        for number in numbers:
            if number not in self.outermost and (number in self._bound or self.is_universal_first):
                raise FormulaError(
                    f"the assumption {given!r:.80} reads {self._names.name_of(number)}, "
                    "which is not a variable of the outermost block"
                )
        return _Assumption(given, expression, lowering, edges, numbers)

    def formula_under(self, assumed: list[Any], budget: Budget, unused: Iterable[int] = ()) -> Formula:
        """It also has the `unused` variables, as free ones."""

        def matrix(parts: Expression) -> Expression:
            condition = all_of(each.expression for each in assumed)
            return implies(condition, parts) if self.is_universal_first else condition & parts

        return quiet_circuit(*self._names.whole(self._form, [*self.free, *unused], matrix), budget)

    def _edges(self, assumed: list[Any], session: Session) -> tuple[list[int], list[int]]:
        def edges_of(each: _Assumption) -> list[int]:
            if each.lowering is None:
                return [*map(session.edge, each.edges)]
            return each.lowering.evaluated(session.engines.aig, [*map(session.edge, each.numbers)], each.edges)

        found = [*map(edges_of, assumed)]
        return [edges[0] for edges in found], [guard for edges in found for guard in edges[1:] if guard != 1]

    def _labels(self, assumed: list[Any]) -> list[Any]:
        return [each.label for each in assumed]

    def _move_variables(self, assumed: list[Any]) -> list[int]:
        return list(dict.fromkeys([*self.outermost, *(number for each in assumed for number in each.numbers)]))

    def _set_move(self, result: Result, move: dict[int, bool]) -> None:
        result.assignment = Move(in_words(self._names.by_name(move), self._names.words))

    def _set_fresh_move(self, result: Result, assumed: list[Any]) -> None:
        found = in_bits(result.assignment or {}, self._names.words)
        keys = self._names.by_name(dict.fromkeys(self._move_variables(assumed), False))
        result.assignment = Move(in_words({key: found.get(key, False) for key in keys}, self._names.words))
