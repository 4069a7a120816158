from qbfcore.formula.flat cimport Flat
from qbfcore.util.budget cimport Budget
from qbfcore.util.literal cimport Ints


cdef Flat narrow_prefix(Flat formula, Ints* variables, Ints* levels, Budget budget)
