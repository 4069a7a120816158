cimport cython
from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

from qbfcore.aig.aig cimport Aig, Edge
from qbfcore.circuit.qaig cimport Qaig
from qbfcore.circuit.sweeping cimport Sweeper
from qbfcore.circuit.tseitin cimport Encoder
from qbfcore.strategy.separation cimport Patterns, Separator
from qbfcore.util.budget cimport Budget
from qbfcore.util.literal cimport Ints, Verdict

cdef struct Wire:
    int node
    Edge function
    Patterns on, off    # where it must be true, and false, after the wires before it


@cython.final
cdef class Patcher:
    cdef Qaig circuit
    cdef Aig aig
    cdef Budget budget
    cdef uint64_t random
    cdef Edge goal
    cdef int level
    cdef Ints inputs, gates, readers    # the nodes of the earlier moves; the gates over those alone; the others
    cdef vector[Wire] wires
    cdef Separator separator
    cdef Encoder replier
    cdef Sweeper sweeper
    cdef int most_gates, moves, next_pattern
    cdef int64_t repairs
    cdef int lost_pattern    # after FALSE: no reply wins under it

    cdef Verdict search(self) except Verdict.ERROR nogil
    cdef bint value_of(self, Edge edge, int pattern) noexcept nogil
