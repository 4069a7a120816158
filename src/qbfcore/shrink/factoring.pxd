from qbfcore.circuit.draft cimport Draft


cdef int factor(Draft draft) except -1
