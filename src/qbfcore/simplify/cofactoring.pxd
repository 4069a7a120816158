from qbfcore.simplify.draft cimport Draft


cdef int eliminate(Draft draft, long ticks) except -1
cdef int eliminate_from(Draft draft, int level, long ticks, size_t most_gates) except -1
