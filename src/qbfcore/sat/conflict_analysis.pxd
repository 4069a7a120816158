from libc.stdint cimport int64_t
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from qbfcore.sat.propagator cimport Propagator
from qbfcore.util.literal cimport Ints, Lit

cdef enum:
    CORE_GLUE = 2     # clauses up to this glue stay for good
    MIDDLE_GLUE = 6   # those up to this one outlast a reduction in which they were idle


cdef class Learner(Propagator):
    cdef Ints learnt, analyzed, marked, block
    cdef vector[unsigned char] mark, in_block
    cdef vector[int64_t] level_stamp
    cdef vector[pair[int64_t, int]] ranked
    cdef int64_t glue_stamps
    cdef double increment
    cdef readonly int64_t conflicts
    cdef Ints* trace    # unless NULL, gets each learnt clause: its size, then its literals

    cdef int prepare_analysis(self, int assumptions) except -1 nogil
    cdef int learn(self) except -1 nogil
    cdef int blame(self, Lit implied, Ints* decisions) except -1 nogil
    cdef int reduce(self) except -1 nogil
