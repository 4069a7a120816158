cimport cython
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from qbfcore.util.budget cimport Budget
from qbfcore.util.literal cimport NONE, Ints, Lit, edge_to, is_negative, negated, negated_if, node_of

ctypedef int Edge    # 2 * node + negated, as in AIGER

cdef enum:
    ZERO = 0
    ONE = 1

cdef struct Node:
    Edge left        # NONE for an input and for node 0, the constant
    Edge right
    int depth        # the greatest among the inputs below, each of which is given one: its level in the prefix

cdef struct Walk:    # see traversal.pxd
    Ints path
    int least_depth
    Ints* definitions
    long steps


@cython.final
cdef class Aig:
    cdef vector[Node] nodes    # a node comes after those that it reads
    cdef Ints slots            # the hash table of the gates: a node, or 0
    cdef Ints stack
    cdef Walk walk
    cdef vector[uint64_t] sorted
    cdef vector[unsigned] visited
    cdef unsigned visits
    cdef long work             # ticks that no budget has been charged with yet

    cdef int reserve(self, size_t gates) except -1 nogil
    cpdef Edge add_input(self, int depth=*) except -1 nogil
    cpdef Edge conjoin(self, Edge a, Edge b) except -1 nogil
    cdef Edge find(self, Edge a, Edge b) noexcept nogil
    cdef Edge choose(self, Edge condition, Edge then, Edge otherwise) except -1 nogil
    cdef Edge conjoin_all(self, const Ints* edges, Budget budget=*) except -1 nogil
    cdef int conjuncts(self, Edge edge, Ints* out) except -1 nogil
    cdef int cone(self, const Edge* roots, int count, int least_depth, Ints* out) except -1 nogil
    cdef int support(self, const Edge* roots, int count, Ints* inputs) except -1 nogil
    cdef Edge compose(self, Aig target, Ints* image, Edge edge, Ints* definitions=*) except -1 nogil
    cdef int collect(self, int first, Ints* roots, Ints* moved) except -1 nogil
    cdef bint is_choice(self, int node, Edge* parts) noexcept nogil
    cpdef Aig copy(self)


cdef inline int input_node(int variable) noexcept nogil:
    """In a graph over a formula's variables, they come first after the constant."""
    return variable + 1


cdef inline int input_variable(int node) noexcept nogil:
    return node - 1


cdef inline Edge input_edge(int variable) noexcept nogil:
    return edge_to(input_node(variable))


cdef inline Edge edge_of(Lit literal) noexcept nogil:
    return literal + 2


cdef inline Lit input_literal(Edge edge) noexcept nogil:
    return edge - 2


cdef inline bint is_gate(Aig aig, Edge edge) noexcept nogil:
    return aig.nodes[node_of(edge)].left != NONE


cdef inline int depth_of(Aig aig, Edge edge) noexcept nogil:
    return aig.nodes[node_of(edge)].depth


cdef inline Edge disjoin(Aig aig, Edge a, Edge b) except -1 nogil:
    return negated(aig.conjoin(negated(a), negated(b)))


cdef inline Edge differ(Aig aig, Edge a, Edge b) except -1 nogil:
    return aig.choose(a, negated(b), b)


cdef inline Edge mapped(Ints* image, Edge edge) noexcept nogil:
    return negated_if(image[0][node_of(edge)], is_negative(edge))


cdef inline Edge after_collection(Edge edge, int first, Ints* moved) noexcept nogil:
    """NONE if its node has gone."""
    if node_of(edge) < first:
        return edge
    cdef int node = moved[0][node_of(edge) - first]
    return NONE if node == NONE else negated_if(edge_to(node), is_negative(edge))


cdef inline long take_work(Aig aig) noexcept nogil:
    cdef long work = aig.work
    aig.work = 0
    return work
