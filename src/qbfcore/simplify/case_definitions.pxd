from qbfcore.simplify.input_finder cimport InputFinder


cdef int find_cases(InputFinder finder) except -1 nogil
