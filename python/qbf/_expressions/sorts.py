"""What users see of a word's sort: its values, its limits and its errors. `qbfcore.terms.sorts` has its codes."""

from __future__ import annotations

from collections.abc import Container, Iterable, Mapping
from typing import Any

from qbf._errors import FormulaError, LimitError
from qbf._expressions.printing import number_text
from qbf._scalars import as_boolean, as_integer, as_truth
from qbfcore.terms.sorts import MOST_BITS, MOST_PARTIAL_PRODUCTS, bounds_of, last_code

Sort = tuple[Any, ...]
Words = Mapping[str, tuple[Sort, tuple[str, ...]]]  # by a word's name: its sort, and the names of its bits


def require_width(bits: int) -> None:
    if bits > MOST_BITS:
        raise LimitError(f"a word may have up to {MOST_BITS:,} bits, and this one would have {number_text(bits)}")


def require_small_product(rows: int, columns: int) -> None:
    if rows * columns > MOST_PARTIAL_PRODUCTS:
        raise LimitError(
            f"multiplying or dividing {rows:,} by {columns:,} bits is past the limit of {MOST_PARTIAL_PRODUCTS:,} "
            "for the product of the two widths: use narrower words, or an SMT solver"
        )


def require_one_sort(name: str, first: Sort, second: Sort) -> None:
    if first is not second and first != second:
        raise FormulaError(
            f"'{name}' names two different words, {described(first)} and {described(second)}: rename one"
        )


def require_same_sorts(first: Words, second: Words) -> None:
    for name in filter(second.__contains__, first):
        require_one_sort(name, first[name][0], second[name][0])


def require_no_boolean(booleans: Container[Any], word: str, bits: Iterable[str]) -> None:
    for name in (word, *bits):
        if name in booleans:
            what = "a word" if name == word else f"a bit of the word {word}"
            raise FormulaError(f"'{name}' names both {what} and a Boolean variable: rename one")


def described(sort: Sort) -> str:
    if sort[0] == "bitvec":
        return f"{'a signed' if sort[2] else 'an unsigned'} bit-vector of {sort[1]} bits"
    if sort[0] == "integer":
        return f"an integer from {number_text(sort[1])} to {number_text(sort[2])}"
    return f"a choice of {', '.join(map(repr, sort[1][:8]))}{', ...' * (len(sort[1]) > 8)}"


def value_of(sort: Sort, code: int) -> Any:
    code, (low, high) = min(code, last_code(sort)), bounds_of(sort)
    if sort[0] == "bitvec":
        return code if code <= high else code + 2 * low
    return low + code if sort[0] == "integer" else sort[1][code]


def code_of(sort: Sort, value: Any, name: object) -> int:
    if sort[0] == "choice" and value in sort[1]:
        return int(sort[1].index(value))
    number, (low, high) = as_whole(value), bounds_of(sort)
    if sort[0] == "choice" or number is None or not low <= number <= high:
        shown = f"{value!r:.80}" if number is None else number_text(number)
        raise FormulaError(f"{name} is {described(sort)}, so it cannot be {shown}")
    return number - low if sort[0] == "integer" else number & last_code(sort)


def truth_of(value: object, name: object) -> bool:
    if (truth := as_truth(value)) is None:
        raise FormulaError(f"{name!r} is true or false, so it cannot be {value!r:.80}")
    return truth


def as_whole(value: Any) -> int | None:
    """An integer, or True or False as one."""
    truth = as_boolean(value)
    return as_integer(value) if truth is None else int(truth)


def code_in(values: Mapping[Any, Any], bits: tuple[str, ...]) -> int:
    return int("".join("1" if values[bit] else "0" for bit in reversed(bits)), 2)


def owners_of(words: Words) -> dict[Any, str]:
    """The word of each bit."""
    return {bit: name for name, (_, bits) in words.items() for bit in bits}


def in_words(values: Mapping[Any, Any], words: Words) -> dict[Any, Any]:
    """Each word stands where its first bit did. One of which a bit is missing is left out."""
    owners = owners_of(words)
    decoded = {}
    for key in dict.fromkeys(owners.get(key, key) for key in values):
        if key not in words:
            decoded[key] = values[key]
        elif all(bit in values for bit in words[key][1]):
            decoded[key] = value_of(words[key][0], code_in(values, words[key][1]))
    return decoded


def in_bits(values: Mapping[Any, Any], words: Words) -> dict[Any, Any]:
    encoded = {}
    for key, value in values.items():
        if key in words:
            code = code_of(words[key][0], value, key)
            encoded.update({bit: bool(code >> at & 1) for at, bit in enumerate(words[key][1])})
        else:
            encoded[key] = value
    return encoded
