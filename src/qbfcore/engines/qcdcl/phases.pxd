cimport cython
from libcpp.vector cimport vector

from qbfcore.base.aig cimport Aig, Edge
from qbfcore.base.literal cimport Ints, Lit
from qbfcore.base.table cimport Table
from qbfcore.engines.qcdcl.resolvent cimport Resolvent


@cython.final
cdef class Phases:
    cdef Aig aig
    cdef Resolvent resolvent
    cdef Ints phase                     # by opposing variable of the resolvent: where its literal is the positive one
    cdef Table kept                     # the same, by learnt clause and merged variable
    cdef vector[unsigned char] signs    # by variable, of the clause in hand

    cdef int take(self, const Lit* literals, int size, Edge is_due) except -1 nogil
    cdef int keep(self, Ints* learnt) except -1 nogil
