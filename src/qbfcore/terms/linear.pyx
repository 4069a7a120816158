"""The normal form of a number: a constant plus multiples of unsigned words, whose bits are edges of a hashed graph.

Equal subterms have equal edges, so they merge or cancel here, before any adder is built. Weights and bounds are
Python's integers, which are exact at any width.
"""

cimport cython

from qbfcore.aig.aig cimport ONE, ZERO, Edge
from qbfcore.terms.sorts cimport power
from qbfcore.util.literal cimport is_negative, negated, negated_if, without_sign


@cython.final
@cython.no_gc
@cython.freelist(16)
cdef class Linear:
    """Its value lies from `low` to `high`. `shift`, `add` and `scale` change it in place."""

    def __init__(self, constant=0):
        self.terms = {}
        self.constant = self.low = self.high = constant

    cpdef Linear copy(self):
        cdef Linear other = Linear.__new__(Linear)
        other.terms, other.constant, other.low, other.high = self.terms.copy(), self.constant, self.low, self.high
        return other

    cpdef Linear shift(self, amount):
        if amount:
            self.constant, self.low, self.high = self.constant + amount, self.low + amount, self.high + amount
        return self

    cdef Linear add_term(self, tuple atom, weight):
        old = self.terms.get(atom, 0)
        new = old + weight
        if new < 0 or old < 0:
            self.low += (min(new, 0) - min(old, 0)) * atom[1]
        if new > 0 or old > 0:
            self.high += (max(new, 0) - max(old, 0)) * atom[1]
        if new:
            self.terms[atom] = new
        elif old:
            del self.terms[atom]
        return self

    cpdef Linear add(self, Linear other, factor=1):
        for atom, weight in other.terms.items():
            self.add_term(atom, factor * weight)
        return self.shift(factor * other.constant)

    cdef Linear scale(self, factor):
        self.terms = {atom: factor * weight for atom, weight in self.terms.items()} if factor else {}
        self.low, self.high = (self.low, self.high) if factor > 0 else (self.high, self.low)
        self.constant, self.low, self.high = factor * self.constant, factor * self.low, factor * self.high
        return self

    cdef Linear wrapped(self, width):
        """Equal to it modulo 2 to the width. Each weight has the sign that needs fewer rows in an adder."""
        mask = power(width) - 1
        cdef Linear result = number(self.constant & mask)
        for atom, weight in self.terms.items():
            above, below = weight & mask, -weight & mask
            result.add_term(atom, above if above == 1 or above.bit_count() <= below.bit_count() else -below)
        return result

    cdef tuple sides(self):
        """The terms with positive weights, and the negations of the others."""
        cdef Linear more = number(0), less = number(0)
        for atom, weight in self.terms.items():
            (less if weight < 0 else more).add_term(atom, abs(weight))
        return more, less

    cpdef tuple weighted_bits(self):
        """As edges with positive weights, and a constant."""
        cdef dict signed = {}, weights = {}
        cdef Edge edge
        constant = self.constant
        for atom, weight in self.terms.items():
            for edge in <tuple>atom[0]:
                node = without_sign(edge)
                constant += weight if is_negative(edge) else 0
                signed[node] = signed.get(node, 0) + (-weight if is_negative(edge) else weight)
                weight = weight + weight
        signed.pop(ZERO, None)
        for edge, weight in signed.items():
            if weight:
                weights[negated_if(edge, weight < 0)] = abs(weight)
                constant += min(weight, 0)
        return weights, constant


cdef Linear number(constant):
    cdef Linear result = Linear.__new__(Linear)
    result.terms = {}
    result.constant = result.low = result.high = constant
    return result


cpdef Linear unsigned_word(list bits, greatest=None):
    """The number with these bits. The caller may know that it is at most `greatest`."""
    cdef Py_ssize_t lowest = 0
    cdef Edge edge
    most = all_set(bits) if greatest is None else min(all_set(bits), greatest)
    while lowest < len(bits) and bits[lowest] == ZERO:
        lowest += 1
    cdef list kept = bits[lowest:most.bit_length()]
    for edge in kept:
        if edge > ONE:
            break
    else:
        return number(min(all_set(kept) << lowest, most))
    if len(kept) == 1 and is_negative(edge):
        return number(power(lowest)).add_term(((negated(edge),), 1), -power(lowest))
    return number(0).add_term((tuple(kept), most >> lowest), power(lowest))


cpdef list constant_bits(value, int width):
    cdef bytes digits = (value & power(width) - 1).to_bytes((width + 7) // 8, "little")
    cdef const unsigned char* byte = digits
    cdef int at
    return [byte[at // 8] >> at % 8 & 1 for at in range(width)]


cdef all_set(list bits):
    """The number in which every bit is set that can be."""
    cdef Py_ssize_t at
    for edge in bits:
        if edge == ZERO:
            break
    else:
        return power(len(bits)) - 1
    cdef bytearray digits = bytearray((len(bits) + 7) // 8)
    for at in range(len(bits)):
        if bits[at] != ZERO:
            digits[at // 8] |= 1 << at % 8
    return int.from_bytes(digits, "little")
