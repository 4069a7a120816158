"""Prove two edges equal by truth tables over a small cut below both. That is far cheaper than a SAT call, and it
settles most pairs, since their fan-in has been merged before."""

cimport cython
from libcpp.algorithm cimport sort

from qbfcore.aig.aig cimport Node
from qbfcore.util.bits cimport truth_column
from qbfcore.util.literal cimport NONE, drop, is_negative, node_of

cdef enum:
    MOST_INNER = 32


@cython.final
cdef class Window:
    def __init__(self, Aig aig not None):
        self.aig = aig

    cdef int shows_equal(self, Edge a, Edge b) except -1 nogil:
        cdef int node, word
        cdef bint equal = True
        self.place.resize(self.aig.nodes.size(), NONE)
        self.leaves.clear()
        self.inner.clear()
        add_leaf(self, node_of(a))
        add_leaf(self, node_of(b))
        while self.inner.size() < MOST_INNER and deepen(self):
            self.aig.work += 4 * self.leaves.size()
        simulate(self)
        for word in range(TABLE_WORDS):
            equal &= row_word(self, a, word) == row_word(self, b, word)
        for node in self.leaves:
            self.place[node] = NONE
        for node in self.inner:
            self.place[node] = NONE
        return equal


cdef inline int add_leaf(Window window, int node) except -1 nogil:
    if window.place[node] == NONE:
        window.place[node] = 0
        window.leaves.push_back(node)
    return 0


cdef int deepen(Window window) except -1 nogil:
    """Open the leaf that brings the fewest new ones, and among those the youngest."""
    cdef int node, growth, best = NONE, least = MOST_LEAVES - window.leaves.size()
    cdef Node gate
    for node in window.leaves:
        gate = window.aig.nodes[node]
        if gate.left != NONE:
            growth = (window.place[node_of(gate.left)] == NONE) + (window.place[node_of(gate.right)] == NONE) - 1
            if growth < least or (growth == least and node > best):
                best, least = node, growth
    if best == NONE:
        return False
    drop(&window.leaves, best)
    window.inner.push_back(best)
    add_leaf(window, node_of(window.aig.nodes[best].left))
    add_leaf(window, node_of(window.aig.nodes[best].right))
    return True


cdef int simulate(Window window) except -1 nogil:
    cdef Truth table
    cdef int node, word, at
    window.tables.clear()
    for at in range(window.leaves.size()):
        for word in range(TABLE_WORDS):
            table.words[word] = (0 if window.leaves[at] == 0 else truth_column(at) if at < 6
                                 else -<uint64_t>(word >> (at - 6) & 1))
        window.place[window.leaves[at]] = at
        window.tables.push_back(table)
    sort(window.inner.begin(), window.inner.end())
    for node in window.inner:
        for word in range(TABLE_WORDS):
            table.words[word] = (row_word(window, window.aig.nodes[node].left, word)
                                 & row_word(window, window.aig.nodes[node].right, word))
        window.place[node] = window.tables.size()
        window.tables.push_back(table)
    window.aig.work += 8 * window.tables.size()
    return 0


cdef inline uint64_t row_word(Window window, Edge edge, int word) noexcept nogil:
    return window.tables[window.place[node_of(edge)]].words[word] ^ -<uint64_t>is_negative(edge)
