"""What takes words of any kind."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations
from typing import Any, overload

from qbf._errors import FormulaError
from qbf._expressions.bitvectors import BitVector, concat, matched, vector_node
from qbf._expressions.choices import Choice, among, as_choice, joined
from qbf._expressions.expression import (
    FALSE,
    TRUE,
    Expression,
    Integer,
    Operand,
    Word,
    as_expression,
    as_number,
    constant,
    each,
    integer_node,
    mentioning,
)
from qbf._expressions.logic import all_of
from qbf._expressions.nodes import Node, array_among, members
from qbf._expressions.sorts import Sort, Words, as_whole, owners_of
from qbf._scalars import as_boolean
from qbfcore.terms.sorts import last_code
from qbfcore.terms.term import SIGNS

CLASSES = {"integer": Integer, "bitvec": BitVector, "choice": Choice}


def word_of(name: str, sort: Sort) -> Word:
    return CLASSES[sort[0]]("word", (), (sort, name))


def bits_of(words: Words) -> dict[Any, Expression]:
    """The bits of these variables' codes, by their names."""
    variables = [(word_of(name, sort), bits) for name, (sort, bits) in words.items()]
    return {bit: Expression("bit", (word,), at) for word, bits in variables for at, bit in enumerate(bits)}


def booleans_named(names: Iterable[Any], words: Words) -> list[Expression]:
    """Each is a bit of one of the words, or else a variable."""
    bits = bits_of(words)
    return [bits[name] if name in bits else Expression("variable", (), name) for name in names]


def variables_named(booleans: Iterable[Any], words: Words, owners: Mapping[Any, str] | None = None) -> dict[Any, Any]:
    """By name, with a word in the place of its bits. The caller may have the words' `owners` at hand."""
    owners = owners_of(words) if owners is None else owners
    names = dict.fromkeys(owners.get(boolean, boolean) for boolean in booleans)
    return {x: word_of(x, words[x][0]) if x in words else Expression("variable", (), x) for x in names}


def word_with_code(sort: Sort, bits: Sequence[Expression]) -> Word:
    """The lowest bit comes first."""
    if sort[0] == "bitvec":
        code = concat(reversed(bits))
        return code.as_signed() if sort[2] else code
    position, last = weighted_sum([(bit, 1 << at) for at, bit in enumerate(bits) if bit is not FALSE]), last_code(sort)
    if position.high > last:
        position = integer_node("select", (position > last, *_numbers(last, position)), 0, last)
    if sort[0] == "choice":
        return Choice("entry", (position,), (sort, None))
    return position + sort[1] if sort[1] else position


def weighted_sum(terms: Sequence[tuple[object, int]]) -> Integer:
    if not terms:
        return constant(0)
    numbers, weights = tuple([to_integer(item) for item, _ in terms]), tuple([weight for _, weight in terms])
    low = high = 0
    for number, weight in zip(numbers, weights, strict=True):
        _, least, most = number._detail[0]
        low += weight * (least if weight > 0 else most)
        high += weight * (most if weight > 0 else least)
    return integer_node("sum", numbers, low, high, weights)


def summands_of(total: Integer) -> list[tuple[Integer, int]]:
    """A sum that is read twice stays whole the second time, so that this takes linear time."""
    summands, pending, seen = [], [(total, 1)], set()
    while pending:
        term, weight = pending.pop()
        weights = term._detail[1] if term._kind == "sum" else SIGNS.get(term._kind)
        if term._kind == "*" and (factors := [each for each in term._operands if each._kind == "constant"]):
            pending.append((term._operands[term._operands[0] is factors[0]], weight * factors[0].low))
        elif weights is None or id(term) in seen:
            summands.append((term, weight))
        else:
            seen.add(id(term))
            pending += [(operand, weight * each) for operand, each in zip(term._operands, weights, strict=True)][::-1]
    return summands


def to_integer(operand: object) -> Integer:
    number = operand.to_integer() if isinstance(operand, BitVector) else as_number(operand)
    if number is None:
        raise FormulaError(f"expected an integer, a word or an expression, not {operand!r:.80}")
    return number


def _numbers(*operands: object) -> list[Integer]:
    return [to_integer(operand) for operand in operands]


@overload
def ite(condition: Operand, then: Operand, otherwise: Operand) -> Expression: ...
@overload
def ite(condition: Operand, then: Integer, otherwise: Integer | int) -> Integer: ...
@overload
def ite(condition: Operand, then: BitVector, otherwise: BitVector | int) -> BitVector: ...
@overload
def ite(condition: object, then: object, otherwise: object) -> Any: ...
def ite(condition: Any, then: Any, otherwise: Any) -> Any:
    """`then` where the `condition` holds, and else `otherwise`: two expressions, two words, or values of words.

    >>> (rush,) = qbf.variables("rush")
    >>> qbf.solve(qbf.ite(rush, 20, 5) > 10)[rush]
    True
    """
    if (array := array_among(condition, then, otherwise)) is not None:
        return array.apply(ite, condition, then, otherwise)
    branches = then, otherwise
    if all(isinstance(branch, Expression) or as_boolean(branch) is not None for branch in branches):
        return Expression("ite", each((condition, *branches)))
    test = as_expression(condition)
    if any(isinstance(branch, BitVector) for branch in branches):
        if (pair := matched("ite", *branches)) is None:
            raise FormulaError(f"ite cannot choose between {then!r:.60} and {otherwise!r:.60}")
        return vector_node("select", (test, *pair), pair[0].width, pair[0].signed and pair[1].signed)
    if _are_choices(branches):
        first, second = map(as_choice, branches)
        values = joined(first.values, second.values)
        return Choice("select", (test, first, among(second, values)), (("choice", values), None))
    left, right = _numbers(*branches)
    return integer_node("select", (test, left, right), min(left.low, right.low), max(left.high, right.high))


def _are_choices(branches: tuple[Any, Any]) -> bool:
    if any(isinstance(branch, (Integer, Expression)) for branch in branches):
        return False
    return any(isinstance(branch, Choice) or not _is_like_a_number(branch) for branch in branches)


def _is_like_a_number(value: object) -> bool:
    return as_whole(value) is not None or isinstance(value, float)


def distinct(*words: Any) -> Expression:
    """That no two of the `words` are equal. Each argument is a word, a value, or an iterable of them.

    >>> qbf.count(qbf.distinct(qbf.integer(name, 1, 3) for name in "abc"))
    6
    """
    listed = [word for group in words for word in members(group)]
    for word in listed:
        if not isinstance(word, Node) and any(isinstance(part, Node) for part in members(word)):
            raise FormulaError(f"distinct compares single words, not {word!r:.80}: give them in one flat list")
    if len(listed) < 2:
        return mentioning(TRUE, (word for word in listed if isinstance(word, (Expression, Word))))
    if all(isinstance(word, Integer) or as_whole(word) is not None for word in listed):
        numbers = _numbers(*listed)
        low, high = min(number.low for number in numbers), max(number.high for number in numbers)
        if high - low < 2 * len(numbers):
            return _each_value_once(numbers, range(low, high + 1))
    return all_of(first != second for first, second in combinations(listed, 2))


def _each_value_once(numbers: list[Integer], values: range) -> Expression:
    """Where values are scarce, solvers reason far better by value than by pair. With none to spare, each is taken."""
    if len(values) < len(numbers):
        return mentioning(FALSE, numbers)
    counts = [weighted_sum([(number == value, 1) for number in numbers]) for value in values]
    return all_of(count == 1 if len(values) == len(numbers) else count <= 1 for count in counts)
