cimport cython
from libcpp.vector cimport vector

from qbfcore.aig.aig cimport Aig, Edge
from qbfcore.engines.common.dynamic_qbce cimport DynamicQbce
from qbfcore.engines.game.position cimport Position
from qbfcore.util.literal cimport Ints, Lit
from qbfcore.util.players cimport Player

cdef struct Step:
    Lit test         # the loser's decision under which it is taken, or NONE
    int moves_end    # the winner's variables that it makes true end here, and begin where the step before has its end
    int then         # the step that follows, or NONE
    int otherwise    # the step for the loser's other decision, or NONE

cdef struct Ending:  # a last step's function for a variable
    int step, variable
    Edge function


@cython.final
cdef class StrategyDag:
    cdef Position position
    cdef vector[Step] steps    # each comes after those that it leads to
    cdef Ints moves
    cdef vector[Ending] endings

    cdef int add_step(self, Player winner, int place, Lit test, int then, int otherwise) except -1 nogil
    cdef int add_conflict(self) except -1 nogil
    cdef int add_ending(self, DynamicQbce qbce, Aig aig, Ints* edge_of) except -1 nogil
    cdef int functions(self, int first, Aig aig, Ints* edge_of, Ints* out) except -1 nogil
