cimport cython

from qbfcore.aig.aig cimport Aig, Edge
from qbfcore.aig.traversal cimport image_edge
from qbfcore.util.budget cimport Budget
from qbfcore.util.literal cimport Ints


@cython.final
cdef class Substitution:
    cdef Aig aig
    cdef int least_depth
    cdef Ints nodes     # of the present cone, each after those that it reads
    cdef Ints inputs    # those among them that are no gates
    cdef Ints image     # by node; NONE for one that stays as it is

    cdef int begin(self, const Edge* roots, int count, int least_depth) except -1 nogil
    cdef int apply(self, Edge* roots, int count, Budget budget) except -1 nogil


cdef inline void replace(Substitution substitution, int node, Edge edge) noexcept nogil:
    """The node must be in the present cone."""
    substitution.image[node] = edge


cdef inline Edge image_of(Substitution substitution, Edge edge) noexcept nogil:
    return image_edge(&substitution.image, edge)
