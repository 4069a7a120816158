cimport cython

from qbfcore.base.aig cimport Aig, Edge
from qbfcore.base.budget cimport Budget
from qbfcore.base.flat cimport Flat
from qbfcore.base.literal cimport Ints
from qbfcore.circuit.circuit cimport Circuit
from qbfcore.circuit.replacements cimport Replacements
from qbfcore.circuit.substitution cimport replace


@cython.final
cdef class Draft:
    cdef Flat formula         # gives the prefix
    cdef Budget budget
    cdef Aig aig
    cdef Edge root
    cdef Ints outputs         # more roots, for the steps that keep every function
    cdef Ints inputs, gates   # the nodes below the roots, in rising order
    cdef Ints readers         # by node: how many of those gates and roots read it
    cdef Replacements record
    cdef Ints recorded        # by node: its edge in the record's graph, or NONE
    cdef bint certifies       # else only the outermost block's functions are kept

    cdef int adopt(self, Edge root) except -1 nogil
    cdef int adopt_image(self, Ints* image) except -1 nogil
    cdef int collect(self) except -1 with gil
    cdef int note(self, int variable, Edge function) except -1 nogil
    cdef int change(self, Ints* gates, Ints* variable_of, Ints* functions) except -1 nogil
    cdef int sees_all(self, int variable, Edge function) except -1 nogil
    cdef int replace(self, Ints* functions) except -1 nogil
    cdef int identity(self, Ints* image) except -1 nogil


cdef Circuit narrowed(Flat formula, Aig aig, Edge root, int gates, Budget budget, Ints* levels=*)
