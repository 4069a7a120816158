cimport cython
from libcpp.vector cimport vector

from qbfcore.util.budget cimport Budget
from qbfcore.util.literal cimport NONE, Ints, is_negative, negated_if, node_of
from qbfcore.util.table cimport Table

ctypedef int Edge    # 2 * node + negated, as in AIGER

cdef enum:
    ZERO = 0
    ONE = 1

cdef struct Node:
    Edge left        # NONE for an input and for node 0, the constant
    Edge right


@cython.final
cdef class Graph:
    cdef Budget budget
    cdef vector[Node] nodes    # a node comes after those that it reads
    cdef Table gates           # from two operands to their node
    cdef Ints visited, stack
    cdef int visit
    cdef Ints implied          # by edge: the last goal that implied it, kept so that a small question costs little
    cdef int goal              # the one that is being propagated, counted from 1

    cdef Edge add_input(self) except -1 nogil
    cdef Edge conjoin(self, Edge a, Edge b) except -1 nogil
    cdef Edge conjoin_all(self, Ints* edges) except -1 nogil
    cdef int list_conjuncts(self, Edge edge, Ints* out) except -1 nogil
    cdef int list_cone(self, const Edge* roots, int count, Ints* out) except -1 nogil
    cdef bint is_choice(self, int node, Edge* parts) noexcept nogil


cdef inline bint is_gate(Graph graph, int node) noexcept nogil:
    return graph.nodes[node].left != NONE


cdef inline Edge mapped(Ints* image, Edge edge) noexcept nogil:
    return negated_if(image[0][node_of(edge)], is_negative(edge))
