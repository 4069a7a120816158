"""A small cell for a function, from divisors, where only some points of their tables matter.

A divisor that is true only where the function must be can be joined to it by or, and the rest is free at those points.
The same holds for and, with the values swapped (Lee, Riener, Mishchenko, Brayton and De Micheli 2022).
"""

cimport cython
from libcpp.algorithm cimport partial_sort

from qbfcore.aig.aig cimport ONE, ZERO, Edge
from qbfcore.strategy.network cimport AND, MOST_OPERANDS, OR, PARITY, word_at
from qbfcore.util.bits cimport count_bits
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport NONE, edge_to, negated, negated_if
from qbfcore.util.random cimport mix, pair_key
from qbfcore.util.table cimport table_get, table_set

cdef enum:
    MOST_PAIRED = 24    # edges of one value that are tried in pairs, ...
    MOST_NESTED = 3     # ... and as the first of more operands
    PARITY_GATES = 3


@cython.final
cdef class Resynthesis:
    cdef int find(self, const uint64_t* function, const uint64_t* cares, int most_gates, Cell* cell) except -1 nogil:
        """Its operands are edges to rows. `cares` may be NULL. Returns False if it has found none."""
        cdef int word
        cdef uint64_t care
        self.wanted.resize(2 * MOST_OPERANDS * self.words)
        self.unate.resize(2 * MOST_OPERANDS)
        for word in range(self.words):
            care = ~<uint64_t>0 if cares == NULL else cares[word]
            points(self, 0, False)[word], points(self, 0, True)[word] = care & ~function[word], care & function[word]
        cell.size, cell.operands[0] = 1, find_constant(self)
        if cell.operands[0] == NONE:
            cell.operands[0] = find_equal(self, &self.divisors)
        if cell.operands[0] == NONE:
            cell.operands[0] = find_equal(self, &self.substitutes)
        return cell.operands[0] != NONE or find_gates(self, 0, most_gates, cell)


cdef inline uint64_t* points(Resynthesis self, int operand, bint value) noexcept nogil:
    return self.wanted.data() + (2 * operand + value) * self.words


cdef inline bint avoids(Resynthesis self, Edge edge, const uint64_t* where) noexcept nogil:
    cdef int word
    for word in range(self.words):
        if word_at(self.rows, self.words, edge, word) & where[word]:
            return False
    return True


cdef Edge find_constant(Resynthesis self) noexcept nogil:
    cdef uint64_t somewhere_true = 0, somewhere_false = 0
    cdef int word
    for word in range(self.words):
        somewhere_true |= points(self, 0, True)[word]
        somewhere_false |= points(self, 0, False)[word]
    return ZERO if not somewhere_true else NONE if somewhere_false else ONE


cdef Edge find_equal(Resynthesis self, Ints* among) except -2 nogil:
    cdef int row
    cdef Edge edge
    spend(self.budget, 4 * among.size())
    for row in among[0]:
        for edge in range(edge_to(row), edge_to(row + 1)):
            if avoids(self, edge, points(self, 0, False)) and avoids(self, negated(edge), points(self, 0, True)):
                return edge
    return NONE


cdef int find_gates(Resynthesis self, int operand, int most_gates, Cell* cell) except -1 nogil:
    """From this operand on. Each call has fewer operands left than its caller."""
    cdef int value, at, word
    cdef Edge edge
    if most_gates < 1:
        return False
    for value in range(2):
        list_unate(self, operand, value)
        if find_pair(self, operand, value, cell):
            return True
    for value in range(2 if most_gates > 1 and operand + 2 < MOST_OPERANDS else 0):
        for at in range(min(<int>self.unate[2 * operand + value].size(), 1 if operand else <int>MOST_NESTED)):
            edge = <Edge>self.unate[2 * operand + value][at]
            for word in range(self.words):
                points(self, operand + 1, not value)[word] = points(self, operand, not value)[word]
                points(self, operand + 1, value)[word] = (
                    points(self, operand, value)[word] & ~word_at(self.rows, self.words, edge, word))
            if find_gates(self, operand + 1, most_gates - 1, cell):
                cell.operands[operand], cell.operations[operand] = negated_if(edge, not value), OR if value else AND
                return True
    return most_gates >= PARITY_GATES and operand < 2 and find_parity(self, operand, cell)


