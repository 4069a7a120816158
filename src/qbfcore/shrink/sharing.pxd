from qbfcore.circuit.draft cimport Draft


cdef int share(Draft draft) except -1
