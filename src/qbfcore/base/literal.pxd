"""Literals are 2 * variable + sign over dense variables, so negation is `^ 1` and the variable is `>> 1`."""

from libcpp.vector cimport vector

ctypedef int Lit
ctypedef vector[int] Ints
ctypedef signed char Value

cdef enum:
    NONE = -1

cdef enum Verdict:
    ERROR = -1
    FALSE = 0
    TRUE = 1
    UNKNOWN = 2


cdef inline bint holds(const Ints* literals, Lit literal) noexcept nogil:
    cdef size_t i
    for i in range(literals.size()):
        if literals[0][i] == literal:
            return True
    return False


cdef inline void drop(Ints* items, int item) noexcept nogil:
    """Remove one occurrence of `item`, without keeping the order."""
    cdef size_t i
    for i in range(items.size()):
        if items[0][i] == item:
            items[0][i] = items.back()
            items.pop_back()
            return
