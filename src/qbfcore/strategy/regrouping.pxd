from libc.stdint cimport int64_t

from qbfcore.simplify.draft cimport Draft


cdef int regroup(Draft draft, int64_t end) except -1


cdef inline bint has_paid(size_t gates_before, size_t gates) noexcept:
    return 50 * gates < 49 * gates_before
