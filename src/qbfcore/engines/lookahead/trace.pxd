cimport cython
from libcpp.vector cimport vector

from qbfcore.base.aig cimport Aig, Edge
from qbfcore.base.budget cimport Budget
from qbfcore.base.flat cimport Flat
from qbfcore.base.literal cimport Lit
from qbfcore.base.strategy cimport Strategy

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


cdef int add_reduction_rules(Flat formula, Strategy strategy, Budget budget) except -1 nogil


cdef inline bint is_kept(Trace trace) noexcept nogil:
    return trace.aig is not None


cdef inline void cut(Trace trace, size_t size) noexcept nogil:
    trace.events.erase(trace.events.begin() + size, trace.events.end())
