"""Choosing among terms: an entry of a table by words, and the least or the greatest of several."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from qbf._errors import FormulaError
from qbf._expressions.bitvectors import BitVector, to_bitvec
from qbf._expressions.choices import Choice
from qbf._expressions.expression import Expression, Integer, integer_node
from qbf._expressions.nodes import Node, array_among, members
from qbf._expressions.sorts import as_whole
from qbf._expressions.words import ite, to_integer

Entry = Callable[[Any], Any]  # from an item of a table to the term that stands for it


def lookup(table: Any, *indices: Any, default: Any = None) -> Any:
    """The entry of a `table` at these `indices`, which may be words, or arrays of them.

    The table is a list, an array or a mapping, nested once for each index. Its entries are values or terms.
    Places count from 0, and never from the end. Where the table has no entry the result is `default`. Without one,
    every value that an index can take must have an entry.

    >>> day = qbf.integer("day", 0, 2)
    >>> qbf.solve(qbf.lookup([30, 10, 20], day) == 10)[day]
    1
    """
    if not indices:
        return table
    if (array := array_among(*indices)) is not None:
        return array.apply(lambda *each: lookup(table, *each, default=default), *indices)
    index, *rest = indices
    if isinstance(table, (Node, str, bytes)) or not hasattr(table, "__getitem__") or getattr(table, "shape", 1) == ():
        raise FormulaError(f"{index!r:.60} is one index too many: {table!r:.60} is no list, array or mapping")

    def entry(item: Any) -> Any:
        if not rest and (isinstance(item, (list, Mapping)) or getattr(item, "ndim", 0) > 0):
            raise FormulaError(f"the table is nested deeper than its indices go: {item!r:.60} needs one more")
        return lookup(item, *rest, default=default)

    if isinstance(table, Mapping):
        return _by_key(table, index, entry, default)
    if not isinstance(index, Node) and as_whole(index) is None:
        raise FormulaError(f"an index is an integer or a word, not {index!r:.80}")
    return _by_place(table, to_integer(index), entry, default)


def _by_place(table: Sequence[Any], index: Integer, entry: Entry, default: Any) -> Any:
    low, high = max(index.low, 0), min(index.high, len(table) - 1)
    if default is None and (low, high) != (index.low, index.high):
        raise FormulaError(
            f"the index {index!r:.60} is from {index.low} to {index.high}, and the table has {len(table)} entries: "
            "give it a narrower range, or use qbf.lookup with a default"
        )
    if low > high:
        return default
    code = index if default is None else to_bitvec(index - low, max(high - low, 1).bit_length())
    terms = [entry(table[at]) for at in range(low, high + 1)]
    for place in range((high - low).bit_length()):
        bit = Expression("bit", (code,), place)
        terms = [*map(partial(ite, bit), terms[1::2], terms[::2]), *terms[len(terms) & ~1 :]]
    return terms[0] if default is None else ite((index >= low) & (index <= high), terms[0], default)


def _by_key(table: Mapping[Any, Any], index: Any, entry: Entry, default: Any) -> Any:
    if isinstance(index, Node) and not isinstance(index, Choice):
        index = to_integer(index)
        keys = [key for key in table if (whole := as_whole(key)) is not None and index.low <= whole <= index.high]
        count = index.high - index.low + 1
    else:
        values = index.values if isinstance(index, Choice) else [index]
        keys, count = [value for value in values if value in table], len(values)
    if default is None and len(keys) < count:
        raise FormulaError(f"the table lacks a value that {index!r:.60} can take: add it, or give a default")
    term = entry(table[keys.pop()]) if default is None else default
    for key in reversed(keys):
        term = ite(index == key, entry(table[key]), term) if isinstance(index, Node) else entry(table[key])
    return term


def min_of(*words: Any) -> Any:
    """The least of the `words`. Each argument is a word, a number, or an iterable of them.

    >>> a, b = qbf.integer("a", 3, 9), qbf.integer("b", 5, 9)
    >>> qbf.solve((qbf.min_of(a, b) == 4) & (a + b == 10)).assignment
    {'a': 4, 'b': 6}
    """
    return _extreme(words, min)


def max_of(*words: Any) -> Any:
    """The greatest of the `words`. Each argument is a word, a number, or an iterable of them.

    >>> a, b = qbf.integer("a", 0, 9), qbf.integer("b", 0, 9)
    >>> qbf.minimize(a + b == 8, qbf.max_of([a, b])).objective
    4
    """
    return _extreme(words, max)


def _extreme(groups: tuple[Any, ...], pick: Callable[[int, int], int]) -> Any:
    terms = [word for group in groups for word in members(group)]
    if not terms:
        raise FormulaError(f"{pick.__name__}_of needs at least one word")
    vector = next((term for term in terms if isinstance(term, BitVector)), None)
    if vector is None:
        terms = [*map(to_integer, terms)]
    else:
        terms.sort(key=lambda term: isinstance(term, BitVector))

    def better(first: Any, second: Any) -> Any:
        is_first = first <= second if pick is min else first >= second
        if vector is not None:
            return ite(is_first, first, second)
        bounds = pick(first.low, second.low), pick(first.high, second.high)
        return integer_node("select", (is_first, first, second), *bounds)

    while len(terms) > 1 and not isinstance(terms[0], Node):  # a number takes its width from a bit-vector
        terms[-1] = better(terms[-1], terms.pop(0))
    while len(terms) > 1:
        terms = [*map(better, terms[::2], terms[1::2]), *terms[len(terms) & ~1 :]]
    return terms[0]
