cimport cython
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from qbfcore.base.aig cimport Aig, Edge
from qbfcore.base.budget cimport Budget
from qbfcore.base.engine cimport Engine
from qbfcore.base.flat cimport Flat
from qbfcore.base.literal cimport Ints


@cython.final
cdef class Circuit:
    cdef readonly Flat formula    # gives the prefix
    cdef readonly Aig aig
    cdef Edge root
    cdef Ints definition          # by variable: its edge, which for an input is its own
    cdef readonly int gates       # the variables that are no inputs


cdef class CircuitEngine(Engine):
    cdef Circuit circuit
    cdef Aig aig                  # a copy that the engine may add to
    cdef vector[char] value       # by node: set for inputs, remembered for gates
    cdef vector[int64_t] valid_from, changed_at
    cdef int64_t clock
    cdef Ints pending, nodes, image

    cdef int begin_move(self, int depth) except -1 nogil
    cdef int evaluate(self, Edge edge) except -1 nogil
    cdef int substitute(self, Ints* edges) except -1 nogil
    cdef int collect(self, Ints* edges, int depth) except -1 nogil


cdef Edge conjoin_many(Aig aig, Ints* edges, Budget budget) except -1 nogil
