cimport cython
from libc.stdint cimport int64_t

from qbfcore.bdd.manager cimport Manager
from qbfcore.bdd.unique_table cimport Bdd
from qbfcore.engines.common.circuit_engine cimport CircuitEngine
from qbfcore.engines.dqbf.safety_game cimport SafetyGame
from qbfcore.util.literal cimport Ints

cdef enum Slot:
    INSIDE, OUTSIDE, MOVES, REGION, FRONTIER, STEP, SPARE, FIRST_SUCCESSOR


@cython.final
cdef class Fixpoint(CircuitEngine):
    cdef SafetyGame game
    cdef Manager manager
    cdef Ints inputs, place            # the edge of each diagram variable, and the reverse, by variable
    cdef Ints seen, controls, unseen   # diagram variables
    cdef int64_t most_nodes, rounds
    cdef bint keeps_rounds
    cdef Ints steps, regions           # by round, if they are kept: the slots of its step, and of what it leaves

    cdef int places(self, Ints* variables, Ints* out) except -1 nogil
    cdef int settle(self, Ints* variables, Ints* slots) except -1 nogil
    cdef int put_next_state(self, Ints* edges) except -1 nogil


cdef inline Bdd held(Fixpoint engine, int slot) noexcept nogil:
    return engine.manager.nodes.held[slot]


cdef inline Bdd keep(Fixpoint engine, int slot, Bdd bdd) noexcept nogil:
    engine.manager.nodes.held[slot] = bdd
    return bdd
