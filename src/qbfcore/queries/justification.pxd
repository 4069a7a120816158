cimport cython
from libcpp.vector cimport vector

from qbfcore.util.budget cimport Budget
from qbfcore.util.literal cimport Ints, Lit, Value, negative


@cython.final
cdef class Justifier:
    cdef Budget budget
    cdef int nodes
    cdef Ints start, operands       # a gate's literals are `operands[start[gate]:start[gate + 1]]`; an input has none
    cdef vector[Ints] readers       # by literal
    cdef vector[Value] value        # by literal: 1, -1 or 0
    cdef Ints unmet, failed         # by gate: its operands that are not true, and those that are false
    cdef Ints trail
    cdef Ints goals                 # the literals that the root is the conjunction of

    cdef int assume(self, Lit literal) except -1 nogil
    cdef void undo(self, size_t size) noexcept nogil


cdef inline bint is_duty(Justifier justifier, int node) noexcept nogil:
    """A false gate without a false operand: one of the open ones must become so."""
    return justifier.value[negative(node)] > 0 and not justifier.failed[node] and is_wide_gate(justifier, node)


cdef inline bint is_wide_gate(Justifier justifier, int node) noexcept nogil:
    return justifier.start[node] < justifier.start[node + 1]
