"""Resubstitution in windows (Mishchenko and Brayton 2006), which keeps every function.

Below a gate lies a cut of a few leaves. The gate and all that only those leaves decide have exact truth tables, and the
gate is built from the others if that takes fewer gates than it alone needs.
"""

cimport cython
from libc.stdint cimport uint64_t
from libcpp.algorithm cimport sort
from libcpp.vector cimport vector

from qbfcore.aig.aig cimport Edge
from qbfcore.strategy.network cimport Cell, word_at
from qbfcore.strategy.resynthesis cimport Resynthesis
from qbfcore.util.bits cimport truth_column
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport NONE, Ints, drop, edge_to, is_negative, negated_if, node_of
from qbfcore.util.vectors cimport fill

cdef enum:
    MOST_INNER = 60       # gates between the cut and the gate in hand
    MOST_DIVISORS = 120
    MOST_READERS = 40     # of one divisor that are looked at
    LEAF = -2             # in the place of a row, while the cut is chosen


cdef int resubstitute(Network network, int leaves, int64_t end, bint takes_ties) except -1:
    """Until the budget has had so many ticks. With `takes_ties`, a cell of the same size will do."""
    cdef WindowResub windows = WindowResub()
    cdef int node
    windows.network, windows.most_leaves, windows.search = network, leaves, Resynthesis()
    windows.search.budget = network.draft.budget
    with nogil:
        windows.index_readers()
        for node in range(network.first_output - 1, network.first_gate - 1, -1):
            if network.readers[node] and network.draft.budget.ticks < end:
                windows.improve(node, takes_ties)
    return 0


@cython.final
cdef class WindowResub:
    cdef Network network
    cdef Resynthesis search
    cdef int most_leaves
    cdef Ints first_reader, next_reader    # lists of 2 * gate + operand
    cdef Ints row                          # by cell, or NONE
    cdef Ints leaves, inner, members, freed
    cdef vector[uint64_t] tables

    cdef int index_readers(self) except -1 nogil:
        cdef int entry, node
        fill(&self.first_reader, self.network.first_output, NONE)
        fill(&self.row, self.network.first_output, NONE)
        self.next_reader.resize(2 * self.network.first_output)
        for entry in range(2 * self.network.first_output - 1, 2 * self.network.first_gate - 1, -1):
            node = self.operand(entry // 2, entry % 2)
            self.next_reader[entry], self.first_reader[node] = self.first_reader[node], entry
        return spend(self.search.budget, 4 * self.network.first_output)

    cdef inline int operand(self, int node, int side) noexcept nogil:
        return node_of(self.network.cells[node].operands[side])

    cdef int improve(self, int node, bint takes_ties) except -1 nogil:
        cdef Cell cell
        cdef int at, member
        self.choose_cut(node)
        cdef int gates = self.network.release(node, &self.freed, &self.row)
        self.simulate(node)
        self.network.retain(&self.freed)
        for member in self.members:
            self.row[member] = NONE
        self.search.rows = self.tables.data()
        if self.search.find(self.tables.data() + self.members.size() * self.search.words - self.search.words, NULL,
                            gates - (not takes_ties or gates == 1), &cell):
            for at in range(cell.size):
                member = self.members[node_of(cell.operands[at])]
                cell.operands[at] = negated_if(edge_to(member), is_negative(cell.operands[at]))
            self.network.replace(node, &cell)
        return spend(self.search.budget, 40 + self.members.size() * (6 + self.search.words // 2))

    cdef int choose_cut(self, int top) except -1 nogil:
        """Open the leaf that brings the fewest new ones, and among those the latest."""
        cdef int node, side, growth, least, best = top
        self.leaves.clear()
        self.inner.clear()
        while best != NONE:
            self.row[best] = 0
            self.inner.push_back(best)
            for side in range(2):
                if self.row[self.operand(best, side)] == NONE:
                    self.row[self.operand(best, side)] = LEAF
                    self.leaves.push_back(self.operand(best, side))
            best, least = NONE, self.most_leaves - self.leaves.size()
            for node in self.leaves:
                if node >= self.network.first_gate and self.inner.size() < MOST_INNER:
                    growth = (self.row[self.operand(node, 0)] == NONE) + (self.row[self.operand(node, 1)] == NONE) - 1
                    if growth < least or (growth == least and node > best):
                        best, least = node, growth
            if best != NONE:
                drop(&self.leaves, best)
            self.search.budget.ticks += 3 * self.leaves.size()
        return 0

    cdef int simulate(self, int top) except -1 nogil:
        """The first row is the constant, and the last is the top's. What has been released is no divisor."""
        cdef int node, word, entry, words = 1 << max(<int>self.leaves.size() - 6, 0), count
        cdef size_t at
        self.search.words = words
        self.search.divisors.clear()
        self.search.substitutes.clear()
        fill(&self.members, 1, 0)
        self.tables.clear()
        self.tables.resize(words)
        for at in range(self.leaves.size()):
            self.add_member(self.leaves[at], True)
            for word in range(words):
                self.tables.push_back(truth_column(at) if at < 6 else -<uint64_t>(word >> (at - 6) & 1))
        sort(self.inner.begin(), self.inner.end())
        for node in self.inner.data()[:self.inner.size() - 1]:
            self.add_gate(node)
        at = 0
        while at < self.search.divisors.size() < MOST_DIVISORS:
            entry, count = self.first_reader[self.members[self.search.divisors[at]]], 0
            while entry != NONE and entry // 2 < top and count < MOST_READERS:
                node = self.operand(entry // 2, 1 - entry % 2)
                if self.row[entry // 2] == NONE and self.row[node] > 0 and self.network.readers[entry // 2]:
                    self.add_gate(entry // 2)
                entry, count = self.next_reader[entry], count + 1
            self.search.budget.ticks += 2 * count
            at += 1
        self.add_gate(top)
        self.search.divisors.pop_back()
        return 0

    cdef int add_member(self, int node, bint is_divisor) except -1 nogil:
        self.row[node] = self.members.size()
        (&self.search.divisors if is_divisor else &self.search.substitutes).push_back(self.members.size())
        self.members.push_back(node)
        return 0

    cdef int add_gate(self, int node) except -1 nogil:
        cdef Edge* operands = self.network.cells[node].operands
        cdef Edge left = negated_if(edge_to(self.row[node_of(operands[0])]), is_negative(operands[0]))
        cdef Edge right = negated_if(edge_to(self.row[node_of(operands[1])]), is_negative(operands[1]))
        cdef int word, words = self.search.words
        self.add_member(node, self.network.readers[node] > 0)
        for word in range(words):
            self.tables.push_back(
                word_at(self.tables.data(), words, left, word) & word_at(self.tables.data(), words, right, word))
        return 0
