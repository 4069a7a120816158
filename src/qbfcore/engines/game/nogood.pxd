cimport cython
from libcpp.vector cimport vector

from qbfcore.engines.game.position cimport Position
from qbfcore.util.literal cimport Ints, Lit


@cython.final
cdef class Nogood:
    cdef Position position
    cdef Ints literals     # all are true
    cdef Ints kept         # a stack of the lemmas of first branches
    cdef Ints queue
    cdef vector[unsigned char] is_seen

    cdef int take_conflict(self) except -1 nogil
    cdef int regress(self, int place) except -1 nogil
    cdef int keep(self) except -1 nogil
    cdef int unite(self, int first) except -1 nogil
