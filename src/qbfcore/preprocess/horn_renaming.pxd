cimport cython
from libcpp.vector cimport vector

from qbfcore.formula.flat cimport Flat


@cython.final
cdef class Renaming:
    cdef Flat formula
    cdef vector[unsigned char] flip      # by variable: a literal counts as positive when its sign bit equals this
    cdef readonly bint is_horn
    cdef int witness            # the first clause that is not Horn as written, or NONE
