"""Arrays of expressions and words, on NumPy's arrays of objects."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import reduce
from typing import Any, NoReturn

import numpy as np

from qbf._errors import Error, FormulaError
from qbf._expressions.bitvectors import BitVector
from qbf._expressions.expression import NO_TRUTH_VALUE, Expression
from qbf._expressions.logic import all_of, any_of
from qbf._expressions.nodes import Elementwise, Node
from qbf._expressions.selection import lookup, max_of, min_of
from qbf._expressions.words import ite, weighted_sum

Objects = np.ndarray[Any, np.dtype[Any]]


def _total(terms: list[Any]) -> Any:
    if any(isinstance(term, BitVector) for term in terms):
        return reduce(operator.add, terms)
    return weighted_sum([(term, 1) for term in terms])


def _inverted(term: Any) -> Any:
    """Python's ~ would make -2 of True."""
    return not term if isinstance(term, bool) else ~term


OPERATORS: dict[Any, Callable[..., Any]] = {
    np.add: operator.add,
    np.subtract: operator.sub,
    np.multiply: operator.mul,
    np.floor_divide: operator.floordiv,
    np.true_divide: operator.truediv,
    np.remainder: operator.mod,
    np.power: operator.pow,
    np.left_shift: operator.lshift,
    np.right_shift: operator.rshift,
    np.bitwise_and: operator.and_,
    np.bitwise_or: operator.or_,
    np.bitwise_xor: operator.xor,
    np.equal: operator.eq,
    np.not_equal: operator.ne,
    np.less: operator.lt,
    np.less_equal: operator.le,
    np.greater: operator.gt,
    np.greater_equal: operator.ge,
    np.negative: operator.neg,
    np.positive: operator.pos,
    np.absolute: abs,
    np.invert: _inverted,
    np.square: lambda term: term * term,
    np.minimum: min_of,
    np.maximum: max_of,
    np.logical_and: all_of,
    np.logical_or: any_of,
    np.logical_xor: operator.xor,
    np.logical_not: _inverted,
}
REDUCTIONS: dict[Any, Callable[[list[Any]], Any]] = {
    np.add: _total,
    np.minimum: min_of,
    np.maximum: max_of,
    np.logical_and: all_of,
    np.logical_or: any_of,
}


def _method(function: Callable[..., Any], is_reflected: bool = False) -> Callable[..., Any]:
    """NumPy's own would leave an operator to a bit-vector, which takes no array."""
    return lambda array, other: array.apply(function, *((other, array) if is_reflected else (array, other)))


