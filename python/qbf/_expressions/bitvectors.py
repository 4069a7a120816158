"""Bit-vectors, whose operators mean what SMT-LIB's do."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any, SupportsIndex, overload

from qbf._errors import FormulaError
from qbf._expressions.expression import (
    Expression,
    Integer,
    Numeric,
    Word,
    as_expression,
    as_number,
    integer_node,
    sort_of,
    whole_number,
)
from qbf._expressions.nodes import Node, members
from qbf._expressions.printing import number_text
from qbf._expressions.sorts import require_small_product, require_width
from qbf._scalars import as_boolean, as_integer
from qbfcore.terms.sorts import bounds_of

MODULAR = ("+", "-", "*", "&", "|", "^")  # their low bits depend only on the operands' low bits, signed or not
OF_BITS = ("ite", "<<")  # they take an operand's bits as they are, so an integer may have either sign


class BitVector(Word):
    """Made by `bitvec`. Its arithmetic wraps, and its bit 0 is the lowest.

    >>> v = qbf.bitvec("v", 8)
    >>> qbf.solve((v << 1 == 6) & v[7])[v]
    131
    """

    __module__ = "qbf"

    __slots__ = ()
    __array_ufunc__ = None  # else NumPy would take it for a sequence of bits

    @property
    def width(self) -> int:
        """The number of its bits."""
        return int(sort_of(self)[1])

    @property
    def signed(self) -> bool:
        """Whether its values are in two's complement."""
        return bool(sort_of(self)[2])

    def extend(self, width: SupportsIndex) -> BitVector:
        """The same value in this many bits."""
        if (bits := valid_width(width)) < self.width:
            raise FormulaError(f"extend takes the new width, and {bits} is less than {self.width}: slice it instead")
        return vector_node("extend", (self,), bits, self.signed)

    def to_integer(self) -> Integer:
        """Its value as an exact integer, whose arithmetic does not wrap."""
        return integer_node("to_integer", (self,), *bounds_of(sort_of(self)))

    def as_signed(self) -> BitVector:
        """The same bits, read in two's complement."""
        return vector_node("as_signed", (self,), self.width, True)

    def as_unsigned(self) -> BitVector:
        """The same bits, read as a number that is never negative."""
        return vector_node("as_unsigned", (self,), self.width, False)

    def mod(self, divisor: Operand) -> BitVector:
        """The remainder with the sign of the divisor, as `bvsmod`. That of % has the sign of the dividend."""
        remainder = _binary("mod", self, divisor)
        if remainder is NotImplemented:
            raise FormulaError(f"a divisor is a bit-vector or an integer, not {divisor!r:.80}")
        return remainder

    def rotate(self, places: Operand) -> BitVector:
        """Its bits, moved round to the left by so many places. A negative count moves them to the right."""
        count = places.to_integer() if isinstance(places, BitVector) else as_number(places)
        if count is None:
            raise FormulaError(f"the count of a rotation is an integer or a word, not {places!r:.80}")
        if count._kind != "constant":
            bits, count = self.as_unsigned(), count % self.width
            moved = (bits << count) | (bits >> (self.width - count))
        elif cut := -count.low % self.width:
            moved = concat(self[:cut], self[cut:])
        else:
            return self
        return moved.as_signed() if self.signed else moved

    def __len__(self) -> int:
        return self.width

    def __iter__(self) -> Iterator[Expression]:
        return (self[at] for at in range(self.width))

    @overload
    def __getitem__(self, place: SupportsIndex) -> Expression: ...
    @overload
    def __getitem__(self, place: slice) -> BitVector: ...
    def __getitem__(self, place: Any) -> Any:
        """A bit is an expression, and a slice is an unsigned bit-vector."""
        is_slice = isinstance(place, slice)
        given = [end for end in (place.start, place.stop, place.step) if end is not None] if is_slice else [place]
        if any(as_integer(end) is None for end in given):
            raise FormulaError(f"a bit's place is a Python integer, not {place!r:.80}: shift by a word instead")
        if not all(-self.width <= end < self.width + is_slice for end in given):
            raise _NoSuchBit(f"{self!r:.80} has the bits 0 to {self.width - 1}, so there is no {place!r}")
        if not is_slice:
            return Expression("bit", (self,), range(self.width)[place])
        if not (bits := range(self.width)[place]):
            raise FormulaError("this slice has no bits: write the lowest first, as in v[0:8] for the low byte")
        if bits.step != 1:
            return concat(self[at] for at in reversed(bits))
        return vector_node("slice", (self,), len(bits), False, bits.start)

    def __add__(self, other: Operand) -> BitVector:
        return _binary("+", self, other)

    def __radd__(self, other: Operand) -> BitVector:
        return _binary("+", other, self)

    def __sub__(self, other: Operand) -> BitVector:
        return _binary("-", self, other)

    def __rsub__(self, other: Operand) -> BitVector:
        return _binary("-", other, self)

    def __mul__(self, other: Operand) -> BitVector:
        return _binary("*", self, other)

    def __rmul__(self, other: Operand) -> BitVector:
        return _binary("*", other, self)

    def __floordiv__(self, other: Operand) -> BitVector:
        return _binary("//", self, other)

    def __rfloordiv__(self, other: Operand) -> BitVector:
        return _binary("//", other, self)

    def __mod__(self, other: Operand) -> BitVector:
        return _binary("%", self, other)

    def __rmod__(self, other: Operand) -> BitVector:
        return _binary("%", other, self)

    def __and__(self, other: Operand) -> BitVector:
        return _binary("&", self, other)

    def __or__(self, other: Operand) -> BitVector:
        return _binary("|", self, other)

    def __xor__(self, other: Operand) -> BitVector:
        return _binary("^", self, other)

    __rand__, __ror__, __rxor__ = __and__, __or__, __xor__

    def __lshift__(self, places: Operand) -> BitVector:
        return _shifted("<<", self, places)

    def __rlshift__(self, other: SupportsIndex) -> BitVector:
        return _binary("<<", other, self)

    def __rshift__(self, places: Operand) -> BitVector:
        return _shifted(">>", self, places)

    def __rrshift__(self, other: SupportsIndex) -> BitVector:
        return _binary(">>", other, self)

    def __invert__(self) -> BitVector:
        return vector_node("~", (self,), self.width, self.signed)

    def __neg__(self) -> BitVector:
        return vector_node("neg", (self,), self.width, self.signed)

    def __pos__(self) -> BitVector:
        return self

    def __abs__(self) -> BitVector:
        return vector_node("abs", (self,), self.width, True) if self.signed else self

    def __lt__(self, other: Operand) -> Expression:
        return _ordering("<", self, other)

    def __le__(self, other: Operand) -> Expression:
        return _ordering("<=", self, other)

    def __gt__(self, other: Operand) -> Expression:
        return _ordering(">", self, other)

    def __ge__(self, other: Operand) -> Expression:
        return _ordering(">=", self, other)

    def _comparands(self, other: object) -> tuple[Word, Word] | None:
        return matched("==", self, other)


