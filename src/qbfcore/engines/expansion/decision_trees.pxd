cimport cython
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from qbfcore.aig.substitution cimport Substitution
from qbfcore.engines.common.circuit_engine cimport CircuitEngine
from qbfcore.util.literal cimport Ints


@cython.final
cdef class TreeLearner:
    cdef CircuitEngine game
    cdef Ints features, targets                # edges of the outer game, and the nodes of the reply
    cdef vector[uint64_t] observed, wanted     # by feature and by target: a bit for each sample
    cdef Ints function                         # by target
    cdef int samples
    cdef vector[uint64_t] simulated

    cdef int observe(self, Substitution reply, int depth) except -1 nogil
    cdef int learn(self) except -1 nogil
