from qbfcore.simplify.draft cimport Draft
from qbfcore.util.literal cimport Ints


cdef int choose_levels(Draft draft, Ints* levels) except -1
