from qbfcore.terms.factory cimport Factory
from qbfcore.terms.fold cimport Fold
from qbfcore.terms.term cimport Term


cdef class TermRewriter(Fold):
    cdef Factory make

    cdef Term rebuilt(self, Term term, list operands)
    cdef Term like(self, Term word, Term model)


cdef bint is_vector(Term term) except -1
cdef name_of(Term variable)
cdef list in_order(Term root)


cdef inline bint is_variable(Term term) noexcept:
    return term._kind == "word" or term._kind == "variable"
