cimport cython
from libcpp.vector cimport vector

from qbfcore.aig.aig cimport Aig, Edge
from qbfcore.formula.flat cimport Flat
from qbfcore.formula.strategy cimport Strategy
from qbfcore.util.budget cimport Budget
from qbfcore.util.literal cimport Lit

cdef struct Event:
    Edge condition
    Lit literal       # to play; or NONE, if the condition is one more for the events from `first` on
    int first


@cython.final
cdef class Trace:
    cdef Aig aig      # of the strategy; None while nothing is to be kept
    cdef vector[Event] events

    cdef int play(self, Lit literal, Edge condition) except -1 nogil
    cdef int confine(self, size_t first, Edge condition) except -1 nogil
    cdef int add_rules(self, Strategy strategy, Budget budget) except -1 nogil


cdef struct Marks:    # the sizes of the two traces
    size_t won, lost


@cython.final
cdef class Traces:
    cdef Flat formula
    cdef Trace wins, losses    # the existential player's, and the universal player's
    cdef size_t lost_at_root   # the size of that one before the root's children

    cdef int begin(self, Strategy strategy, Flat unreduced, Budget budget) except -1
    cdef int choose(self, Lit literal) except -1 nogil
    cdef int end_node(self, Marks before, Lit decision, bint is_true) except -1 nogil
    cdef void restart(self, Marks root) noexcept nogil


cdef inline bint is_kept(Trace trace) noexcept nogil:
    return trace.aig is not None


cdef inline void cut(Trace trace, size_t size) noexcept nogil:
    trace.events.erase(trace.events.begin() + size, trace.events.end())


cdef inline Marks marks_of(Traces traces) noexcept nogil:
    return Marks(traces.wins.events.size(), traces.losses.events.size())


cdef inline size_t event_count(Traces traces) noexcept nogil:
    return traces.wins.events.size() + traces.losses.events.size()
