"""The values of terms, where each of their variables has one."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from qbf._errors import FormulaError
from qbf._expressions.expression import Expression, Word, sort_of
from qbf._expressions.lowering import lowered_parts
from qbf._expressions.nodes import Elementwise, Node, own_term
from qbf._expressions.sorts import in_bits, owners_of, value_of
from qbfcore.aig.aig import Aig
from qbfcore.terms.sorts import width_of
from qbfcore.util.budget import Budget


class Model(dict[Any, Any]):
    """Values of Booleans and bit-vectors by name. One that nothing rests on is 0."""

    def __missing__(self, name: object) -> int:
        return 0


def value_under(term: Any, move: Any) -> Any:
    """Of an expression, a word or an array. A variable that the move lacks is a `KeyError` with its name."""
    if isinstance(term, Elementwise):
        return term._filled(values_under(list(term.flat), move))
    return values_under([own_term(term)], move)[0]


def values_under(terms: Sequence[Any], move: Any, budget: Budget | None = None) -> list[Any]:
    compound = [term for term in terms if isinstance(term, Node) and not term.is_variable]
    truths = iter(
        _truths([bit for term in compound for bit in code_of(term)], move, budget or Budget()) if compound else ()
    )

    def value(term: Any) -> Any:
        if not isinstance(term, Node) or term.is_variable:
            return move[term.name] if isinstance(term, Node) else term
        if not isinstance(term, Word):
            return next(truths)
        return value_of(sort_of(term), sum(next(truths) << at for at in range(width_of(sort_of(term)))))

    return [*map(value, terms)]


def code_of(term: Any) -> list[Expression]:
    """A word's bits, the lowest first, or just the expression."""
    if not isinstance(term, Word):
        return [term]
    return [Expression("bit", (term,), at) for at in range(width_of(sort_of(term)))]


def _truths(expressions: list[Expression], move: Any, budget: Budget) -> list[bool]:
    lowering, edges = lowered_parts(Expression("and", tuple(expressions)), budget)
    if lowering.has_quantifier:
        raise FormulaError("a term with a quantifier has no value under a move: solve it, with the move put in")
    names, owners = lowering.names(), owners_of(lowering.words)
    bits = in_bits({name: move[name] for name in dict.fromkeys(owners.get(x, x) for x in names)}, lowering.words)
    return [edge == 1 for edge in lowering.evaluated(Aig(), [int(bits[name]) for name in names], edges)]
