"""Expressions and integers. Each is made from the other: a Boolean counts as 0 or 1, and a comparison is a Boolean."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NoReturn, SupportsIndex

from qbf._errors import FormulaError
from qbf._expressions.nodes import Elementwise, Node, members, own_term
from qbf._expressions.printing import MENTIONING
from qbf._expressions.ranges import absolute_bounds, result_bounds
from qbf._expressions.sorts import Sort, as_whole, described, require_small_product, require_width
from qbf._formats.names import Name as Name
from qbf._scalars import as_boolean, as_integer, as_truth, is_smt_term
from qbfcore.terms.sorts import bounds_of, width_of

BRACKETS = "& | ^ and ~ bind more tightly than a comparison, so give that brackets, as in (a == 1) & (b == 2)"
NO_TRUTH_VALUE = (
    "an expression has no truth value before it is solved, so Python's own logic would change the question. "
    "Write & | ~ for 'and', 'or' and 'not', with brackets around each comparison; qbf.ite or qbf.implies for 'if'; "
    "n.isin([1, 2]) for 'in'; qbf.any_of and qbf.all_of for 'any', 'all' and for == on lists or arrays; "
    "and (0 <= n) & (n < 5) for a chain of comparisons. a.same(b) says whether two are one variable"
)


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
        if not rest:
            return 0 * square + 1  # its variables stay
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
    """Made by `variables` and combined with & | ^ ~ == != and the functions beside it. Equal names are one variable.

    >>> x, y = qbf.variables("x y")
    >>> qbf.solve((x ^ y) & ~x).assignment
    {'x': False, 'y': True}
    """

    __module__ = "qbf"

    __slots__ = ()

    def __and__(self, other: Operand) -> Expression:
        return Expression("and", (self, other)) if type(other) is Expression else _connective("and", self, other)

    def __or__(self, other: Operand) -> Expression:
        return Expression("or", (self, other)) if type(other) is Expression else _connective("or", self, other)

    def __xor__(self, other: Operand) -> Expression:
        return Expression("xor", (self, other)) if type(other) is Expression else _connective("xor", self, other)

    __rand__, __ror__, __rxor__ = __and__, __or__, __xor__

    def __invert__(self) -> Expression:
        inverse: Expression = self._operands[0] if self._kind == "not" else Expression("not", (self,))
        return inverse

    def __bool__(self) -> bool:
        raise FormulaError(f"{self!r:.80}: {NO_TRUTH_VALUE}")

    def __eq__(self, other: object) -> Expression:  # type: ignore[override]
        """That the two have one value."""
        if isinstance(other, (Word, Elementwise)) or _is_own_name(self, other):
            return NotImplemented
        return (SelfComparison if self.same(other) else Expression)("not", (self ^ _comparand(self, other),))

    def __ne__(self, other: object) -> Expression:  # type: ignore[override]
        if isinstance(other, (Word, Elementwise)) or _is_own_name(self, other):
            return NotImplemented
        return (SelfComparison if self.same(other) else Expression)("xor", (self, _comparand(self, other)))

    __hash__ = Node.__hash__

    def isin(self, values: Iterable[Any]) -> Expression:
        """That it equals one of these, which Python's `in` cannot say."""
        return _is_among(self, values)

    def _number(self) -> Integer:
        return Integer("flag", (self,), (("integer", 0, 1), None))


class SelfComparison(Expression):
    """Of a variable or a node with itself. Its truth value is certain, and dictionaries and sets ask for it."""

    __slots__ = ()

    def __bool__(self) -> bool:
        return self._kind in ("==", "not")


class Word(Node):
    """An integer, a bit-vector or a choice. Its detail is its sort, and what else its kind needs."""

    __slots__ = ()

    def __eq__(self, other: object) -> Expression:  # type: ignore[override]
        """That the two have one value."""
        return self._compared("==", other)

    def __ne__(self, other: object) -> Expression:  # type: ignore[override]
        return self._compared("!=", other)

    __hash__ = Node.__hash__

    def isin(self, values: Iterable[Any]) -> Expression:
        """That it equals one of these values or words, which Python's `in` cannot say."""
        return _is_among(self, values)

    def __bool__(self) -> bool:
        raise FormulaError(
            f"the word {self!r:.80} has no value before it is solved: compare it, and write & | ~ for 'and', 'or' "
            "and 'not', qbf.ite for 'if', and n.isin([1, 2]) for 'n == 1 or 2'"
        )

    def __truediv__(self, other: object) -> NoReturn:
        raise FormulaError("words have no fractions: write // for the quotient, or multiply the other side")

    __rtruediv__ = __truediv__

    def _compared(self, relation: str, other: object) -> Expression:
        if isinstance(other, Elementwise):
            return NotImplemented  # type: ignore[no-any-return]
        if (pair := self._comparands(other)) is not None:
            return (SelfComparison if self.same(other) else Expression)(relation, pair)
        if _is_own_name(self, other):
            return NotImplemented  # type: ignore[no-any-return]
        raise _incomparable(self, described(sort_of(self)), other)

    def _comparands(self, other: object) -> tuple[Word, Word] | None:
        """None for a thing that is of another kind than its values."""
        raise NotImplementedError


class NumericWord(Word, Numeric):
    """An integer or a choice. It has no bits, so a bitwise operator on it is most likely for a comparison."""

    __slots__ = ()

    def __and__(self, *_: object) -> NoReturn:
        what = f"{self!r:.80} is {described(sort_of(self))}, which has no bitwise operators"
        raise FormulaError(f"{what}: compare it with a value. {BRACKETS}")

    __rand__ = __or__ = __ror__ = __xor__ = __rxor__ = __invert__ = __and__


