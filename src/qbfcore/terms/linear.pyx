"""The normal form of a number: a constant plus multiples of unsigned words, whose bits are edges of a hashed graph.

Equal subterms have equal edges, so they merge or cancel here, before any adder is built.
"""

from __future__ import annotations

from collections.abc import Sequence

Atom = tuple[tuple[int, ...], int]  # its bits, the lowest first, and its greatest value

ZERO, ONE = 0, 1  # as edges


class Linear:
    """Its value lies from `low` to `high`. `add` and `scale` change it in place."""

    __slots__ = ("constant", "high", "low", "terms")

    def __init__(self, constant: int = 0) -> None:
        self.terms: dict[Atom, int] = {}
        self.constant = self.low = self.high = constant

    def copy(self) -> Linear:
        other = Linear(self.constant)
        other.terms, other.low, other.high = dict(self.terms), self.low, self.high
        return other

    def shift(self, amount: int) -> Linear:
        self.constant, self.low, self.high = self.constant + amount, self.low + amount, self.high + amount
        return self

    def add_term(self, atom: Atom, weight: int) -> Linear:
        old = self.terms.get(atom, 0)
        new = old + weight
        self.low += (min(new, 0) - min(old, 0)) * atom[1]
        self.high += (max(new, 0) - max(old, 0)) * atom[1]
        self.terms[atom] = new
        if not new:
            del self.terms[atom]
        return self

    def add(self, other: Linear, factor: int = 1) -> Linear:
        for atom, weight in other.terms.items():
            self.add_term(atom, factor * weight)
        return self.shift(factor * other.constant)

    def scale(self, factor: int) -> Linear:
        self.terms = {atom: factor * weight for atom, weight in self.terms.items()} if factor else {}
        self.low, self.high = sorted((factor * self.low, factor * self.high))
        self.constant *= factor
        return self

    def wrapped(self, width: int) -> Linear:
        """Equal to it modulo 2 to the width. Each weight has the sign that needs fewer rows in an adder."""
        modulus, result = 1 << width, Linear(self.constant % (1 << width))
        for atom, weight in self.terms.items():
            above, below = weight % modulus, -weight % modulus
            result.add_term(atom, above if above.bit_count() <= below.bit_count() else -below)
        return result

    def sides(self) -> tuple[Linear, Linear]:
        """The terms with positive weights, and the negations of the others."""
        sides = Linear(), Linear()
        for atom, weight in self.terms.items():
            sides[weight < 0].add_term(atom, abs(weight))
        return sides

    def weighted_bits(self) -> tuple[dict[int, int], int]:
        """As edges with positive weights, and a constant."""
        signed: dict[int, int] = {}
        constant = self.constant
        for (bits, _), weight in self.terms.items():
            for at, edge in enumerate(bits):
                constant += (weight << at) * (edge & 1)
                signed[edge & ~1] = signed.get(edge & ~1, 0) + (-weight if edge & 1 else weight) * 2**at
        signed.pop(ZERO, None)
        constant += sum(weight for weight in signed.values() if weight < 0)
        return {edge ^ (weight < 0): abs(weight) for edge, weight in signed.items() if weight}, constant


def unsigned(bits: Sequence[int], greatest: int | None = None) -> Linear:
    """The number with these bits. The caller may know that it is at most `greatest`."""
    most = _number(bits) if greatest is None else min(_number(bits), greatest)
    lowest = next((at for at, edge in enumerate(bits) if edge != ZERO), 0)
    kept = tuple(bits[lowest : most.bit_length()])
    if max(kept, default=ZERO) <= ONE:
        return Linear(min(_number(kept) << lowest, most))
    if len(kept) == 1 and kept[0] & 1:
        return Linear(1 << lowest).add_term(((kept[0] ^ 1,), 1), -(1 << lowest))
    return Linear().add_term((kept, most >> lowest), 1 << lowest)


def constant_bits(value: int, width: int) -> list[int]:
    return [int(digit) for digit in reversed(f"{value % (1 << width):0{width}b}")][:width]


def _number(bits: Sequence[int]) -> int:
    """With every bit set that can be."""
    return int("".join("0" if edge == ZERO else "1" for edge in reversed(bits)) or "0", 2)
