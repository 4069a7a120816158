cimport cython
from libcpp.vector cimport vector

from qbfcore.engines.qcdcl.constraints cimport Constraints
from qbfcore.util.literal cimport Ints, Lit, is_negative, literal_of

cdef enum:
    MERGED = 3    # both signs


@cython.final
cdef class Resolvent:
    cdef Constraints store
    cdef int player
    cdef Ints own, opposed              # variables; `own` may still list some that have been resolved away
    cdef vector[unsigned char] signs    # by variable: bit 0 if it is there positive, bit 1 if negative
    cdef int size                       # of its own literals
    cdef Ints own_at, own_in            # their number, by decision level and by level of the prefix
    cdef int innermost_own, innermost_opposed   # levels, which may be too deep
    cdef vector[double] base_score
    cdef double age                     # the resolvents so far

    cdef void begin(self, int player) noexcept nogil
    cdef int take(self, const Lit* literals, int count, int pivot) except -1 nogil
    cdef int take_clause(self, int reference, int pivot) except -1 nogil
    cdef void remove(self, int variable) noexcept nogil
    cdef void drop_removed(self) noexcept nogil
    cdef int reduce(self, Ints* dropped) except -1 nogil
    cdef void minimise(self, int pivot) noexcept nogil
    cdef bint asserts(self, int pivot) noexcept nogil
    cdef int literals(self, Ints* out) except -1 nogil
    cdef void clear(self) noexcept nogil


cdef inline unsigned char sign_bit(Lit literal) noexcept nogil:
    return 1 << is_negative(literal)


cdef inline Lit literal_in(Resolvent resolvent, int variable) noexcept nogil:
    """For a variable that is there with one sign."""
    return literal_of(variable, resolvent.signs[variable] == 2)