class Integer(NumericWord):
    """Made by `integer`, or by arithmetic on integers and Booleans. It is exact, and lies from `low` to `high`.

    >>> n = qbf.integer("n", 0, 5)
    >>> (2 * n - 1).low, (2 * n - 1).high
    (-1, 9)
    """

    __module__ = "qbf"

    __slots__ = ()

    @property
    def low(self) -> int:
        """It is never less."""
        return bounds_of(sort_of(self))[0]

    @property
    def high(self) -> int:
        """It is never greater."""
        return bounds_of(sort_of(self))[1]

    def __lshift__(self, places: Number) -> Integer:
        return _shifted("*", self, places)

    def __rlshift__(self, other: SupportsIndex) -> Integer:
        return _shifted("*", other, self)

    def __rshift__(self, places: Number) -> Integer:
        return _shifted("//", self, places)

    def __rrshift__(self, other: SupportsIndex) -> Integer:
        return _shifted("//", other, self)

    def _number(self) -> Integer:
        return self

    def _comparands(self, other: object) -> tuple[Word, Word] | None:
        if isinstance(other, Word) and not isinstance(other, Numeric):
            return other._comparands(self)  # a bit-vector says what to write
        number = as_number(other)
        return None if number is None else (self, number)


Operand = Expression | bool
Number = Numeric | SupportsIndex
TRUE, FALSE = Expression("and"), Expression("or")


def _connective(kind: str, left: Expression, right: object) -> Expression:
    """A word or an array has its own operator, or its own message."""
    return NotImplemented if isinstance(right, (Word, Elementwise)) else Expression(kind, (left, as_expression(right)))


def _comparand(left: Expression, right: object) -> Expression:
    """True and false count as 1 and 0."""
    if isinstance(right, Expression) or as_truth(right) is not None:
        return as_expression(right if isinstance(right, Expression) else as_truth(right))
    raise _incomparable(left, "true or false", right)


def _is_own_name(term: Node, other: object) -> bool:
    return isinstance(other, str) and term.is_variable and term.name == other


def _incomparable(term: Node, sort: str, other: object) -> FormulaError:
    """Python would call the two unequal, and so settle a constraint without a word."""
    if other is None:
        advice = ": write 'is None' to test the Python object"
    elif isinstance(other, Iterable) and not isinstance(other, (str, bytes)):
        advice = ": write .isin(values) for one of them, or compare the items one by one"
    else:
        advice = _about_a_number(other) or ": compare it with one of its values"
    return FormulaError(f"{term!r:.80} is {sort}, so it cannot be {other!r:.80}{advice}")


def _about_a_number(operand: object) -> str:
    """How a number may have come to stand for a truth value."""
    if as_integer(operand) in (~0, ~1):
        return ": ~ on a Python bool gives -1 or -2, so write 'not' for that"
    return "" if as_integer(operand) is None else f": {BRACKETS}"


def _is_among(term: Expression | Word, values: object) -> Expression:
    if isinstance(values, (Node, str, bytes)) or not isinstance(values, Iterable):
        raise FormulaError(f"isin takes a list of values, such as [1, 2], not {values!r:.80}")
    cases = tuple(as_expression(term == value) for value in members(values))
    return Expression("or", cases) if cases else mentioning(FALSE, [term])


def mentioning(expression: Expression, terms: Iterable[Expression | Word]) -> Expression:
    """With the same meaning and text, and with the variables of these terms, which a move and a count then have."""
    mentions = tuple(term if isinstance(term, Expression) else term == term for term in terms)
    return Expression("and", (expression, Expression("or", (TRUE, *mentions))), MENTIONING) if mentions else expression


def as_expression(operand: object) -> Expression:
    if isinstance(operand, Expression):
        return operand
    if is_smt_term(operand):
        return as_expression(own_term(operand))
    if isinstance(operand, Word):
        raise FormulaError(f"expected an expression, not the word {operand!r:.80}: compare it with a value")
    if as_boolean(operand) is None:
        raise FormulaError(f"expected an expression, True or False, not {operand!r:.80}{_about_a_number(operand)}")
    return TRUE if operand else FALSE


def each(operands: object) -> tuple[Expression, ...]:
    """A bit-vector gives its bits."""
    listed = operands if isinstance(operands, Word) and isinstance(operands, Iterable) else members(operands)
    return tuple(map(as_expression, listed))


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


def _shifted(operator: str, first: object, second: object) -> Integer:
    """Multiplied or divided by a power of two: by one stage for each bit of the count's code."""
    number, count = as_number(first), as_number(second)
    if number is None or count is None:
        return NotImplemented  # type: ignore[no-any-return]
    if count.low < 0:
        raise FormulaError(f"the count of a shift is from 0 up, and {count!r:.80} may be {count.low}")
    require_width(count.high)
    low, high = result_bounds(operator, (number.low, number.high), (1, 1 << count.high))
    number = _arithmetic(operator, number, 1 << count.low)
    for place in range((count.high - count.low).bit_length()):
        moved = _arithmetic(operator, number, 1 << (1 << place))
        bounds = max(min(moved.low, number.low), low), min(max(moved.high, number.high), high)
        number = integer_node("select", (Expression("bit", (count,), place), moved, number), *bounds)
    return number
