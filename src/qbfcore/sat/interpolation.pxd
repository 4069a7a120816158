from qbfcore.aig.aig cimport Aig, Edge
from qbfcore.formula.flat cimport Flat
from qbfcore.util.budget cimport Budget
from qbfcore.util.literal cimport Ints


cdef Edge interpolant(Flat clauses, int first_of_b, Ints* shared, Aig aig, Budget budget, int conflicts) except -2
