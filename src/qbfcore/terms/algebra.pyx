# cython: boundscheck=True
"""Exact operations on linear forms, with the circuits that they need."""

from math import gcd

cimport cython

from qbfcore.aig.aig cimport ONE, ZERO
from qbfcore.terms.linear cimport constant_bits, number, unsigned_word
from qbfcore.terms.sorts cimport last_code, power
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport NONE, negated, negated_if

from qbfcore.terms.arithmetic import Arithmetic
from qbfcore.terms.cardinality import MOST_TOTAL, Totaliser, threshold_diagram

# A totaliser or a diagram propagates better than adders do, and may have so many cells for each of their inputs:
BOOLEAN_CELLS = 256    # in a sum of Booleans, ...
MIXED_CELLS = 8        # ... in one with words too, ...
MOST_CELLS, FEW_CELLS = 400_000, 4    # ... and so many in all, or else few for each
SEQUENTIAL_COUNT = 2   # up to here the diagram, which is a sequential counter, is no larger than a totaliser


@cython.final
cdef class Algebra:
    """An operation may change its arguments."""

    def __init__(self, Aig aig not None, Budget budget not None):
        self.aig, self.budget, self.gates = aig, budget, Arithmetic(aig, budget)

    cdef list bits(self, Linear form, int width):
        """Its low bits in two's complement. A word with a negative weight is its complement, less a constant."""
        cdef list rows = []
        cdef Edge edge
        constant = form.constant
        if not form.terms:
            return constant_bits(constant, width)
        if len(form.terms) == 1 and not constant:
            for (word, _), weight in form.terms.items():
                if weight == 1:
                    return [*word[:width], *[ZERO] * (width - len(word))]
        for (word, _), weight in form.wrapped(width).terms.items():
            if weight < 0:
                constant += weight * (power(len(word)) - 1)
                word, weight = [negated(edge) for edge in word], -weight
            rows += [(word, at) for at, digit in enumerate(constant_bits(weight, weight.bit_length())) if digit]
            spend(self.budget, 20)
        rows.append((constant_bits(constant, width), 0))
        return self.gates.total(rows, width)

    cpdef list magnitude(self, Linear form):
        """All the bits of one that is never negative."""
        return self.bits(form, form.high.bit_length())

    cdef Linear within(self, Linear form, low, high):
        """With at most one term, and no wider than these bounds, which hold wherever its value matters."""
        if len(form.terms) <= 1 and low <= form.low and form.high <= high:
            return form
        if max(low, form.low) <= min(high, form.high):
            low, high = max(low, form.low), min(high, form.high)
        return unsigned_word(self.bits(form.shift(-low), (high - low).bit_length()), high - low).shift(low)

    cdef Linear product(self, Linear left, Linear right, width):
        """Of two forms with at most one term each. With a width, only so many low bits are right."""
        cdef Linear result = number(-left.constant * right.constant).add(left, right.constant).add(right, left.constant)
        if left.terms and right.terms:
            (a, a_weight), (b, b_weight) = sorted([*left.terms.items(), *right.terms.items()])
            greatest = a[1] * b[1]
            bits = self.gates.product(a[0], b[0], min(greatest.bit_length(), width or greatest))
            result.add(unsigned_word(bits, greatest), a_weight * b_weight)
        return result

    cdef tuple divide(self, Linear dividend, Linear divisor):
        """As `divmod`, by a divisor that has one sign."""
        cdef Linear quotient, remainder, folded
        if divisor.high < 0:
            quotient, remainder = self.divide(dividend.scale(-1), divisor.scale(-1))
            return quotient, remainder.scale(-1)
        if dividend.low >= 0 and divisor.terms:
            return divide_naturals(self, dividend, divisor)
        if not divisor.terms:
            whole = dividend.low // divisor.constant
            quotient, remainder = divide_naturals(self, dividend.shift(-whole * divisor.constant), divisor)
            return quotient.shift(whole), remainder
        # For a negative n, the quotient of -n - 1 has the complement as its own, and the remainder counts backwards.
        cdef Edge is_natural = self.is_natural(dividend.copy())
        folded = self.select(is_natural, dividend.copy(), dividend.copy().scale(-1).shift(-1))
        folded = self.within(folded, 0, max(dividend.high, -dividend.low - 1))
        quotient, remainder = divide_naturals(self, folded, divisor)
        return (
            self.select(is_natural, quotient.copy(), quotient.scale(-1).shift(-1)),
            self.select(is_natural, remainder.copy(), divisor.add(remainder, -1).shift(-1)),
        )

    cdef tuple divide_bits(self, list dividend, list divisor):
        """As `Arithmetic.divide`, with no more rows than the divisor's constant bits leave."""
        used = [at for at, edge in enumerate(divisor) if edge != ZERO]
        if len(used) == 1 and divisor[used[0]] == ONE:
            return dividend[used[0]:], dividend[:used[0]]
        return self.gates.divide(dividend, divisor[:max(used, default=0) + 1])

    cdef Linear select(self, Edge condition, Linear then, Linear otherwise):
        if condition <= ONE:
            return then if condition == ONE else otherwise
        if then.terms == otherwise.terms:
            return otherwise.add(unsigned_word([condition]), then.constant - otherwise.constant)
        low, high = min(then.low, otherwise.low), max(then.high, otherwise.high)
        bits = self.gates.select(condition, self.magnitude(then.shift(-low)), self.magnitude(otherwise.shift(-low)))
        return unsigned_word(bits, high - low).shift(low)

    cdef Edge is_natural(self, Linear form) except -1:
        """The edge that says that it is 0 or more."""
        cdef Linear more, less
        if form.low >= 0 or form.high < 0:
            return ONE if form.low >= 0 else ZERO
        form = in_lowest_terms(form)
        cdef Edge edge = threshold(self, form)
        if edge != NONE:
            return edge
        more, less = form.sides()
        if form.constant == -1:
            return negated(self.gates.at_least(self.magnitude(less), self.magnitude(more)))
        more, less = more.shift(max(form.constant, 0)), less.shift(max(-form.constant, 0))
        return self.gates.at_least(self.magnitude(more), self.magnitude(less))

    cdef Edge is_zero(self, Linear form, tuple unknown, width) except -1:
        """In its low bits, unless the width is None. An unknown with the weight 1 or -1 gets a side to itself, so that
        the equation defines each of its bits."""
        cdef Linear left, right
        if width is None:
            if not form.low <= 0 <= form.high or form.constant % (gcd(*form.terms.values()) or 1):
                return ZERO
            if len(form.terms) > 2 and count_booleans(form) == len(form.terms):
                return self.aig.conjoin(self.is_natural(form.copy()), self.is_natural(form.scale(-1)))
            form = in_lowest_terms(form)
            width = max(form.high, -form.low, 1).bit_length()
        left, right = form.sides()
        if unknown is not None and abs(form.terms.get(unknown, 0)) == 1:
            left, right = number(0).add_term(unknown, 1), form.scale(-form.terms[unknown]).add_term(unknown, 1)
        elif left.terms and (form.constant < 0 or not right.terms):
            right.shift(-form.constant)
        else:
            left.shift(form.constant)
        return self.gates.equal(self.bits(left, width), self.bits(right, width))

    cpdef Edge is_value(self, tuple sort, list code) except -1:
        """That the code is not past the last of its sort."""
        return self.gates.at_least(constant_bits(last_code(sort), len(code)), code)


