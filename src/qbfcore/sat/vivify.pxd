from libc.stdint cimport int64_t

from qbfcore.sat.learner cimport Learner


cdef int vivify(Learner solver, int64_t ticks) except -1 nogil
