# cython: boundscheck=True, wraparound=True
"""The operations of bit-vectors that are not linear, as SMT-LIB defines them. A form counts modulo 2 to the width."""

from qbfcore.aig.aig cimport ONE, ZERO, differ
from qbfcore.terms.linear cimport unsigned_word
from qbfcore.terms.sorts cimport power
from qbfcore.util.literal cimport negated, negated_if


cdef Linear exact_value(Algebra algebra, Linear form, int width, bint is_signed):
    """The integer that it stands for. One that cannot overflow needs no adder yet."""
    low = -power(width - 1) if is_signed else 0
    form = form.wrapped(width)
    form.shift(-((form.low - low) >> width << width))
    if form.high < low + power(width):
        return form
    cdef list bits = algebra.bits(form, width)
    bits[-1] = negated_if(bits[-1], is_signed)
    return unsigned_word(bits).shift(low)


cdef list negated_under(Algebra algebra, Edge condition, list bits, int width):
    if condition == ZERO:
        return bits
    return algebra.gates.select(condition, algebra.bits(unsigned_word(bits).scale(-1), width), bits)


cdef list divided(Algebra algebra, str operator, list dividend, list divisor, bint is_signed):
    """For //, % or mod."""
    cdef int width = len(dividend)
    cdef Edge dividend_sign = dividend[-1] if is_signed else ZERO, divisor_sign = divisor[-1] if is_signed else ZERO
    cdef Edge signs_differ = differ(algebra.aig, dividend_sign, divisor_sign)
    gates = algebra.gates
    above = negated_under(algebra, dividend_sign, dividend, width)
    below = negated_under(algebra, divisor_sign, divisor, width)
    quotient, remainder = algebra.divide_bits(above, below)
    if operator == "//":
        return negated_under(algebra, signs_differ, quotient, width)
    if len(remainder) < width:
        remainder = gates.select(gates.equal(divisor, []), above, remainder)
    remainder = negated_under(algebra, dividend_sign, remainder, width)
    if operator == "%":
        return remainder
    cdef Edge crosses = algebra.aig.conjoin(signs_differ, negated(gates.equal(remainder, [])))
    return gates.total([(remainder, 0), (gates.select(crosses, divisor, []), 0)], width)


cdef Edge solves_shift(Algebra algebra, bint to_left, list unknown, list places, list target) except -1:
    """That the unknown, shifted with zeros, is the target. Shifting that back must lose nothing, and gives its bits."""
    gates = algebra.gates
    back = gates.shift(target, places, not to_left, ZERO)
    kept = gates.shift([ONE] * len(target), places, not to_left, ZERO)
    wrong = gates.bitwise("&", kept, gates.bitwise("^", unknown, back))
    return algebra.aig.conjoin(gates.equal(gates.shift(back, places, to_left, ZERO), target), gates.equal(wrong, []))
