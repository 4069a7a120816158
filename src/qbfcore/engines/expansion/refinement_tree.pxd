cimport cython
from libcpp.vector cimport vector

from qbfcore.aig.aig cimport Edge
from qbfcore.aig.substitution cimport Substitution
from qbfcore.engines.common.circuit_engine cimport CircuitEngine
from qbfcore.util.literal cimport Ints

cdef struct Branch:
    Ints children
    Ints inputs, functions    # the reply that leads to it: the formula's own inputs, and edges over copies


@cython.final
cdef class RefinementTree:
    cdef vector[Branch] branches
    cdef Ints original        # by input that is a copy: the formula's own; NONE for any other node

    cdef int add_root(self) except -1 nogil
    cdef int add_copy(self, int copy, int node) except -1 nogil
    cdef int add(self, int parent, Substitution reply, int depth) except -1 nogil
    cdef int add_rules(self, CircuitEngine game, int root, Edge goal, int level, size_t most_nodes) except -1
