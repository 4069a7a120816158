"""Circuits for arithmetic on unsigned words. A word is a sequence of edges, the lowest bit first, and zero beyond."""

cimport cython
from libcpp.vector cimport vector

from qbfcore.aig.aig cimport ONE, ZERO, Aig, Edge, differ, disjoin, take_work
from qbfcore.util.budget cimport Budget, spend
from qbfcore.util.items cimport take_items
from qbfcore.util.literal cimport Ints, negated
from qbfcore.util.vectors cimport fill


@cython.final
cdef class Arithmetic:
    cdef Aig aig
    cdef Budget budget

    def __init__(self, Aig aig not None, Budget budget not None):
        self.aig, self.budget = aig, budget

    def bitwise(self, str operator, given_a, given_b) -> list[int]:
        """For &, | or ^."""
        cdef Ints a, b
        take_items(&a, given_a)
        take_items(&b, given_b)
        cdef bint is_and = operator == "&", is_or = operator == "|"
        cdef size_t at
        pad(&a, &b)
        for at in range(a.size()):
            a[at] = (self.aig.conjoin(a[at], b[at]) if is_and else disjoin(self.aig, a[at], b[at]) if is_or
                     else differ(self.aig, a[at], b[at]))
        self.pay()
        return a

    def select(self, Edge condition, given_then, given_otherwise) -> list[int]:
        cdef Ints then, otherwise
        take_items(&then, given_then)
        take_items(&otherwise, given_otherwise)
        pad(&then, &otherwise)
        self.choose(condition, &then, &otherwise)
        return otherwise

    def equal(self, given_a, given_b) -> int:
        cdef Ints a, b
        cdef size_t at
        take_items(&a, given_a)
        take_items(&b, given_b)
        pad(&a, &b)
        for at in range(a.size()):
            a[at] = negated(differ(self.aig, a[at], b[at]))
        return self.aig.conjoin_all(&a, self.budget)

    def at_least(self, given_a, given_b) -> int:
        cdef Ints a, b
        take_items(&a, given_a)
        take_items(&b, given_b)
        cdef Edge holds = ONE
        cdef size_t at
        pad(&a, &b)
        for at in range(a.size()):
            holds = majority(self.aig, a[at], negated(b[at]), holds)
        self.pay()
        return holds

    def total(self, rows, size_t width) -> list[int]:
        """The low bits of the sum of the rows, each a word and its shift to the left."""
        cdef vector[Ints] columns
        cdef size_t place
        cdef Edge edge
        columns.resize(width)
        for word, place in rows:
            for edge in word[:width - place if place < width else 0]:
                add_to(&columns[place], edge)
                place += 1
            spend(self.budget, 10 + len(word))
        return self.compress(&columns)

    def product(self, given_a, given_b, size_t width) -> list[int]:
        cdef Ints a, b
        cdef vector[Ints] columns
        cdef size_t row, at
        take_items(&a, given_a)
        take_items(&b, given_b)
        columns.resize(width)
        with nogil:
            for row in range(min(b.size(), width)):
                for at in range(min(a.size(), width - row)):
                    add_to(&columns[row + at], self.aig.conjoin(a[at], b[row]))
                self.pay()
        return self.compress(&columns)

    def divide(self, given_dividend, given_divisor) -> tuple[list[int], list[int]]:
        """The quotient, and a remainder as wide as the divisor. For a zero divisor they are ones and the low bits."""
        cdef Ints dividend, divisor, remainder, difference
        cdef int at
        take_items(&dividend, given_dividend)
        take_items(&divisor, given_divisor)
        with nogil:
            divisor.push_back(ZERO)
            fill(&remainder, divisor.size() - 1, ZERO)
            for at in range(<int>dividend.size() - 1, -1, -1):
                remainder.insert(remainder.begin(), dividend[at])
                dividend[at] = self.subtract(&remainder, &divisor, &difference)
                self.choose(dividend[at], &difference, &remainder)
                remainder.pop_back()
        return dividend, remainder

    def shift(self, given_word, given_places, bint to_left, Edge filler) -> list[int]:
        cdef Ints word, places, moved
        take_items(&word, given_word)
        take_items(&places, given_places)
        cdef Edge is_long = ZERO
        cdef size_t at
        for at in range(places.size()):
            if at > 30 or <size_t>1 << at >= word.size():
                is_long = disjoin(self.aig, is_long, places[at])
            else:
                shift_by(&word, -(1 << at) if to_left else 1 << at, filler, &moved)
                self.choose(places[at], &moved, &word)
        fill(&moved, word.size(), filler)
        self.choose(is_long, &moved, &word)
        return word

    def solves_product(self, given_unknown, given_factor, given_target) -> int:
        """That `unknown * factor` wraps to `target`, all of one width, with each bit of the unknown read once.

        If the factor ends in k zeros, the target must too. Without them the factor is odd, and dividing from the
        lowest bit on gives all but the k highest bits of the unknown, which are free.
        """
        cdef Ints unknown, factor, target, conditions, nonzero
        take_items(&unknown, given_unknown)
        take_items(&factor, given_factor)
        take_items(&target, given_target)
        cdef size_t at, width = unknown.size()
        with nogil:
            for at in range(width):
                nonzero.push_back(disjoin(self.aig, factor[at], nonzero.back() if at else ZERO))
                conditions.push_back(disjoin(self.aig, nonzero[at], negated(target[at])))
            self.drop_common_zeros(&factor, &target)
            self.divide_by_odd(&target, &factor)
            for at in range(width):
                conditions.push_back(
                    negated(self.aig.conjoin(nonzero[width - 1 - at], differ(self.aig, unknown[at], target[at]))))
        return self.aig.conjoin_all(&conditions, self.budget)

    cdef int drop_common_zeros(self, Ints* factor, Ints* target) except -1 nogil:
        cdef Ints moved
        cdef Edge is_zero
        cdef int at, step = 1
        while 2 * step < <int>factor.size():
            step *= 2
        while step:
            is_zero = ONE
            for at in range(step):
                is_zero = self.aig.conjoin(is_zero, negated(factor[0][at]))
            shift_by(factor, step, ZERO, &moved)
            self.choose(is_zero, &moved, factor)
            shift_by(target, step, ZERO, &moved)
            self.choose(is_zero, &moved, target)
            step //= 2
        return 0

    cdef int divide_by_odd(self, Ints* word, Ints* odd) except -1 nogil:
        """In place: once a bit is the quotient's, that multiple is taken from the bits above it."""
        cdef Ints rest, multiple, difference
        cdef size_t at, above
        for at in range(word.size()):
            rest.assign(word.begin() + at + 1, word.end())
            multiple.clear()
            for above in range(rest.size()):
                multiple.push_back(self.aig.conjoin(word[0][at], odd[0][above + 1]))
            self.subtract(&rest, &multiple, &difference)
            for above in range(rest.size()):
                word[0][at + 1 + above] = difference[above]
            self.pay()
        return 0

    cdef list compress(self, vector[Ints]* columns):
        """Full adders take a column's bits in their order of arrival, which makes a tree of least depth."""
        cdef Ints word
        cdef Ints* column
        cdef size_t place, head
        cdef Edge a, b, c
        with nogil:
            for place in range(columns.size()):
                column, head = &columns[0][place], 0
                while head + 1 < column.size():
                    a, b = column[0][head], column[0][head + 1]
                    c = column[0][head + 2] if head + 2 < column.size() else ZERO
                    head = min(head + 3, column.size())
                    column.push_back(differ(self.aig, differ(self.aig, a, b), c))
                    if place + 1 < columns.size():
                        add_to(&columns[0][place + 1], majority(self.aig, a, b, c))
                    self.pay()
                word.push_back(column.back() if head < column.size() else ZERO)
        return word

    cdef Edge subtract(self, Ints* a, Ints* b, Ints* difference) except -1 nogil:
        """Returns that nothing is borrowed."""
        cdef Edge carry = ONE
        cdef size_t at
        difference.clear()
        for at in range(a.size()):
            difference.push_back(differ(self.aig, differ(self.aig, a[0][at], negated(b[0][at])), carry))
            carry = majority(self.aig, a[0][at], negated(b[0][at]), carry)
        return carry

    cdef int choose(self, Edge condition, Ints* then, Ints* word) except -1 nogil:
        """The word becomes `then` under the condition."""
        cdef size_t at
        for at in range(word.size()):
            word[0][at] = self.aig.choose(condition, then[0][at], word[0][at])
        return self.pay()

    cdef inline int pay(self) except -1 nogil:
        return spend(self.budget, 4 + take_work(self.aig))


cdef inline int pad(Ints* a, Ints* b) except -1 nogil:
    a.resize(max(a.size(), b.size()))
    b.resize(a.size())
    return 0


cdef inline int add_to(Ints* column, Edge edge) except -1 nogil:
    if edge != ZERO:
        column.push_back(edge)
    return 0


cdef int shift_by(Ints* word, int down, Edge filler, Ints* moved) except -1 nogil:
    cdef int at
    fill(moved, word.size(), filler)
    for at in range(max(-down, 0), <int>word.size() - max(down, 0)):
        moved[0][at] = word[0][at + down]
    return 0


cdef Edge majority(Aig aig, Edge a, Edge b, Edge c) except -1 nogil:
    if a <= ONE:
        a, c = c, a
    elif b <= ONE:
        b, c = c, b
    if c <= ONE:
        return disjoin(aig, a, b) if c == ONE else aig.conjoin(a, b)
    return aig.choose(differ(aig, a, b), c, min(a, b))
