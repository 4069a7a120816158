from libc.stdint cimport int64_t

from qbfcore.base.literal cimport Verdict
from qbfcore.circuit.encoder cimport Encoder
from qbfcore.circuit.engine cimport CircuitEngine


cdef int assume(Encoder encoder, edges) except -1
cdef list blamed(Encoder encoder)
cdef list smaller_core(Encoder encoder, given, core)
cdef Verdict respond_until(Encoder encoder, CircuitEngine game, int64_t end) except Verdict.ERROR nogil
