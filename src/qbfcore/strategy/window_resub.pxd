from libc.stdint cimport int64_t

from qbfcore.strategy.network cimport Network


cdef int resubstitute(Network network, int leaves, int64_t end, bint takes_ties) except -1
