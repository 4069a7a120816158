from libcpp.vector cimport vector

from qbfcore.base.aig cimport Aig, Edge
from qbfcore.base.budget cimport Budget
from qbfcore.base.literal cimport Ints

cdef struct Rule:
    Edge condition
    int variable
    Edge value


cdef int build_lists(Aig aig, vector[Rule]* rules, Ints* functions, Budget budget) except -1 nogil
