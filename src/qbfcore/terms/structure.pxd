cimport cython

from qbfcore.terms.fold cimport Fold


@cython.final
cdef class Structure(Fold):
    cdef list nodes      # each a kind, its detail, and its operands: edges, each with its role
    cdef dict numbers    # by node
    cdef int root
