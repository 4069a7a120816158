cimport cython
from libcpp.vector cimport vector

from qbfcore.aig.aig cimport Aig, Edge
from qbfcore.engines.qcdcl.resolvent cimport Resolvent
from qbfcore.formula.dependency_sets cimport DependencySets
from qbfcore.util.literal cimport Ints, Lit
from qbfcore.util.table cimport Table


@cython.final
cdef class Phases:
    cdef Aig aig
    cdef Resolvent resolvent
    cdef Ints phase                     # by opposing variable of the resolvent: where its literal is the positive one
    cdef Table kept                     # the same, by a learnt clause's number and a merged variable
    cdef DependencySets clauses                 # numbers those with a merged literal, by their sets of literals
    cdef Ints sorted
    cdef vector[unsigned char] signs    # by variable, of the clause in hand

    cdef int take(self, const Lit* literals, int size, Edge is_due) except -1 nogil
    cdef int keep(self, Ints* learnt) except -1 nogil
    cdef int number_of(self, const Lit* literals, int size) except -1 nogil
