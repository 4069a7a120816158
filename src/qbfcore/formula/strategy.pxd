cimport cython
from libcpp.vector cimport vector

from qbfcore.aig.aig cimport Aig, Edge
from qbfcore.formula.decision_lists cimport Rule
from qbfcore.formula.flat cimport Flat
from qbfcore.util.budget cimport Budget
from qbfcore.util.literal cimport Ints


@cython.final
cdef class Strategy:
    cdef readonly Flat formula
    cdef readonly Aig aig       # over the formula's variables
    cdef vector[Rule] rules     # while solving: for each variable, the first rule whose condition holds applies
    cdef Ints order             # variables whose rules may also read those that come after them here
    cdef Ints function          # once finished: by variable; the loser's variables stand for themselves

    cdef int add_rule(self, Edge condition, int variable, Edge value) except -1 nogil
    cdef int finish(self, bint value, Ints* definitions, Budget budget) except -1 nogil


cdef Aig prefix_graph(Flat formula)
