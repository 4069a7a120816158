cimport cython

from qbfcore.aig.aig cimport Aig, Edge
from qbfcore.formula.flat cimport Flat
from qbfcore.sat.solver cimport Sat
from qbfcore.simplify.draft cimport Draft
from qbfcore.util.budget cimport Budget
from qbfcore.util.literal cimport Ints, Lit


cdef int define(Draft draft, long ticks) except -1


@cython.final
cdef class Definer:
    cdef Flat formula    # gives the prefix
    cdef Aig aig
    cdef Budget budget
    cdef Flat matrix     # as clauses
    cdef int count       # of its variables; a copy's come after them, and then one for each input that makes both equal
    cdef Ints inputs     # the variables of the matrix that are inputs, in the order of the prefix
    cdef Ints node_of_variable
    cdef Sat twins

    cdef int variable_at(self, int at) noexcept nogil
    cdef int load_twins(self) except -1 nogil
    cdef int is_defined(self, int at, Ints* core) except -1 nogil
    cdef Edge function_of(self, int at, Ints* core) except -2
    cdef int add_side(self, Flat both, Ints* shared, int offset, Lit unit) except -1 nogil
