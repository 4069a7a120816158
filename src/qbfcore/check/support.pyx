"""Which inputs the functions of a strategy read. It is numbered as in AIGER, and each gate reads only earlier nodes."""

from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from qbfcore.util.budget cimport Budget, spend
from qbfcore.util.literal cimport node_of


def marks_read(marks, const int[::1] gates, edges, bint are_sets, Budget budget not None) -> list[int]:
    """For each edge, the greatest of the marks of the inputs below it, or their union if they are sets of 64 bits."""
    cdef vector[uint64_t] read
    cdef uint64_t left, right
    cdef Py_ssize_t at
    cdef int edge
    for left in (0, *marks):
        read.push_back(left)
    with nogil:
        for at in range(0, gates.shape[0], 2):
            left, right = read[node_of(gates[at])], read[node_of(gates[at + 1])]
            left = left | right if are_sets else max(left, right)
            read.push_back(left)
        spend(budget, read.size())
    return [read[node_of(edge)] for edge in edges]
