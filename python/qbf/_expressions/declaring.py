"""Variables of each sort, alone or in arrays."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from math import prod
from typing import TYPE_CHECKING, Any, SupportsIndex, overload

from qbf._errors import FormulaError, LimitError
from qbf._expressions.bitvectors import BitVector, valid_sign, valid_width, vector_node
from qbf._expressions.choices import Choice, valid_values
from qbf._expressions.expression import Expression, Integer, integer_node
from qbf._expressions.logic import valid_name
from qbf._expressions.nodes import members
from qbf._expressions.printing import number_text
from qbf._lazy import later
from qbf._scalars import as_integer

if TYPE_CHECKING:
    from qbf._expressions import arrays
else:
    arrays = later("qbf._expressions.arrays")

Shape = SupportsIndex | Sequence[SupportsIndex]

MOST_ELEMENTS, MOST_AXES = 10_000_000, 32


@overload
def boolean(name: str) -> Expression: ...
@overload
def boolean(name: str, *, shape: Shape) -> arrays.Array: ...
def boolean(name: str, *, shape: Shape | None = None) -> Any:
    """The Boolean variable called `name`, or an `Array` of that `shape`, whose elements are called name[0] and so on.

    >>> on = qbf.boolean("on", shape=3)
    >>> qbf.solve([4, 2, 1] @ on == 5)[on].tolist()
    [True, False, True]
    """
    return _declared(name, shape, lambda own: Expression("variable", (), own))


@overload
def integer(name: str, low: SupportsIndex, high: SupportsIndex) -> Integer: ...
@overload
def integer(name: str, low: SupportsIndex, high: SupportsIndex, *, shape: Shape) -> arrays.Array: ...
def integer(name: str, low: SupportsIndex, high: SupportsIndex, *, shape: Shape | None = None) -> Any:
    """The variable called `name`, an integer from `low` to `high`, both included. With a `shape`, an `Array` of them.

    >>> n = qbf.integer("n", -5, 5)
    >>> qbf.solve((n * n == 9) & (n < 0))[n]
    -3
    """
    least, most = as_integer(low), as_integer(high)
    if least is None or most is None:
        raise FormulaError(f"the bounds of {name} are integers, not {low if least is None else high!r:.80}")
    if least > most:
        raise FormulaError(f"{name} has no value: there is no integer from {number_text(least)} to {number_text(most)}")
    return _declared(name, shape, lambda own: integer_node("word", (), least, most, own))


@overload
def bitvec(name: str, width: SupportsIndex, signed: bool = False) -> BitVector: ...
@overload
def bitvec(name: str, width: SupportsIndex, signed: bool = False, *, shape: Shape) -> arrays.Array: ...
def bitvec(name: str, width: SupportsIndex, signed: bool = False, *, shape: Shape | None = None) -> Any:
    """The variable called `name`, of `width` bits. If it is `signed`, its values are in two's complement.

    With a `shape`, an `Array` of them.

    >>> byte = qbf.bitvec("byte", 8)
    >>> qbf.solve(byte + 1 == 0)[byte]
    255
    """
    bits, has_sign = valid_width(width), valid_sign(signed)
    return _declared(name, shape, lambda own: vector_node("word", (), bits, has_sign, own))


@overload
def choice(name: str, values: Iterable[Hashable]) -> Choice: ...
@overload
def choice(name: str, values: Iterable[Hashable], *, shape: Shape) -> arrays.Array: ...
def choice(name: str, values: Iterable[Hashable], *, shape: Shape | None = None) -> Any:
    """The variable called `name`, which takes one of the `values`. With a `shape`, an `Array` of them.

    >>> colour = qbf.choice("colour", ["red", "green"])
    >>> qbf.solve(colour != "red")[colour]
    'green'
    """
    sort = "choice", valid_values(values)
    return _declared(name, shape, lambda own: Choice("word", (), (sort, own)))


def _declared(name: object, shape: Any, make: Callable[[str], Any]) -> Any:
    if not isinstance(name, str):
        raise FormulaError(f"a variable's name comes first, and is a string, not {name!r:.80}")
    if shape is None:
        return make(str(valid_name(name)))
    valid_name(name)
    return arrays.filled_array(_valid_shape(shape), lambda index: make(f"{name}[{','.join(map(str, index))}]"))


def _valid_shape(shape: Any) -> tuple[int, ...]:
    given = [*map(as_integer, members(shape))]
    sizes = tuple(size for size in given if size is not None and size >= 0)
    if not 0 < len(sizes) == len(given) <= MOST_AXES:
        raise FormulaError(f"a shape is a size from 0 up, or a tuple of them such as (9, 9), not {shape!r:.80}")
    if prod(size or 1 for size in sizes) > MOST_ELEMENTS:
        raise LimitError(f"an array may have up to {MOST_ELEMENTS:,} elements, and the shape {sizes} has more")
    return sizes
