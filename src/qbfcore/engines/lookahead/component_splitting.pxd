cimport cython
from libcpp.vector cimport vector

from qbfcore.engines.lookahead.residual_formula cimport Entry, Part, ResidualFormula
from qbfcore.util.literal cimport Ints


@cython.final
cdef class Splitter:
    cdef ResidualFormula residual
    cdef Ints parent, component, clause, anchors, variables
    cdef vector[Entry] entries

    cdef int split(self, Part part, vector[Part]* parts) except -1 nogil
