cimport cython
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from qbfcore.strategy.network cimport Cell
from qbfcore.util.budget cimport Budget
from qbfcore.util.literal cimport Ints
from qbfcore.util.table cimport Table


@cython.final
cdef class Resynthesis:
    # The caller fills these in.
    cdef Budget budget
    cdef const uint64_t* rows    # so many words for each
    cdef int words
    cdef Ints divisors           # numbers of rows, the best first
    cdef Ints substitutes        # those that may only stand alone

    cdef vector[uint64_t] wanted          # for each operand: where the rest must be false, and where true
    cdef vector[vector[uint64_t]] unate   # for each operand and value: the points that an edge settles, and the edge
    cdef Table by_hash

    cdef int find(self, const uint64_t* function, const uint64_t* cares, int most_gates, Cell* cell) except -1 nogil
