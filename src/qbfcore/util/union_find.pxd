"""Disjoint sets. Each element names another of its set, and the leader names itself."""

from qbfcore.util.literal cimport Ints


cdef inline int leader_of(Ints* sets, int element) noexcept nogil:
    while sets[0][element] != element:
        sets[0][element] = sets[0][sets[0][element]]
        element = sets[0][element]
    return element
