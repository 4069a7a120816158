from libc.stdint cimport int64_t

from qbfcore.circuit.tseitin cimport Encoder
from qbfcore.engines.common.circuit_engine cimport CircuitEngine
from qbfcore.util.literal cimport Verdict


cdef int assume(Encoder encoder, edges) except -1
cdef list blamed(Encoder encoder)
cdef list smaller_core(Encoder encoder, given, core)
cdef Verdict respond_until(Encoder encoder, CircuitEngine game, int64_t end) except Verdict.ERROR nogil
