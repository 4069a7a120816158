from qbfcore.simplify.draft cimport Draft


cdef int factor(Draft draft) except -1
