from libcpp.vector cimport vector

from qbfcore.aig.aig cimport Aig, Edge
from qbfcore.util.budget cimport Budget
from qbfcore.util.literal cimport Ints

cdef struct Rule:
    Edge condition
    int variable
    Edge value


cdef int build_lists(Aig aig, vector[Rule]* rules, Ints* functions, Budget budget) except -1 nogil
