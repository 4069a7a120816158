cimport cython
from libcpp.vector cimport vector

from qbfcore.base.aig cimport Aig, Edge
from qbfcore.base.budget cimport Budget
from qbfcore.base.decisions cimport Rule
from qbfcore.base.flat cimport Flat
from qbfcore.base.literal cimport Ints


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
