cimport cython
from libcpp.vector cimport vector

from qbfcore.aig.aig cimport Aig, Edge
from qbfcore.util.budget cimport Budget
from qbfcore.util.literal cimport Ints

cdef struct Copy:
    int original     # an input's node
    Edge cell        # true where the index selects this copy


@cython.final
cdef class IndexExpansion:
    cdef Edge root
    cdef Ints index             # the inputs that have been expanded
    cdef vector[Copy] copies    # by node

    cdef int unfold(self, Aig aig, Edge root, int first, Budget budget) except -1
