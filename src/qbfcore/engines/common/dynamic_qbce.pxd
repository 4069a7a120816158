cimport cython
from libcpp.vector cimport vector

from qbfcore.aig.aig cimport Aig
from qbfcore.formula.flat cimport Flat
from qbfcore.formula.occurrences cimport Lists
from qbfcore.sat.solver cimport Sat
from qbfcore.util.budget cimport Budget
from qbfcore.util.literal cimport Ints, Lit, Value

cdef struct Removal:
    int clause
    Lit pivot


@cython.final
cdef class DynamicQbce:
    cdef Budget budget
    cdef Flat clauses
    cdef Ints level                     # by variable
    cdef Lists holding
    cdef const Value* value             # by literal: the caller's assignment
    cdef vector[unsigned char] state    # by clause
    cdef int held                       # the clause at hand
    cdef Ints holder                    # by literal: the last clause at hand that had it
    cdef Ints witness                   # by place in a clause: what last kept it from blocking there, or NONE
    cdef vector[unsigned char] guess    # by variable: constants for the clauses that are not blocked
    cdef Sat sat
    cdef Ints queue
    cdef vector[Removal] removals

    cdef int leaves_nothing(self, const Value* value) except -1 nogil
    cdef int answer(self, Aig aig, Ints* edges) except -1 nogil
