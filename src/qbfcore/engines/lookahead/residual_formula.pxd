cimport cython
from libcpp.vector cimport vector

from qbfcore.engines.lookahead.unit_propagation cimport State
from qbfcore.util.literal cimport Ints, Lit
from qbfcore.util.players cimport is_universal_level

cdef struct Entry:
    # A clause of up to three literals, padded with `never`; or `a` is -1 - index for a longer one.
    Lit a
    Lit b
    Lit c

cdef struct Part:
    # The clauses and variables of a subformula: ranges of `entries` and `variables`. A node only permutes its own
    # ranges, so they hold the same sets when the search comes back to it.
    int first_entry
    int end_entry
    int first_variable
    int end_variable

cdef struct Census:
    double score     # the sum of 5 ** -length over the literal's clauses
    int binaries
    int clauses


@cython.final
cdef class ResidualFormula:
    cdef State state
    cdef vector[Entry] entries
    cdef Ints variables
    cdef vector[Census] census     # by literal, for the variables of the last part taken
    cdef double[64] length_score
    cdef int level                 # the outermost one in that part
    cdef bint has_universals
    cdef Ints pure                 # literals that the pure-literal rule would set

    cdef int load(self, Part* whole) except -1 nogil
    cdef int take(self, Part* part) except -1 nogil
    cdef int open_literals(self, Entry entry, Ints* out) except -1 nogil


cdef inline bint is_universal_turn(ResidualFormula residual) noexcept nogil:
    return is_universal_level(residual.level)


cdef inline bint faces_universals(ResidualFormula residual) noexcept nogil:
    """Whether the existential player is to move, and the universal one may still reply."""
    return residual.has_universals and not is_universal_turn(residual)
