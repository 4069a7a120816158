cimport cython

from qbfcore.aig.aig cimport Edge
from qbfcore.aig.substitution cimport Substitution
from qbfcore.circuit.tseitin cimport Encoder
from qbfcore.engines.common.circuit_engine cimport CircuitEngine
from qbfcore.util.literal cimport Ints


@cython.final
cdef class SafetyGame:
    cdef CircuitEngine engine
    cdef Encoder prover
    cdef Substitution substitution
    cdef Ints role                 # by variable
    cdef int region, next_region   # the literals that say "in the invariant" of a state and of its successor
    cdef Ints state, next_state    # variables, in pairs
    cdef Ints seen, controls, unseen   # in the order of play: universals, existentials, universals
    cdef Ints successor            # for each state variable, the edge of its next value
    cdef Edge inside, outside      # what the matrix asks of a state in the invariant, and of one that is not
    cdef Edge moves                # when a state in the invariant must have its successor there

    cdef int recognise(self) except -1 nogil
