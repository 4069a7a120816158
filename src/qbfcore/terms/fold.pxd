from qbfcore.terms.term cimport Term
from qbfcore.util.budget cimport Budget


cdef class Fold:
    cdef Budget budget

    cdef run(self, Term root)
    cdef value(self, Term term, list operands)
    cdef bint is_settled(self, Term term, list operands) except -1
    cdef kept(self, value)
