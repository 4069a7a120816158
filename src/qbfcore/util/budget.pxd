cimport cython
from libc.stdint cimport int64_t
from libcpp.atomic cimport atomic


@cython.final
cdef class Limits:
    cdef double started, deadline, memory_cap
    cdef atomic[int] interrupted


@cython.final
cdef class Budget:
    cdef readonly Limits limits
    cdef readonly int64_t ticks      # work done: about one for each memory touch
    # From a tree search, else -1: the untried branches above the subtree that the later half of its work has gone into.
    cdef readonly int open_branches
    cdef int64_t checkpoint          # `spend` polls once `ticks` passes this
    cdef int64_t slice_end
    cdef object on_slice_end
    cdef double next_memory_poll, next_signal_poll
    cdef atomic[int] cancelled

    cdef int poll(self) except -1 nogil


cdef inline int spend(Budget budget, int64_t ticks) except -1 nogil:
    """Count work. This is where a long loop pauses between slices, and where it stops at a limit."""
    budget.ticks += ticks
    if budget.ticks >= budget.checkpoint:
        budget.poll()
    return 0


cdef inline int check_memory(Budget budget, size_t size) except -1 nogil:
    """Before an array grows by so many bytes at once, which could leap far past the memory limit between two polls."""
    if size >= 1 << 20:
        with gil:
            budget.expect(size)
    return 0
