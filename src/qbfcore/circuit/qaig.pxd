cimport cython

from qbfcore.aig.aig cimport Aig, Edge
from qbfcore.formula.flat cimport Flat
from qbfcore.util.budget cimport Budget
from qbfcore.util.literal cimport Ints, negated_if
from qbfcore.util.players cimport is_universal_level


@cython.final
cdef class Qaig:
    cdef readonly Flat formula    # gives the prefix
    cdef readonly Aig aig
    cdef Edge root
    cdef Ints definition          # by variable: its edge, which for an input is its own
    cdef readonly int gates       # the variables that are no inputs


cdef inline Edge goal_of(Qaig circuit, int level) noexcept nogil:
    """What the player at this level wants to be true."""
    return negated_if(circuit.root, is_universal_level(level))


cdef Qaig narrowed(Flat formula, Aig aig, Edge root, int gates, Budget budget, Ints* levels=*)
