from qbfcore.engines.common.circuit_engine cimport CircuitEngine
from qbfcore.util.literal cimport Verdict


cdef int reply_level(CircuitEngine engine, Verdict verdict) noexcept nogil
cdef int hint_at_list(CircuitEngine engine, int level) except -1 nogil
cdef int complete_replies(CircuitEngine engine, int level, int fewest, bint each_wins) except -1 nogil
