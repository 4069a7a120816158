from qbfcore.circuit.engine cimport CircuitEngine


cdef int hint_at_list(CircuitEngine engine, int level) except -1 nogil
