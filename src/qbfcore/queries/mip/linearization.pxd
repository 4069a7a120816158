cimport cython

from qbfcore.queries.mip.conditions cimport Conditions
from qbfcore.queries.mip.rows cimport Rows
from qbfcore.terms.fold cimport Fold
from qbfcore.terms.linear cimport Linear
from qbfcore.terms.term cimport Term


@cython.final
cdef class Universal:
    """That a term holds, or with `is_negated` that it fails, for all values of some variables."""

    cdef Term body
    cdef bint is_negated
    cdef dict ranges    # by the name of a variable: its least and its greatest value
    cdef dict scope     # the forms of the variables around it, by name


@cython.final
cdef class Linearizer(Fold):
    cdef Rows rows
    cdef Conditions conditions
    cdef dict scope         # of the term in hand
    cdef dict products
    cdef list universals    # those with many values that are to hold, each with its exception

    cdef evaluate(self, Term root, dict scope)
    cdef dict columns_for(self, dict ranges)
    cdef int require(self, Term term, bint is_negated, dict scope, Linear unless) except -1
    cdef int settle(self) except -1


cpdef dict ranges_of(variables)
