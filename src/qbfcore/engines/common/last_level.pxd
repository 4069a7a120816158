cimport cython
from libc.stdint cimport int64_t

from qbfcore.aig.aig cimport Edge
from qbfcore.circuit.tseitin cimport Encoder
from qbfcore.engines.common.circuit_engine cimport CircuitEngine
from qbfcore.util.literal cimport Verdict


@cython.final
cdef class Responder:
    cdef int64_t wasted, plain    # the ticks of attempts that have failed, and of plain calls
    cdef bint has_won             # the last attempt did
    cdef readonly int64_t answers
    cdef int64_t end              # the budget's ticks after which a call pauses, with UNKNOWN

    cdef Verdict respond(self, Encoder solver, Edge goal, CircuitEngine game) except Verdict.ERROR nogil
