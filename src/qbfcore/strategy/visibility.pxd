cimport cython
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from qbfcore.formula.flat cimport Flat


@cython.final
cdef class Visibility:
    cdef vector[uint64_t] group      # by variable of the winner's: its group's bit
    cdef vector[uint64_t] seen_by    # by variable of the loser's: the groups whose members all see it