Operand = BitVector | Numeric | SupportsIndex


class _NoSuchBit(FormulaError, IndexError):
    pass


def valid_width(width: object) -> int:
    bits = as_integer(width)
    if bits is None or bits < 1:
        raise FormulaError(f"a width is an integer from 1 up, not {width!r:.80}")
    require_width(bits)
    return bits


def vector_node(kind: str, operands: tuple[Node, ...], width: int, signed: bool, extra: object = None) -> BitVector:
    require_width(width)
    return BitVector(kind, operands, (("bitvec", width, signed), extra))


def to_bitvec(number: object, width: SupportsIndex, signed: bool = False) -> BitVector:
    """The low `width` bits of a `number`, in two's complement, as a bit-vector that is `signed` or not.

    `number` is an integer, a word or a Boolean.

    >>> n = qbf.integer("n", -3, 3)
    >>> qbf.solve(qbf.to_bitvec(n, 8) == 255)[n]
    -1
    """
    whole = number.to_integer() if isinstance(number, BitVector) else as_number(number)
    if whole is None:
        raise FormulaError(f"expected an integer or a word, not {number!r:.80}")
    return vector_node("to_bitvec", (whole,), valid_width(width), valid_sign(signed))


def _single(truth: object, width: int, signed: bool) -> BitVector:
    return vector_node("single", (+as_expression(truth),), width, signed)


def valid_sign(signed: object) -> bool:
    if as_boolean(signed) is None:
        raise FormulaError(f"signed is True or False, not {signed!r:.80}")
    return bool(signed)


