"""The Luby sequence 1, 1, 2, 1, 1, 2, 4, ..., by Knuth's reluctant doubling."""

from libc.stdint cimport int64_t

cdef struct Luby:    # both start at 1
    int64_t index
    int64_t length


cdef inline void luby_advance(Luby* luby) noexcept nogil:
    if luby.index & -luby.index == luby.length:
        luby.index, luby.length = luby.index + 1, 1
    else:
        luby.length *= 2
