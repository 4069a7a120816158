cimport cython
from libcpp.vector cimport vector

from qbfcore.formula.flat cimport Flat
from qbfcore.util.budget cimport Budget
from qbfcore.util.literal cimport Ints


@cython.final
cdef class Beliefs:
    cdef Flat formula
    cdef Budget budget
    cdef int universals
    cdef vector[double] message    # by place in a clause: the chance that its other literals satisfy it
    cdef vector[double] support    # by literal: the product of the messages of its clauses
    cdef vector[double] falsity    # by place in the clause at hand

    cdef int update(self, Ints* satisfiers, vector[double]* weight) except -1 nogil
