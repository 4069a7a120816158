cimport cython
from libcpp.vector cimport vector

from qbfcore.aig.aig cimport Aig, Edge
from qbfcore.formula.flat cimport Flat
from qbfcore.util.budget cimport Budget
from qbfcore.util.literal cimport Ints

cdef struct Entry:
    int variable
    int node          # the input that stood for it
    Edge function
    bint is_meaning   # of a new input, in the old ones; else what its player does, in those that were left then


@cython.final
cdef class Replacements:
    cdef Flat original
    cdef Aig aig          # over the original's variables, and an input for each change of one
    cdef Ints current     # by variable: the input that stands for it in the simplified formula
    cdef vector[Entry] entries

    cdef int add(self, int variable, int node, Edge function) except -1 nogil
    cdef int change(self, int variable, Edge meaning) except -1 nogil
    cdef int define(self, bint value, Ints* definition) except -1 nogil
