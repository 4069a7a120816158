cimport cython
from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

from qbfcore.engines.lookahead.residual_formula cimport Part, ResidualFormula
from qbfcore.engines.lookahead.satz cimport Satz
from qbfcore.engines.lookahead.unit_propagation cimport State
from qbfcore.formula.occurrences cimport Lists
from qbfcore.util.literal cimport Ints, Lit

cdef struct Change:
    Lit literal
    uint64_t before
    uint64_t cause    # the worlds that have implied it

cdef struct Mark:
    int trail      # the worlds know this much of the search's trail ...
    int changes    # ... once the log is this long


@cython.final
cdef class BitParallel:
    cdef State state
    cdef ResidualFormula residual
    cdef uint64_t random
    cdef Lists binary, ternary, longer
    cdef int level, shared_end       # the literals below `shared_end` have one value in all worlds
    cdef vector[uint64_t] true_in    # by literal: the worlds in which it holds
    cdef vector[uint64_t] valuation  # by universal variable: the worlds in which it is true
    cdef vector[Change] log
    cdef vector[Mark] marks
    cdef vector[unsigned char] queued
    cdef Ints queue
    cdef uint64_t lost               # the worlds of the last conflict
    cdef size_t traced               # the changes that the trace knows
    cdef int replaced
    cdef bint stale
    cdef int64_t fixed

    cdef int draw(self, int round) except -1 nogil
    cdef void forget(self, int trail_size) noexcept nogil
    cdef void adopt_reply(self) noexcept nogil
    cdef int examine(self, Part part, Satz satz) except -1 nogil
