cimport cython
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from qbfcore.util.budget cimport Budget
from qbfcore.util.literal cimport Ints
from qbfcore.util.table cimport Table


@cython.final
cdef class DependencySets:
    cdef Budget budget
    cdef vector[Ints] sets           # sorted universals; the first set is empty, and no two are equal
    cdef Table numbers               # by hash
    cdef vector[uint64_t] answers    # of recent subset tests
    cdef Ints scratch

    cdef int number(self, Ints* universals) except -1 nogil
    cdef bint has(self, int scope, int universal) noexcept nogil
    cdef bint includes(self, int larger, int smaller) noexcept nogil
    cdef int meet(self, int first, int second) except -1 nogil
    cdef int without(self, int scope, int universal) except -1 nogil
    cdef int clear(self) except -1 nogil
