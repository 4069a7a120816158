from qbfcore.simplify.draft cimport Draft


cdef int replace_inputs(Draft draft, bint pure, bint equations, bint cases) except -1
