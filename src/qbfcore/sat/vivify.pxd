from libc.stdint cimport int64_t

from qbfcore.sat.conflict_analysis cimport Learner


cdef int vivify(Learner solver, int64_t ticks) except -1 nogil
