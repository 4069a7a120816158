from libc.stdint cimport int64_t, uint64_t

from qbfcore.sat.propagator cimport Propagator


cdef int walk(Propagator solver, int64_t ticks, uint64_t* random) except -1 nogil
