from qbfcore.circuit.draft cimport Draft


cdef int absorb_inputs(Draft draft) except -1
