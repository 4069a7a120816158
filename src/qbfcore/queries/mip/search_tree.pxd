cimport cython
from libc.stdint cimport int64_t
from libcpp.pair cimport pair
from libcpp.queue cimport priority_queue
from libcpp.vector cimport vector

from qbfcore.util.literal cimport Ints

cdef struct Bounds:
    int column
    int64_t low, high

cdef struct Branch:
    Bounds bounds
    bint rises
    double distance        # from the relaxation's value
    double parent_bound
    int parent, depth
    int holders            # its children, and the queue or the path

ctypedef pair[double, pair[int64_t, int]] Waiting    # the bound, negated; the time; the branch


@cython.final
cdef class SearchTree:
    cdef vector[Branch] branches
    cdef Ints free, path
    cdef priority_queue[Waiting] queue
    cdef int64_t time

    cdef int add(self, Branch branch, double bound) except -1 nogil
    cdef double least_bound(self) noexcept nogil
    cdef int go_on(self) except -1 nogil
    cdef int clear(self) except -1 nogil