def concat(*parts: Iterable[BitVector | Expression | bool] | BitVector | Expression | bool) -> BitVector:
    """The unsigned bit-vector whose highest bits are the first of the `parts`. A Boolean is one bit.

    >>> high, low = qbf.bitvec("high", 4), qbf.bitvec("low", 4)
    >>> qbf.solve(qbf.concat(high, low) == 0x2A).assignment
    {'high': 2, 'low': 10}
    """
    vectors: list[BitVector] = []
    for group in parts:
        for part in members(group):
            if not isinstance(part, (BitVector, Expression)) and as_boolean(part) is None:
                raise FormulaError(f"{part!r:.80} has no width: give it one with qbf.to_bitvec(value, width)")
            vectors.append(part if isinstance(part, BitVector) else _single(part, 1, False))
    return vector_node("concat", tuple(vectors), valid_width(sum(part.width for part in vectors)), False)


def matched(operator: str, first: object, second: object) -> tuple[BitVector, BitVector] | None:
    """One of the two is a bit-vector. None if the other is no number."""
    like: Any = first if isinstance(first, BitVector) else second
    left, right = _like(like, first, operator), _like(like, second, operator)
    if left is None or right is None:
        return None
    if left.signed != right.signed and operator not in (*MODULAR, *OF_BITS, "==", ">>"):
        raise FormulaError(f"{operator} needs two signed bit-vectors or two unsigned: use as_signed or as_unsigned")
    return left, right


def _like(like: BitVector, operand: object, operator: str) -> BitVector | None:
    if isinstance(operand, BitVector):
        if operand.width != like.width:
            raise FormulaError(
                f"{like!r:.60} has {like.width} bits and {operand!r:.60} has {operand.width}: make the widths equal "
                "with extend or a slice, or use to_integer for both"
            )
        return operand
    if isinstance(operand, Expression):
        _require_fit(like, 1, operator)
        return _single(operand, like.width, like.signed)
    if isinstance(operand, Word):
        raise FormulaError(
            f"{like!r:.60} is a bit-vector and {operand!r:.60} is not: use to_integer on the first for exact "
            f"arithmetic, or qbf.to_bitvec(..., {like.width}) on the second"
        )
    if (value := whole_number(operand)) is None:
        return None
    _require_fit(like, value, operator)
    return vector_node("constant", (), like.width, like.signed, value)


def _require_fit(like: BitVector, value: int, operator: str) -> None:
    """Where wrapping it would change the question."""
    low, high = bounds_of(sort_of(like))
    fits_either_sign = -(1 << like.width - 1) <= value < 1 << like.width
    if operator in MODULAR or low <= value <= high or (operator in OF_BITS and fits_either_sign):
        return
    sign = "signed" if like.signed else "unsigned"
    same_bits = f", or write {number_text((value - low) % (1 << like.width) + low)} for the same bits"
    raise FormulaError(
        f"{number_text(value)} does not fit the {like.width} bits of {like!r:.60}, which is {sign}: "
        f"use to_integer for its exact value{same_bits if fits_either_sign else ''}"
    )


def _binary(operator: str, first: object, second: object) -> BitVector:
    if (pair := matched(operator, first, second)) is None:
        return NotImplemented  # type: ignore[no-any-return]
    left, right = pair
    if operator in ("*", "//", "%", "mod"):
        rows = [each._detail[1].bit_length() if each._kind == "constant" else each.width for each in pair]
        require_small_product(rows[0] if operator == "*" else left.width, rows[1])
    return vector_node(operator, pair, left.width, left.signed and (right.signed or operator in ("<<", ">>")))


def _shifted(operator: str, vector: BitVector, places: object) -> BitVector:
    """A count that is no bit-vector does not wrap."""
    count = None if isinstance(places, BitVector) else as_number(places)
    if count is None:
        return _binary(operator, vector, places)
    if count.low < 0:
        raise FormulaError(f"the count of a shift cannot be negative, and {count!r:.80} may be {count.low}")
    return vector_node(operator, (vector, count), vector.width, vector.signed)


def _ordering(relation: str, first: BitVector, second: object) -> Expression:
    pair = matched(relation, first, second)
    return NotImplemented if pair is None else Expression(relation, pair)
