"""The operations of bit-vectors that are not linear, as SMT-LIB defines them. A form counts modulo 2 to the width."""

from __future__ import annotations

from qbf._expressions.lowering.algebra import Algebra
from qbf._expressions.lowering.linear import ONE, ZERO, Linear, unsigned


def exact(algebra: Algebra, number: Linear, width: int, signed: bool) -> Linear:
    """The integer that it stands for. One that cannot overflow needs no adder yet."""
    number, low = number.wrapped(width), -(1 << width - 1) if signed else 0
    number.shift(-((number.low - low) >> width << width))
    if number.high < low + (1 << width):
        return number
    bits = algebra.bits(number, width)
    return unsigned([*bits[:-1], bits[-1] ^ signed]).shift(low)


def negated_if(algebra: Algebra, condition: int, bits: list[int], width: int) -> list[int]:
    if condition == ZERO:
        return bits
    return algebra.gates.select(condition, algebra.bits(unsigned(bits).scale(-1), width), bits)


def divided(algebra: Algebra, operator: str, dividend: list[int], divisor: list[int], signed: bool) -> list[int]:
    """For //, % or mod."""
    gates, width = algebra.gates, len(dividend)
    dividend_sign, divisor_sign = (dividend[-1], divisor[-1]) if signed else (ZERO, ZERO)
    (signs_differ,) = gates.bitwise("^", [dividend_sign], [divisor_sign])
    above, below = (
        negated_if(algebra, dividend_sign, dividend, width),
        negated_if(algebra, divisor_sign, divisor, width),
    )
    quotient, remainder = algebra.divide_bits(above, below)
    if operator == "//":
        return negated_if(algebra, signs_differ, quotient, width)
    if len(remainder) < width:
        remainder = gates.select(gates.equal(divisor, []), above, remainder)
    remainder = negated_if(algebra, dividend_sign, remainder, width)
    if operator == "%":
        return remainder
    crosses = algebra.aig.conjoin(signs_differ, gates.equal(remainder, []) ^ 1)
    return gates.total([(remainder, 0), (gates.select(crosses, divisor, []), 0)], width)


def solves_shift(algebra: Algebra, to_left: bool, unknown: list[int], places: list[int], target: list[int]) -> int:
    """That the unknown, shifted with zeros, is the target. Shifting that back must lose nothing, and gives its bits."""
    gates = algebra.gates
    back, kept = (gates.shift(word, places, not to_left, ZERO) for word in (target, [ONE] * len(target)))
    wrong = gates.bitwise("&", kept, gates.bitwise("^", unknown, back))
    return algebra.aig.conjoin(gates.equal(gates.shift(back, places, to_left, ZERO), target), gates.equal(wrong, []))
