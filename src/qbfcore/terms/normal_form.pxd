cimport cython

from qbfcore.aig.aig cimport Edge
from qbfcore.terms.algebra cimport Algebra
from qbfcore.terms.boundary cimport Boundary
from qbfcore.terms.linear cimport Linear
from qbfcore.terms.term_graph cimport TermGraph
from qbfcore.util.literal cimport Ints


@cython.final
cdef class NormalForms:
    cdef TermGraph graph
    cdef Boundary boundary
    cdef Algebra algebra
    cdef list forms, codes    # by node
    cdef Ints rank            # by node: the greatest of the words that it reads
    cdef dict variables       # the ranks of the atoms that are variables

    cdef int evaluate(self, int node) except -1
    cdef Linear form(self, int node)
    cdef Linear known(self, int node)
    cdef Linear variable(self, int node)
    cdef Linear total(self, list nodes, list forms, weights)
    cdef Linear exact(self, int node)
    cdef list bits(self, int node)
    cdef list places(self, int node)
    cdef int greater_rank(self, int first, int second) noexcept
    cdef tuple sort(self, int node)
    cdef bint is_vector(self, int node) except -1
