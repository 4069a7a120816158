from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from qbfcore.aig.aig cimport Aig, Edge
from qbfcore.circuit.qaig cimport Qaig
from qbfcore.circuit.tseitin cimport Encoder
from qbfcore.engines.common.engine cimport Engine
from qbfcore.util.literal cimport Ints, Verdict


cdef class CircuitEngine(Engine):
    cdef Qaig circuit
    cdef Aig aig                  # a copy that the engine may add to
    cdef vector[unsigned char] value       # by node: set for inputs, remembered for gates
    cdef vector[int64_t] valid_from, changed_at
    cdef int64_t clock
    cdef Ints pending

    cdef Verdict solve_level(self, Encoder encoder, long conflicts=*) except Verdict.ERROR nogil
    cdef int begin_move(self, int depth) except -1 nogil
    cdef int evaluate(self, Edge edge) except -1 nogil
