cimport cython
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from qbfcore.aig.aig cimport Aig, Edge
from qbfcore.util.literal cimport Ints

cdef enum:
    MOST_LEAVES = 8
    TABLE_WORDS = 4     # 2 ** MOST_LEAVES rows

cdef struct Truth:
    uint64_t[TABLE_WORDS] words


@cython.final
cdef class Window:
    cdef Aig aig
    cdef Ints leaves, inner
    cdef Ints place     # by node: NONE outside the window; else its truth table, once that has been made
    cdef vector[Truth] tables

    cdef int shows_equal(self, Edge a, Edge b) except -1 nogil
