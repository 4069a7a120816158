"""Words that take one of a list of values. Within a formula, each is its value's position."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from qbf._errors import FormulaError
from qbf._expressions.expression import Integer, NumericWord, Word, integer_node, sort_of
from qbf._expressions.nodes import Node
from qbf._expressions.sorts import as_whole, described

MOST_VALUES = 1_000_000


class Choice(NumericWord):
    """Made by `choice`. It is compared with its values and with other choices. One of integers has their arithmetic.

    >>> day = qbf.choice("day", ["mon", "tue", "wed"])
    >>> qbf.count(day.isin(["mon", "wed"]))
    2
    """

    __module__ = "qbf"

    __slots__ = ()

    @property
    def values(self) -> tuple[Any, ...]:
        """Those that it can take, in the order in which they were given."""
        values: tuple[Any, ...] = sort_of(self)[1]
        return values

    def _number(self) -> Integer:
        table = tuple(number for number in map(as_whole, self.values) if number is not None)
        if len(table) < len(self.values):
            raise FormulaError(f"{self!r:.80} is {described(sort_of(self))}, not a number: compare it with == or !=")
        return integer_node("lookup", (self,), min(table), max(table), table)

    def _comparands(self, other: object) -> tuple[Word, Word] | None:
        if isinstance(other, Choice):
            return self, among(other, joined(self.values, other.values))
        if isinstance(other, Node):
            return self._number()._comparands(other)  # noqa: SLF001
        try:
            return self, Choice("constant", (), (sort_of(self), self.values.index(other)))
        except ValueError:
            return None


def valid_values(values: Any) -> tuple[Any, ...]:
    if isinstance(values, (str, bytes)) or not isinstance(values, Iterable):
        raise FormulaError(f"a choice takes a list of values, such as ['red', 'green'], not {values!r:.80}")
    if isinstance(values, range) and values[MOST_VALUES:]:
        raise FormulaError(f"a choice takes up to {MOST_VALUES:,} values: use qbf.integer for a range")
    listed = tuple(values)
    if any(isinstance(value, Node) for value in listed):
        raise FormulaError("the values of a choice are constants: choose between words with qbf.ite")
    try:
        distinct = len(set(listed))
    except TypeError as error:
        raise FormulaError(f"the values of a choice must be hashable: {error}") from None
    if not listed or distinct < len(listed):
        raise FormulaError(f"a choice takes one value or more, each once, not {listed!r:.80}")
    return listed


def as_choice(operand: object) -> Choice:
    return operand if isinstance(operand, Choice) else Choice("constant", (), (("choice", valid_values([operand])), 0))


def joined(first: tuple[Any, ...], second: tuple[Any, ...]) -> tuple[Any, ...]:
    """The first values keep their positions."""
    return first if first == second else tuple(dict.fromkeys(first + second))


def among(word: Choice, values: tuple[Any, ...]) -> Choice:
    """With the positions that its values have among these."""
    if word.values == values[: len(word.values)]:
        return word
    position = {value: at for at, value in enumerate(values)}
    return Choice("lookup", (word,), (("choice", values), tuple(position[value] for value in word.values)))