cdef tuple divide_naturals(Algebra algebra, Linear dividend, Linear divisor):
    if dividend.high < divisor.low:
        return number(0), dividend
    quotient, remainder = algebra.divide_bits(algebra.magnitude(dividend), algebra.magnitude(divisor))
    return unsigned_word(quotient, dividend.high // divisor.low), unsigned_word(remainder, divisor.high - 1)


cdef Edge threshold(Algebra algebra, Linear form) except -2:
    """That a sum with Booleans in it is 0 or more. NONE where adders are far smaller."""
    cdef Py_ssize_t booleans = count_booleans(form)
    if not booleans or form.high - form.low > MOST_TOTAL // 2:
        return NONE
    cdef dict weights
    weights, constant = form.weighted_bits()
    bound = -constant
    if bound <= 0 or not weights:
        return ONE if bound <= 0 else ZERO
    weights = {edge: min(weight, bound) for edge, weight in weights.items()}
    cdef list edges = sorted(weights, key=weights.get, reverse=True)
    inputs = sum([weight.bit_count() for weight in weights.values()])
    each = BOOLEAN_CELLS if booleans == len(form.terms) else MIXED_CELLS
    cells, greatest = min(each * inputs, max(MOST_CELLS, FEW_CELLS * inputs)), weights[edges[0]]
    if greatest != weights[edges[len(edges) - 1]]:
        found = threshold_diagram(algebra.aig, edges, [weights[edge] for edge in edges], bound, cells, algebra.budget)
        return NONE if found is None else found
    count = -(-bound // greatest)
    few = min(count, len(edges) + 1 - count)    # so many true ones settle it, or so many false ones
    if few * len(edges) > cells:
        return NONE
    if few > SEQUENTIAL_COUNT:
        return Totaliser(algebra.aig, edges).at_least(count, algebra.budget)
    edges = [negated_if(edge, few < count) for edge in reversed(edges)]
    return negated_if(threshold_diagram(algebra.aig, edges, [1] * len(edges), few, cells, algebra.budget), few < count)


cdef Py_ssize_t count_booleans(Linear form) except -1:
    return sum([len(bits) == 1 for bits, _ in form.terms])


cdef Linear in_lowest_terms(Linear form):
    """Divided by the weights' common divisor, and rounded down."""
    divisor = gcd(*form.terms.values())
    if divisor <= 1:
        return form
    cdef Linear lowest = number(form.constant // divisor)
    for atom, weight in form.terms.items():
        lowest.add_term(atom, weight // divisor)
    return lowest
