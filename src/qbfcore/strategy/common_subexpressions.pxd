from qbfcore.simplify.draft cimport Draft


cdef int share(Draft draft) except -1
