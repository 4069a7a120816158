cimport cython
from libc.stdint cimport int64_t

from qbfcore.util.literal cimport Ints


@cython.final
cdef class Exchange:
    cdef Ints log           # for each delivery: its author, its length, and its clauses
    cdef int members


@cython.final
cdef class Port:
    cdef Exchange exchange
    cdef int number
    cdef size_t read
    cdef Ints outgoing, incoming    # each clause: its size, then its literals
    cdef int64_t received

    cdef int share(self) except -1 nogil
