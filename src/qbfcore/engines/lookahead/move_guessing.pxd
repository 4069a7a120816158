cimport cython

from qbfcore.engines.lookahead.unit_propagation cimport State
from qbfcore.sat.solver cimport Sat
from qbfcore.util.literal cimport Ints, Verdict


@cython.final
cdef class Guesser:
    cdef State state
    cdef Sat sat
    cdef int outer        # the size of the outermost block
    cdef Ints guess       # literals of that block
    cdef Ints copy, clause

    cdef Verdict propose(self, long conflicts) except Verdict.ERROR nogil
    cdef int refute(self, const unsigned char* reply) except -1 nogil
