cimport cython

from qbfcore.formula.flat cimport Flat
from qbfcore.util.literal cimport Ints, Lit


@cython.final
cdef class Reconstruction:
    cdef Flat original
    cdef Ints entries       # for each: the literals of the condition, their count, the witness
    cdef readonly int variables      # the original's, and the copies that expansion made
    cdef Ints open          # the universals that a restored strategy leaves open, ...
    cdef int open_level     # ... and with them all from this level on

    cdef int add(self, Lit witness, const Lit* condition, int size) except -1 nogil
