cimport cython

from qbfcore.check.graph cimport Edge, Graph
from qbfcore.check.matrix cimport Gates, Matrix
from qbfcore.util.literal cimport Ints, Lit


@cython.final
cdef class Reading:
    cdef readonly Matrix matrix
    cdef readonly Graph graph
    cdef readonly Edge root         # true wherever the matrix is
    cdef readonly bint is_exact     # and only there, once each gate has the value of its definition
    cdef Ints bound                 # by literal: an edge that is true wherever the matrix and the literal are
    cdef Ints inputs                # the variables that are inputs of the graph
    cdef Graph strategy
    cdef Ints function, image       # by variable, an edge of the strategy or NONE; by its node, an edge of the graph
    cdef Ints variable_of_input     # by node of the strategy

    cdef int read_all(self, Gates gates) except -1 nogil
    cdef Edge copy(self, Edge edge) except -1 nogil
    cdef int define(self, int variable, Ints* clauses) except -1 nogil
    cdef Edge clause_edge(self, int index, Lit without) except -1 nogil
    cdef bint is_definition(self, int variable, Ints* clauses) noexcept nogil
