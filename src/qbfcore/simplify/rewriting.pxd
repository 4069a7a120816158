from qbfcore.simplify.draft cimport Draft


cdef int rewrite(Draft draft) except -1
