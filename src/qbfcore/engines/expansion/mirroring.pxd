cimport cython
from libcpp.vector cimport vector

from qbfcore.aig.aig cimport Edge
from qbfcore.aig.substitution cimport Substitution
from qbfcore.circuit.tseitin cimport Encoder
from qbfcore.engines.common.circuit_engine cimport CircuitEngine
from qbfcore.util.literal cimport Ints
from qbfcore.util.table cimport Table

cdef struct Tie:
    Edge guard      # an outer edge, ...
    Edge literal    # ... which implies this input or its negation


@cython.final
cdef class Mirror:
    cdef Edge goal          # the one inner way to win, or NONE if this technique does not suit the game
    cdef Ints conjuncts     # of that
    cdef vector[Tie] ties
    cdef bint is_alike      # a copy of the guards meets the other player's own constraints, or only fails to differ

    cdef int prepare(self, CircuitEngine game, Edge goal, int depth, Substitution reply, Table* facts) except -1 nogil
    cdef int copy_conjuncts(self, CircuitEngine game, Substitution reply, Ints* parts) except -1 nogil
    cdef int change_little(self, CircuitEngine game, Encoder solver) except -1 nogil
    cdef int leave_little_room(self, Encoder other) except -1 nogil
    cdef int follow_guards(self, CircuitEngine game, Substitution reply) except -1 nogil
    cdef Edge winning_moves(self, CircuitEngine game, Substitution reply, Table* facts) except -1 nogil
