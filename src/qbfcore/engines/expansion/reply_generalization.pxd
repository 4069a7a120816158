cimport cython
from libcpp.vector cimport vector

from qbfcore.aig.aig cimport Edge
from qbfcore.aig.substitution cimport Substitution
from qbfcore.engines.common.circuit_engine cimport CircuitEngine
from qbfcore.util.literal cimport Ints


@cython.final
cdef class Matcher:
    cdef CircuitEngine game
    cdef int depth
    cdef Ints term           # by node: what an input is matched with, or NONE
    cdef Ints matched, stack, path, visited
    cdef vector[unsigned char] state

    cdef int match(self, Substitution reply, Edge goal, int depth) except -1 nogil
