cimport cython

from qbfcore.aig.aig cimport Aig, Edge
from qbfcore.formula.flat cimport Flat
from qbfcore.util.budget cimport Budget
from qbfcore.util.literal cimport Ints


@cython.final
cdef class DualRail:
    cdef Flat matrix       # only its clauses count
    cdef int inputs        # the first variables, in the order of the prefix; the gates follow
    cdef Ints level        # by variable
    cdef Ints edge_of      # by variable

    cdef Aig aig
    cdef Budget budget
    cdef Edge root
    cdef Ints readers, literal_for    # by edge
    cdef Ints width                   # by edge: the operands of a disjunction; empty until they are spelt out
    cdef Ints conjuncts, disjuncts, clause

    cdef int encode(self, Edge root) except -1 nogil
    cdef Flat spelt_out(self)
