"""Constraints on how many expressions are true, each with an integer weight if a mapping gives one."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, SupportsIndex

from qbf._errors import FormulaError
from qbf._expressions.bitvectors import BitVector
from qbf._expressions.expression import Expression, Integer, Number, Word, as_expression
from qbf._expressions.nodes import members, pairs
from qbf._expressions.words import to_integer, weighted_sum
from qbf._scalars import as_boolean, as_integer

Operands = Iterable[Number] | Mapping[Any, SupportsIndex]
Term = tuple[Expression | Word, int]


def at_least(count: Number, operands: Operands) -> Expression:
    """That `count` or more of the `operands` are true.

    `count` is an integer or a word. `operands` are expressions or words, or a mapping from them to integer weights.

    >>> x, y, z = qbf.variables("x y z")
    >>> qbf.count(qbf.at_least(2, [x, y, z]))
    4
    """
    bound = _count(count)
    return weighted_sum(_terms(operands)) >= bound


def at_most(count: Number, operands: Operands) -> Expression:
    """That `count` or fewer of the `operands` are true.

    `count` is an integer or a word. `operands` are expressions or words, or a mapping from them to integer weights.

    >>> x, y = qbf.variables("x y")
    >>> qbf.solve(qbf.at_most(4, {x: 3, y: 5}) & (x | y)).assignment
    {'x': True, 'y': False}
    """
    bound = _count(count)
    return weighted_sum(_terms(operands)) <= bound


def exactly(count: Number, operands: Operands) -> Expression:
    """That just `count` of the `operands` are true.

    `count` is an integer or a word. `operands` are expressions or words, or a mapping from them to integer weights.

    >>> qbf.count(qbf.exactly(1, qbf.variables("x y z")))
    3
    """
    bound = _count(count)
    return weighted_sum(_terms(operands)) == bound


def _count(count: object) -> int | Integer:
    number = to_integer(count) if isinstance(count, Word) else as_integer(count)
    if number is None:
        raise FormulaError(f"the count comes first, and is an integer, not {count!r}")
    return number


def _terms(operands: Any) -> list[Term]:
    """A mapping to things that are no numbers only lists its keys."""
    if isinstance(operands, Mapping) and any(_is_number(weight) for _, weight in pairs(operands)):
        return [(_item(operand), as_weight(weight)) for operand, weight in pairs(operands)]
    return [(_item(operand), 1) for operand in (operands if isinstance(operands, BitVector) else members(operands))]


def _item(operand: object) -> Expression | Word:
    return operand if isinstance(operand, Word) else as_expression(operand)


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