class Array(Elementwise, Objects):
    """A NumPy array of expressions or words, as `integer`, `bitvec`, `choice` and `boolean` make with a shape.

    Operators and comparisons work element by element and broadcast, and `sum`, `min`, `max`, `all`, `any` and @ give
    terms. An index may be a word. To make one yourself, give its `terms` as nested lists.

    >>> grid = qbf.integer("cell", 0, 1, shape=(2, 2))
    >>> isinstance(grid, qbf.Array), grid[0, 1]
    (True, cell[0,1])
    >>> qbf.solve(qbf.all_of(grid.sum(axis=0) == [2, 0]))[grid].tolist()
    [[1, 0], [1, 0]]
    """

    __module__ = "qbf"

    def __new__(cls, terms: Any) -> Array:
        with _shapes():
            return _objects(terms).view(cls)

    __hash__ = object.__hash__  # type: ignore[assignment]

    def __bool__(self) -> NoReturn:
        raise FormulaError(f"an array holds many terms, and {NO_TRUTH_VALUE}")

    __add__, __radd__ = _method(operator.add), _method(operator.add, True)
    __sub__, __rsub__ = _method(operator.sub), _method(operator.sub, True)
    __mul__, __rmul__ = _method(operator.mul), _method(operator.mul, True)
    __floordiv__, __rfloordiv__ = _method(operator.floordiv), _method(operator.floordiv, True)
    __mod__, __rmod__ = _method(operator.mod), _method(operator.mod, True)
    __lshift__, __rlshift__ = _method(operator.lshift), _method(operator.lshift, True)
    __rshift__, __rrshift__ = _method(operator.rshift), _method(operator.rshift, True)
    __and__ = __rand__ = _method(operator.and_)
    __or__ = __ror__ = _method(operator.or_)
    __xor__ = __rxor__ = _method(operator.xor)
    __eq__, __ne__ = _method(operator.eq), _method(operator.ne)
    __lt__, __le__ = _method(operator.lt), _method(operator.le)
    __gt__, __ge__ = _method(operator.gt), _method(operator.ge)
    __pow__ = _method(operator.pow)

    def __getitem__(self, key: Any) -> Any:
        parts = key if isinstance(key, tuple) else (key,)
        if not any(isinstance(part, (Node, Array)) for part in parts):
            return super().__getitem__(key)
        if any(isinstance(part, Expression) for part in parts):
            raise FormulaError("a Boolean term is no mask: write qbf.ite(mask, array, 0), or +x for the index 0 or 1")
        if any(isinstance(part, Array) for part in parts):
            return self.apply(lambda *indices: self[indices], *parts)
        if len(parts) > self.ndim or not all(isinstance(part, (Node, slice, int, np.integer)) for part in parts):
            raise FormulaError(f"beside a word, the {self.ndim} indices of this array are integers and slices")
        rest = self.view(np.ndarray)[tuple(slice(None) if isinstance(part, Node) else part for part in parts)]
        kept = [part for part in parts if isinstance(part, (Node, slice))]
        axes = tuple(axis for axis, part in enumerate(kept) if isinstance(part, Node))
        return _along(rest, axes, lambda table: lookup(table, *(kept[axis] for axis in axes)))

    def apply(self, function: Callable[..., Any], *operands: Any) -> Any:
        """The `function` of each element, or of the elements of these `operands`, which are broadcast together."""
        with _shapes():
            given = [*map(_objects, operands or (self,))]
            return _wrapped(np.frompyfunc(function, len(given), 1)(*given))

    def isin(self, values: Iterable[Any]) -> Array:
        """For each element, that it equals one of these values."""
        listed = list(values)
        among: Array = self.apply(lambda term: term.isin(listed))
        return among

    def _spread(self, values: Any) -> Iterable[Any]:
        with _shapes():
            return np.broadcast_to(_objects(values), self.shape).flat

    def _filled(self, values: list[Any]) -> Any:
        is_plain = all(isinstance(value, int) and -(2**63) <= value < 2**63 for value in values)
        return (np.array(values) if is_plain else np.fromiter(values, object, len(values))).reshape(self.shape)

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, out: Any = None, **keywords: Any) -> Any:
        keywords.pop("dtype", None)
        if ufunc is not np.matmul and ufunc not in OPERATORS:
            raise FormulaError(f"NumPy's {ufunc.__name__} does not work on terms")
        if out is not None:
            result = _objects(self.__array_ufunc__(ufunc, method, *inputs, **keywords))
            with _shapes():
                out[0][...] = result
            return out[0]
        with _shapes():
            given = [*map(_objects, inputs)]
            if ufunc is np.matmul:
                return _wrapped(np.matmul(*given))
            if method == "reduce" and ufunc in REDUCTIONS and "initial" not in keywords:
                return _reduced(REDUCTIONS[ufunc], given[0], **keywords)
            return _wrapped(getattr(np.frompyfunc(OPERATORS[ufunc], ufunc.nin, 1), method)(*given, **keywords))

    def __array_function__(self, function: Any, types: Any, arguments: Any, keywords: Any) -> Any:
        if function is np.where:
            return self.apply(ite, *arguments)
        with _shapes():
            return _wrapped(super().__array_function__(function, types, arguments, keywords))


def filled_array(shape: tuple[int, ...], make: Callable[[tuple[int, ...]], Any]) -> Array:
    """With `make` of each index."""
    return np.fromiter(map(make, np.ndindex(shape)), object).reshape(shape).view(Array)


@contextmanager
def _shapes() -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        if isinstance(error, Error):
            raise
        raise FormulaError(f"the shapes do not fit: {error}") from None


def _objects(value: Any) -> Objects:
    """A plain array of Python's objects. NumPy would take a bit-vector for a list of bits."""
    if isinstance(value, (np.ndarray, np.generic)):
        return np.asarray(value).astype(object, copy=False)
    if isinstance(value, (list, tuple, range)):
        return np.stack([*map(_objects, value)]) if len(value) else np.empty(0, object)
    box = np.empty((), object)
    box[()] = value
    return box


def _wrapped(result: Any) -> Any:
    return result.view(Array) if isinstance(result, np.ndarray) and result.dtype == object else result


def _along(array: Objects, axes: tuple[int, ...], function: Callable[[Objects], Any]) -> Any:
    """The function of each part that has just these axes."""
    moved: Any = np.moveaxis(array, axes, range(-len(axes), 0))
    shape = moved.shape[: moved.ndim - len(axes)]
    return filled_array(shape, lambda index: function(moved[(*index, ...)])) if shape else function(moved)


def _reduced(
    function: Callable[[list[Any]], Any], array: Objects, axis: Any = 0, keepdims: bool = False, where: Any = True
) -> Any:
    if where is not True:
        raise FormulaError("a reduction of terms takes no 'where': multiply by the mask, or index with it")
    axes = tuple(range(array.ndim)) if axis is None else tuple(np.atleast_1d(axis).tolist())
    result = _along(array, axes, lambda part: function(list(part.flat)))
    return _wrapped(np.expand_dims(_objects(result), axes)) if keepdims else result
