cimport cython

from qbfcore.sat.solver cimport Sat
from qbfcore.util.literal cimport Ints, Lit


@cython.final
cdef class Padoa:
    cdef Sat sat
    cdef Ints dense, used, clause

    cdef int begin(self) except -1 nogil
    cdef int add(self, const Lit* literals, int size, int variable) except -1 nogil
    cdef int is_defined(self) except -1 nogil
