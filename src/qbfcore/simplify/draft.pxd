cimport cython

from qbfcore.aig.aig cimport Aig, Edge
from qbfcore.formula.flat cimport Flat
from qbfcore.simplify.replacements cimport Replacements
from qbfcore.util.budget cimport Budget
from qbfcore.util.literal cimport Ints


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
