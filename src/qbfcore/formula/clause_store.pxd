cimport cython
from libcpp.vector cimport vector

from qbfcore.util.literal cimport Ints

cdef enum:
    MAX_VARIABLE = 2147483647
    MAX_LITERALS = 1000000000   # with one for each clause's end; keeps dense literals and positions in 32 bits


@cython.final
cdef class ClauseStore:
    cdef Ints literals            # each clause ends with 0
    cdef readonly int count, largest_variable
    cdef vector[int] starts       # filled on the first access by index
    cdef int readers              # threads that read `literals` without the GIL

    cdef int append(self, const int* clause, size_t size) except -1 nogil
