cimport cython
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from qbfcore.formula.occurrences cimport Lists
from qbfcore.util.budget cimport Budget
from qbfcore.util.literal cimport Ints


@cython.final
cdef class Partition:
    cdef Budget budget
    cdef Lists* neighbours
    cdef Ints order, place     # the vertices cell by cell, and where each stands
    cdef Ints cell             # by vertex; a cell is known by its first place
    cdef Ints size, reached    # by cell; those that the splitter has reached stand last
    cdef Ints splits           # the cells in the order in which they came to be
    cdef Ints count            # by vertex: its neighbours in the splitter
    cdef Ints queue, splitter, touched
    cdef vector[unsigned char] is_queued
    cdef vector[pair[int, int]] ranked

    cdef int start(self, Lists* neighbours, Ints* colour) except -1 nogil
    cdef int single_out(self, int vertex) except -1 nogil
    cdef int undo(self, size_t splits) except -1 nogil
