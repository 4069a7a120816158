cimport cython
from libcpp.vector cimport vector

from qbfcore.aig.aig cimport Edge
from qbfcore.aig.dominators cimport Dominators
from qbfcore.simplify.draft cimport Draft
from qbfcore.util.literal cimport Ints


@cython.final
cdef class InputFinder:
    cdef Draft draft
    cdef vector[unsigned char] mark    # by node
    cdef Dominators tree
    cdef Ints functions                # by variable
    cdef Ints terms

    cdef int mark_signs(self) except -1 nogil
    cdef int find_dominators(self) except -1 nogil
    cdef bint is_monotone(self, int node) noexcept nogil
    cdef bint wants_true(self, int input, int node) noexcept nogil
    cdef bint may_define(self, int node) noexcept nogil
    cdef bint is_conjunction(self, int node) noexcept nogil
    cdef bint is_parity(self, Edge edge) noexcept nogil
    cdef int list_conjuncts(self, int top, Ints* conjuncts) except -1 nogil
    cdef int unknown_of(self, Edge fact, int top, bint is_wanted_true, Edge* function) except -2 nogil
    cdef int define(self, int input, Edge function) except -1 nogil
    cdef int list_terms(self, Edge edge) except -1 nogil
