cimport cython
from libc.stdint cimport int64_t, uint64_t

from qbfcore.engines.lookahead.residual_formula cimport Part, ResidualFormula
from qbfcore.engines.lookahead.satz cimport Satz
from qbfcore.engines.lookahead.unit_propagation cimport State
from qbfcore.util.literal cimport Ints


@cython.final
cdef class ReplyTester:
    cdef State state
    cdef ResidualFormula residual
    cdef Satz satz
    cdef uint64_t random
    cdef Ints outer, universals, reply, forced
    cdef int floor
    cdef int64_t inverted, sampled    # the literals that each technique has fixed

    cdef int invert(self, Part part, int valuations) except -1 nogil
    cdef int sample(self, Part part, int samples, int sample_size) except -1 nogil
