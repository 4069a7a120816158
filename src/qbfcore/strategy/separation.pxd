cimport cython
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from qbfcore.aig.aig cimport Aig, Edge
from qbfcore.util.budget cimport Budget
from qbfcore.util.literal cimport Ints

cdef enum:
    PATTERN_WORDS = 16

cdef struct Patterns:    # a set of them, or a signal's values
    uint64_t[PATTERN_WORDS] words


@cython.final
cdef class Separator:
    cdef Aig aig
    cdef Budget budget
    cdef vector[Patterns] values    # by node
    cdef Ints signals               # the nodes that a function may read
    cdef int gates_left

    cdef Edge separate(self, Patterns on, Patterns off) except -2 nogil


cdef inline uint64_t word_at(Separator separator, Edge edge, int word) noexcept nogil:
    return separator.values[edge >> 1].words[word] ^ -<uint64_t>(edge & 1)
