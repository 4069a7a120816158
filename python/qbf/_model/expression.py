"""Expressions and integers. Each is made from the other: a Boolean counts as 0 or 1, and a comparison is a Boolean."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from opcode import opname
from types import FrameType
from typing import Any, NoReturn, SupportsIndex

from qbf._errors import FormulaError
from qbf._formats.names import Name as Name
from qbf._model.nodes import Node, rebuilt
from qbf._model.printing import RELATIONS
from qbf._model.ranges import absolute_bounds, result_bounds
from qbf._model.scalars import as_boolean, as_integer
from qbf._model.sorts import Sort, as_whole, bounds_of, described, require_small_product, require_width, width_of


class Numeric(Node):
    """Exact arithmetic, for whatever counts as an integer."""

    __slots__ = ()

    def __add__(self, other: Number) -> Integer:
        return _arithmetic("+", self, other)

    def __radd__(self, other: Number) -> Integer:
        return _arithmetic("+", other, self)

    def __sub__(self, other: Number) -> Integer:
        return _arithmetic("-", self, other)

    def __rsub__(self, other: Number) -> Integer:
        return _arithmetic("-", other, self)

    def __mul__(self, other: Number) -> Integer:
        return _arithmetic("*", self, other)

    def __rmul__(self, other: Number) -> Integer:
        return _arithmetic("*", other, self)

    def __floordiv__(self, other: Number) -> Integer:
        return _arithmetic("//", self, other)

    def __rfloordiv__(self, other: Number) -> Integer:
        return _arithmetic("//", other, self)

    def __mod__(self, other: Number) -> Integer:
        return _arithmetic("%", self, other)

    def __rmod__(self, other: Number) -> Integer:
        return _arithmetic("%", other, self)

    def __pow__(self, exponent: SupportsIndex) -> Integer:
        power, square, rest = constant(1), self._number(), _natural(exponent, "an exponent")
        while rest:
            power, rest = power * square if rest & 1 else power, rest >> 1
            square = square * square if rest else square
        return power

    def __pos__(self) -> Integer:
        return self._number()

    def __neg__(self) -> Integer:
        number = self._number()
        return integer_node("neg", (number,), -number.high, -number.low)

    def __abs__(self) -> Integer:
        number = self._number()
        return integer_node("abs", (number,), *absolute_bounds((number.low, number.high)))

    def __lt__(self, other: Number) -> Expression:
        return _ordering("<", self, other)

    def __le__(self, other: Number) -> Expression:
        return _ordering("<=", self, other)

    def __gt__(self, other: Number) -> Expression:
        return _ordering(">", self, other)

    def __ge__(self, other: Number) -> Expression:
        return _ordering(">=", self, other)

    def _number(self) -> Integer:
        raise NotImplementedError


class Expression(Numeric):
    """Made by `variables` and combined with & | ^ ~ == != and the functions beside it. Equal names are one variable."""

    __module__ = "qbf"

    __slots__ = ()

    def __and__(self, other: Operand) -> Expression:
        return Expression("and", (self, other) if type(self) is type(other) is Expression else each((self, other)))

    def __or__(self, other: Operand) -> Expression:
        return Expression("or", (self, other) if type(self) is type(other) is Expression else each((self, other)))

    def __xor__(self, other: Operand) -> Expression:
        return Expression("xor", (self, other) if type(self) is type(other) is Expression else each((self, other)))

    __rand__, __ror__, __rxor__ = __and__, __or__, __xor__

    def __invert__(self) -> Expression:
        inverse: Expression = self._operands[0] if self._usable()._kind == "not" else Expression("not", (self,))
        return inverse

    def __bool__(self) -> bool:
        raise FormulaError(
            "an expression has no truth value before it is solved: write & | ~ for 'and', 'or' and 'not', "
            "qbf.ite for 'if', and qbf.solve to decide it"
            + "; for a chain of comparisons, write (0 <= n) & (n < 5)"
            * (self._kind in RELATIONS)
        )

    def __eq__(self, other: object) -> Expression:  # type: ignore[override]
        """That the two have one value. Its `bool` says whether they are the same node or variable."""
        operand = _comparand(self, other)
        return NotImplemented if operand is None else Comparison("not", (self ^ operand,), self._is_same(other))

    def __ne__(self, other: object) -> Expression:  # type: ignore[override]
        operand = _comparand(self, other)
        return NotImplemented if operand is None else Comparison("xor", (self, operand), not self._is_same(other))

    def __hash__(self) -> int:
        return hash(self._detail) if self._kind == "variable" else id(self)

    def _is_same(self, other: object) -> bool:
        is_variable = isinstance(other, Expression) and self._kind == other._kind == "variable"
        return self is other or (is_variable and self._detail == getattr(other, "_detail", None))

    def _usable(self) -> Expression:
        """Itself, for use as an operand."""
        return self

    def _number(self) -> Integer:
        return Integer("flag", (self._usable(),), (("integer", 0, 1), None))


class Comparison(Expression):
    """What == and != give. Lists and dictionaries ask for its truth value, so it has one.

    Python asks too in `x == y == z` and in `x == y and z`, and may then hand on the first part for the whole.
    """

    __slots__ = ("_is_cut_short", "_truth")

    def __init__(self, kind: str, operands: tuple[Node, ...], truth: bool) -> None:
        super().__init__(kind, operands)
        self._truth, self._is_cut_short = truth, False

    def __bool__(self) -> bool:
        self._is_cut_short |= _short_circuits(sys._getframe().f_back)
        return self._truth

    def _is_same(self, other: object) -> bool:
        return self is other or self._truth is as_boolean(other)

    def _usable(self) -> Expression:
        if self._is_cut_short:
            raise FormulaError(
                "Python cuts a chain of comparisons short, and so it does with 'and' and 'or': "
                "write (x == y) & (y == z)"
            )
        return self


def _short_circuits(frame: FrameType | None) -> bool:
    """Whether the frame is testing a value that it keeps: by one instruction up to Python 3.11, later on a copy."""
    if frame is None:
        return False
    code, at = frame.f_code.co_code, frame.f_lasti
    return opname[code[at]].endswith("_OR_POP") or opname[code[at - 2]] == "COPY"


class Word(Node):
    """An integer, a bit-vector or a choice. Its detail is its sort, and what else its kind needs."""

    __slots__ = ()

    def __eq__(self, other: object) -> Expression:  # type: ignore[override]
        """That the two have one value. Its `bool` says whether they are the same node or variable."""
        pair = self._comparands(other)
        return NotImplemented if pair is None else Comparison("==", pair, self._is_same(other))

    def __ne__(self, other: object) -> Expression:  # type: ignore[override]
        pair = self._comparands(other)
        return NotImplemented if pair is None else Comparison("!=", pair, not self._is_same(other))

    def __hash__(self) -> int:
        return hash(self._detail) if self._kind == "word" else id(self)

    def __bool__(self) -> bool:
        raise FormulaError(f"the word {self!r:.80} has no value before it is solved: use qbf.ite for 'if'")

    def __truediv__(self, other: object) -> NoReturn:
        raise FormulaError("words have no fractions: write // for the quotient, or multiply the other side")

    __rtruediv__ = __truediv__

    def _is_same(self, other: object) -> bool:
        is_variable = isinstance(other, Word) and self._kind == other._kind == "word"
        return self is other or (is_variable and self._detail == getattr(other, "_detail", None))

    def _comparands(self, other: object) -> tuple[Word, Word] | None:
        """None for a thing that is no number at all."""
        raise NotImplementedError


class Integer(Word, Numeric):
    """Made by `integer`, or by arithmetic on integers and Booleans. It is exact, and lies from `low` to `high`."""

    __module__ = "qbf"

    __slots__ = ()

    @property
    def low(self) -> int:
        return bounds_of(sort_of(self))[0]

    @property
    def high(self) -> int:
        return bounds_of(sort_of(self))[1]

    def __lshift__(self, places: SupportsIndex) -> Integer:
        return self * _power_of_two(places)

    def __rshift__(self, places: SupportsIndex) -> Integer:
        return self // _power_of_two(places)

    def _number(self) -> Integer:
        return self

    def _comparands(self, other: object) -> tuple[Word, Word] | None:
        number = as_number(other)
        return None if number is None else (self, number)


Operand = Expression | bool
Number = Numeric | SupportsIndex
TRUE, FALSE = Expression("and"), Expression("or")


def _comparand(left: Expression, right: object) -> Expression | None:
    """True and false count as 1 and 0, so nothing equals another integer."""
    number = as_integer(right)
    if number is not None:
        return {0: FALSE, 1: TRUE}.get(number, ~left)
    return as_expression(right) if isinstance(right, Expression) or as_boolean(right) is not None else None


def _rebuild(rows: list[tuple[str, list[int], Any]]) -> Expression:
    """Pickles of version 1 call this by its name."""
    root: Expression = rebuilt(rows, [Expression] * len(rows))
    return root


def as_expression(operand: object) -> Expression:
    if isinstance(operand, Expression):
        return operand._usable()
    if isinstance(operand, Word):
        raise FormulaError(f"expected an expression, not the word {operand!r:.80}: compare it with a value")
    if as_boolean(operand) is None:
        raise FormulaError(f"expected an expression, True or False, not {operand!r}")
    return TRUE if operand else FALSE


def each(operands: Iterable[Operand] | Operand) -> tuple[Expression, ...]:
    return tuple(map(as_expression, operands if isinstance(operands, Iterable) else [operands]))


def sort_of(word: Word) -> Sort:
    sort: Sort = word._detail[0]
    return sort


def integer_node(kind: str, operands: tuple[Node, ...], low: int, high: int, extra: object = None) -> Integer:
    require_width(max(high - low, high, -low).bit_length())
    return Integer(kind, operands, (("integer", low, high), extra))


def constant(value: int) -> Integer:
    return integer_node("constant", (), value, value, value)


def as_number(operand: object) -> Integer | None:
    """None for what is no integer and may have operators of its own, as a bit-vector or an array has."""
    if isinstance(operand, Numeric):
        return operand._number()
    value = whole_number(operand)
    return None if value is None else constant(value)


def whole_number(operand: object) -> int | None:
    """A fraction is an error, since Python would take it for unequal to any word."""
    value = as_whole(operand)
    if value is None and hasattr(operand, "__float__") and not hasattr(operand, "__len__"):
        raise FormulaError(f"words take only integers, not {operand!r}: scale it, and convert it with int or round")
    return value


def _arithmetic(operator: str, first: object, second: object) -> Integer:
    left, right = as_number(first), as_number(second)
    if left is None or right is None:
        return NotImplemented  # type: ignore[no-any-return]
    (_, *left_bounds), (_, low, high) = sort_of(left), sort_of(right)
    if operator in ("//", "%") and low <= 0 <= high:
        raise FormulaError(
            f"the divisor {right!r:.80} is {described(sort_of(right))}, so it may be 0: give it a range without 0, "
            "and where it has both signs, divide by a positive word and choose the sign with qbf.ite"
        )
    if operator not in "+-":
        require_small_product(_rows(left, operator), _rows(right, operator))
    return integer_node(
        operator, (left, right), *result_bounds(operator, (left_bounds[0], left_bounds[1]), (low, high))
    )


def _rows(number: Integer, operator: str) -> int:
    """Of its part in a multiplier or a divider."""
    if number.low == number.high and (operator == "*" or number.low.bit_count() == 1):
        return number.low.bit_count()
    return width_of(sort_of(number)) if operator == "*" else max(number.high, -number.low).bit_length()


def _ordering(relation: str, first: Numeric, second: object) -> Expression:
    right = as_number(second)
    return NotImplemented if right is None else Expression(relation, (first._number(), right))


def _natural(value: object, what: str) -> int:
    number = as_whole(value)
    if number is None or number < 0:
        raise FormulaError(f"for an integer word, {what} is a Python integer from 0 up, not {value!r:.80}")
    return number


def _power_of_two(places: object) -> int:
    require_width(count := _natural(places, "the count of a shift"))
    return 1 << count