cdef int list_unate(Resynthesis self, int operand, bint value) except -1 nogil:
    """The edges that are true only where the rest may have this value. Those that settle the most come first."""
    cdef vector[uint64_t]* found = &self.unate[2 * operand + value]
    cdef int row, word, count
    cdef Edge edge
    found.clear()
    for row in self.divisors:
        for edge in range(edge_to(row), edge_to(row + 1)):
            if avoids(self, edge, points(self, operand, not value)):
                count = 0
                for word in range(self.words):
                    count += count_bits(word_at(self.rows, self.words, edge, word) & points(self, operand, value)[word])
                self.budget.ticks += 2 * self.words
                if count:
                    found.push_back(pair_key(64 * self.words - count, edge))
    count = min(<int>found.size(), <int>MOST_PAIRED)
    partial_sort(found.begin(), found.begin() + count, found.end())
    found.resize(count)
    return spend(self.budget, 3 * self.divisors.size())


cdef bint find_pair(Resynthesis self, int operand, bint value, Cell* cell) noexcept nogil:
    cdef vector[uint64_t]* found = &self.unate[2 * operand + value]
    cdef size_t i, j
    cdef int word
    cdef Edge first, second
    self.budget.ticks += found.size() * found.size() // 2
    for i in range(found.size()):
        for j in range(i):
            first, second = <Edge>found[0][i], <Edge>found[0][j]
            for word in range(self.words):
                if points(self, operand, value)[word] & ~(
                        word_at(self.rows, self.words, first, word) | word_at(self.rows, self.words, second, word)):
                    break
            else:
                cell.size, cell.operations[operand] = operand + 2, OR if value else AND
                cell.operands[operand] = negated_if(first, not value)
                cell.operands[operand + 1] = negated_if(second, not value)
                return True
    return False


cdef uint64_t hash_of(Resynthesis self, int operand, Edge edge, bint is_partner) noexcept nogil:
    """Of the edge at the points that matter, or of what its partner in a parity must be there."""
    cdef uint64_t key = 0, bits
    cdef int word
    for word in range(self.words):
        bits = word_at(self.rows, self.words, edge, word) ^ (points(self, operand, True)[word] if is_partner else 0)
        key = 0x9E3779B97F4A7C15ULL * (key ^ key >> 29) + (
            bits & (points(self, operand, True)[word] | points(self, operand, False)[word]))
    return mix(key)


cdef int find_parity(Resynthesis self, int operand, Cell* cell) except -1 nogil:
    cdef int row, word
    cdef Edge edge, other
    cdef uint64_t bits
    self.by_hash.slots.clear()
    self.by_hash.count = 0
    spend(self.budget, (10 + 3 * self.words) * self.divisors.size())
    for row in self.divisors:
        for edge in range(edge_to(row), edge_to(row + 1)):
            other = table_get(&self.by_hash, hash_of(self, operand, edge, True))
            for word in range(0 if other == NONE else self.words):
                bits = word_at(self.rows, self.words, edge, word) ^ word_at(self.rows, self.words, other, word)
                if bits & points(self, operand, False)[word] or ~bits & points(self, operand, True)[word]:
                    other = NONE
                    break
            if other != NONE:
                cell.size, cell.operations[operand] = operand + 2, PARITY
                cell.operands[operand], cell.operands[operand + 1] = edge, other
                return True
        table_set(&self.by_hash, hash_of(self, operand, edge_to(row), False), edge_to(row))
    return False
