"""Constraints on how many expressions are true, each with an integer weight if a mapping gives one."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, SupportsIndex

from qbf._errors import FormulaError
from qbf._expressions.bitvectors import BitVector
from qbf._expressions.expression import FALSE, TRUE, Expression, Integer, Number, Word, as_expression, mentioning
from qbf._expressions.nodes import members
from qbf._expressions.words import to_integer, weighted_sum
from qbf._scalars import as_boolean, as_integer

Operands = Iterable[Number] | Mapping[Any, SupportsIndex]
Term = tuple[Expression | Word, int]


def at_least(count: Number, operands: Operands) -> Expression:
    """Without weights and words, a counter of about 2·n·min(count, n - count) gates."""
    bound, terms = _count(count), _terms(operands)
    return _reaches(bound, terms) if isinstance(bound, int) and _is_plain(terms) else weighted_sum(terms) >= bound


def at_most(count: Number, operands: Operands) -> Expression:
    bound, terms = _count(count), _terms(operands)
    return ~_reaches(bound + 1, terms) if isinstance(bound, int) and _is_plain(terms) else weighted_sum(terms) <= bound


def exactly(count: Number, operands: Operands) -> Expression:
    bound, terms = _count(count), _terms(operands)
    if isinstance(bound, int) and _is_plain(terms):
        return _reaches(bound, terms) & ~_reaches(bound + 1, terms)
    return weighted_sum(terms) == bound


def _count(count: object) -> int | Integer:
    number = to_integer(count) if isinstance(count, Word) else as_integer(count)
    if number is None:
        raise FormulaError(f"the count comes first, and is an integer, not {count!r}")
    return number


def _terms(operands: Any) -> list[Term]:
    """A mapping to things that are no numbers only lists its keys."""
    if isinstance(operands, Mapping) and any(map(_is_number, operands.values())):
        return [(_item(operand), as_weight(weight)) for operand, weight in operands.items()]
    return [(_item(operand), 1) for operand in (operands if isinstance(operands, BitVector) else members(operands))]


def _item(operand: object) -> Expression | Word:
    return operand if isinstance(operand, Word) else as_expression(operand)


def _is_plain(terms: list[Term]) -> bool:
    return all(weight == 1 and isinstance(item, Expression) for item, weight in terms)


def _is_number(value: Any) -> bool:
    try:
        float(value)
    except (TypeError, ValueError, OverflowError) as error:
        return isinstance(error, OverflowError) or isinstance(value, Word)
    return True


def as_weight(value: Any) -> int:
    is_whole = as_integer(value) is not None or as_boolean(value) is not None
    if not is_whole and (isinstance(value, (str, bytes, Word)) or not _is_number(value) or value % 1 != 0):
        raise FormulaError(f"a weight is an integer, not {value!r}")
    return int(value)


def _reaches(bound: int, terms: list[Term]) -> Expression:
    """A cell says that so many of the terms up to one of them are true. Only those that the last one reads are made.

    Users see these gates in a circuit's clauses, so they must stay.
    """
    if bound <= 0 or bound > len(terms):
        return mentioning(as_expression(bound <= 0), (item for item, _ in terms))
    reached: dict[int, Expression] = {}
    for at, (item, _) in enumerate(terms, 1):
        row = range(max(bound - len(terms) + at, 1), min(bound, at) + 1)
        reached = {n: reached.get(n, FALSE) | (reached.get(n - 1, TRUE) & as_expression(item)) for n in row}
    return reached[bound]
