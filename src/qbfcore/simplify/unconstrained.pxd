from qbfcore.simplify.draft cimport Draft


cdef int absorb_inputs(Draft draft) except -1
