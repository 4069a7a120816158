"""Exact operations on linear forms, with the circuits that they need."""

from __future__ import annotations

from collections.abc import Sequence
from math import gcd

from qbf._expressions.lowering.linear import ONE, ZERO, Atom, Linear, constant_bits, unsigned
from qbfcore.aig.aig import Aig
from qbfcore.terms.arithmetic import Arithmetic
from qbfcore.terms.cardinality import MOST_TOTAL, Totaliser, threshold_diagram
from qbfcore.util.budget import Budget

# A totaliser or a diagram propagates better than adders do, and may have so many cells for each of their inputs:
BOOLEAN_CELLS = 256  # in a sum of Booleans, ...
MIXED_CELLS = 8  # ... in one with words too, ...
MOST_CELLS, FEW_CELLS = 400_000, 4  # ... and so many in all, or else few for each


class Algebra:
    """An operation may change its arguments."""

    def __init__(self, aig: Aig, budget: Budget) -> None:
        self.aig, self.budget, self.gates = aig, budget, Arithmetic(aig, budget)

    def bits(self, number: Linear, width: int) -> list[int]:
        """Its low bits in two's complement. A word with a negative weight is its complement, less a constant."""
        rows: list[tuple[Sequence[int], int]] = []
        constant = number.constant
        for (bits, _), weight in self.budget.paced(number.wrapped(width).terms.items()):
            word = bits if weight > 0 else [edge ^ 1 for edge in bits]
            constant += min(weight, 0) * ((1 << len(bits)) - 1)
            rows += ((word, at) for at, digit in enumerate(reversed(f"{abs(weight):b}")) if digit == "1")
        return self.gates.total([*rows, (constant_bits(constant, width), 0)], width)

    def magnitude(self, number: Linear) -> list[int]:
        """All the bits of one that is never negative."""
        return self.bits(number, number.high.bit_length())

    def within(self, number: Linear, low: int, high: int) -> Linear:
        """With at most one term, and no wider than these bounds, which hold wherever its value matters."""
        if len(number.terms) <= 1 and low <= number.low and number.high <= high:
            return number
        if max(low, number.low) <= min(high, number.high):
            low, high = max(low, number.low), min(high, number.high)
        return unsigned(self.bits(number.shift(-low), (high - low).bit_length()), high - low).shift(low)

    def product(self, left: Linear, right: Linear, width: int | None = None) -> Linear:
        """Of two forms with at most one term each. With a width, only so many low bits are right."""
        result = Linear(-left.constant * right.constant).add(left, right.constant).add(right, left.constant)
        if left.terms and right.terms:
            (a, a_weight), (b, b_weight) = sorted([*left.terms.items(), *right.terms.items()])
            greatest = a[1] * b[1]
            bits = self.gates.product(a[0], b[0], min(greatest.bit_length(), width or greatest))
            result.add(unsigned(bits, greatest), a_weight * b_weight)
        return result

    def divide(self, dividend: Linear, divisor: Linear) -> tuple[Linear, Linear]:
        """As `divmod`, by a divisor that has one sign."""
        if divisor.high < 0:
            quotient, remainder = self.divide(dividend.scale(-1), divisor.scale(-1))
            return quotient, remainder.scale(-1)
        if dividend.low >= 0 and divisor.terms:
            return self._divide_naturals(dividend, divisor)
        if not divisor.terms:
            whole = dividend.low // divisor.constant
            quotient, remainder = self._divide_naturals(dividend.shift(-whole * divisor.constant), divisor)
            return quotient.shift(whole), remainder
        # For a negative n, the quotient of -n - 1 has the complement as its own, and the remainder counts backwards.
        is_natural = self.is_natural(dividend.copy())
        folded = self.select(is_natural, dividend.copy(), dividend.copy().scale(-1).shift(-1))
        folded = self.within(folded, 0, max(dividend.high, -dividend.low - 1))
        quotient, remainder = self._divide_naturals(folded, divisor)
        return (
            self.select(is_natural, quotient.copy(), quotient.scale(-1).shift(-1)),
            self.select(is_natural, remainder.copy(), divisor.add(remainder, -1).shift(-1)),
        )

    def _divide_naturals(self, dividend: Linear, divisor: Linear) -> tuple[Linear, Linear]:
        if dividend.high < divisor.low:
            return Linear(), dividend
        quotient, remainder = self.divide_bits(self.magnitude(dividend), self.magnitude(divisor))
        return unsigned(quotient, dividend.high // divisor.low), unsigned(remainder, divisor.high - 1)

    def divide_bits(self, dividend: list[int], divisor: list[int]) -> tuple[list[int], list[int]]:
        """As `Arithmetic.divide`, with no more rows than the divisor's constant bits leave."""
        used = [at for at, edge in enumerate(divisor) if edge != ZERO]
        if len(used) == 1 and divisor[used[0]] == ONE:
            return dividend[used[0] :], dividend[: used[0]]
        return self.gates.divide(dividend, divisor[: max(used, default=0) + 1])

    def select(self, condition: int, then: Linear, otherwise: Linear) -> Linear:
        if condition in (ZERO, ONE):
            return then if condition == ONE else otherwise
        if then.terms == otherwise.terms:
            return otherwise.add(unsigned([condition]), then.constant - otherwise.constant)
        low, high = min(then.low, otherwise.low), max(then.high, otherwise.high)
        words = [self.magnitude(each.shift(-low)) for each in (then, otherwise)]
        return unsigned(self.gates.select(condition, *words), high - low).shift(low)

    def is_natural(self, number: Linear) -> int:
        """The edge that says that it is 0 or more."""
        if number.low >= 0 or number.high < 0:
            return ONE if number.low >= 0 else ZERO
        number = _in_lowest_terms(number)
        if (edge := self._threshold(number)) is not None:
            return edge
        (more, less), constant = number.sides(), number.constant
        if constant == -1:
            return self.gates.at_least(self.magnitude(less), self.magnitude(more)) ^ 1
        more, less = more.shift(max(constant, 0)), less.shift(max(-constant, 0))
        return self.gates.at_least(self.magnitude(more), self.magnitude(less))

    def _threshold(self, number: Linear) -> int | None:
        """For a sum with Booleans in it, unless adders are far smaller."""
        booleans = sum(len(bits) == 1 for bits, _ in number.terms)
        if not booleans or number.high - number.low > MOST_TOTAL // 2:
            return None
        weights, constant = number.weighted_bits()
        bound = -constant
        if bound <= 0 or not weights:
            return ONE if bound <= 0 else ZERO
        terms = sorted(((edge, min(weight, bound)) for edge, weight in weights.items()), key=lambda term: -term[1])
        edges, inputs = [edge for edge, _ in terms], sum(weight.bit_count() for _, weight in terms)
        each = BOOLEAN_CELLS if booleans == len(number.terms) else MIXED_CELLS
        cells = min(each * inputs, max(MOST_CELLS, FEW_CELLS * inputs))
        if terms[0][1] != terms[-1][1]:
            return threshold_diagram(self.aig, edges, [weight for _, weight in terms], bound, cells, self.budget)
        count = -(-bound // terms[0][1])
        is_small = min(count, len(edges) + 1 - count) * len(edges) <= cells
        return Totaliser(self.aig, edges).at_least(count, self.budget) if is_small else None

    def is_zero(self, number: Linear, unknown: Atom | None = None, width: int | None = None) -> int:
        """In its low bits, if there is a width. An unknown with the weight 1 or -1 gets a side to itself, so that the
        equation defines each of its bits."""
        if width is None:
            if not number.low <= 0 <= number.high or number.constant % (gcd(*number.terms.values()) or 1):
                return ZERO
            if len(number.terms) > 2 and all(len(bits) == 1 for bits, _ in number.terms):
                return self.aig.conjoin(self.is_natural(number.copy()), self.is_natural(number.scale(-1)))
            number = _in_lowest_terms(number)
            width = max(number.high, -number.low, 1).bit_length()
        left, right = number.sides()
        if unknown is not None and abs(number.terms.get(unknown, 0)) == 1:
            left, right = Linear().add_term(unknown, 1), number.scale(-number.terms[unknown]).add_term(unknown, 1)
        elif left.terms and (number.constant < 0 or not right.terms):
            right.shift(-number.constant)
        else:
            left.shift(number.constant)
        return self.gates.equal(self.bits(left, width), self.bits(right, width))


def _in_lowest_terms(number: Linear) -> Linear:
    """Divided by the weights' common divisor, and rounded down."""
    divisor = gcd(*number.terms.values())
    if divisor <= 1:
        return number
    lowest = Linear(number.constant // divisor)
    for atom, weight in number.terms.items():
        lowest.add_term(atom, weight // divisor)
    return lowest
