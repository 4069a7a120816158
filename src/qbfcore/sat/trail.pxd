"""The current assignment, and the order in which it was made."""

from libcpp.vector cimport vector

from qbfcore.util.literal cimport Ints, Lit, Value, negated, without_sign

cdef enum:
    # An unassigned literal has the value 0. With these two, the sum over up to four literals is positive exactly when
    # one of them is true, and otherwise counts the false ones.
    IS_TRUE = 4
    IS_FALSE = -1

cdef struct Trail:
    vector[Value] value     # by literal
    Ints literals           # has room for every variable and one more; the first `size` count
    int size
    int head                # the first literal that is not yet propagated


cdef inline int trail_grow(Trail* trail, int variables) except -1 nogil:
    trail.value.resize(2 * variables)
    trail.literals.resize(variables + 1)
    return 0


cdef inline void trail_push(Trail* trail, Lit literal) noexcept nogil:
    trail.literals[trail.size] = literal
    trail.size += 1
    cdef Value* value = trail.value.data()
    value[literal] = IS_TRUE
    value[negated(literal)] = IS_FALSE


cdef inline void trail_undo(Trail* trail, int size) noexcept nogil:
    cdef Value* value = trail.value.data()
    cdef Lit* literals = trail.literals.data()
    cdef int i
    cdef Lit literal
    for i in range(size, trail.size):
        literal = without_sign(literals[i])
        value[literal] = 0
        value[literal + 1] = 0
    trail.size = size
    trail.head = min(trail.head, size)
