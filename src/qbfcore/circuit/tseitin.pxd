cimport cython
from libcpp.vector cimport vector

from qbfcore.aig.aig cimport Aig, Edge
from qbfcore.sat.solver cimport Sat, in_model
from qbfcore.util.literal cimport NONE, Ints, Lit, edge_to, is_negative, negated_if, node_of, positive, variable_of
from qbfcore.util.table cimport NodeTable, table_get


@cython.final
cdef class Encoder:
    cdef Aig aig
    cdef Sat sat
    cdef int depth              # nodes of a smaller depth are not looked into: they are the outer game's
    cdef bint both_ways
    cdef NodeTable variable_of    # by node
    cdef Ints node_of           # by SAT variable
    cdef vector[unsigned char] encoded   # by SAT literal: it implies its edge
    cdef Ints outer             # SAT literals of outer edges that the clauses would like to be true
    cdef Ints fixed             # SAT literals that every response assumes
    cdef Ints inputs            # SAT variables of the inputs of this depth
    cdef NodeTable readers        # by node, among the nodes being added: 1, or 2 for more
    cdef Ints todo, stack, clause, operands

    cdef Lit literal(self, Edge edge) except -1 nogil
    cdef int require(self, Edge edge) except -1 nogil
    cdef int require_any(self, Ints* edges) except -1 nogil
    cdef int blame_all(self) except -1 nogil


cdef inline bint input_value(Encoder encoder, Edge edge) noexcept nogil:
    """In the last model; false for an input that no clause read then."""
    cdef int variable = table_get(&encoder.variable_of, node_of(edge))
    return variable != NONE and <size_t>(positive(variable)) < encoder.sat.model.size() and in_model(
        encoder.sat, positive(variable))


cdef inline Edge edge_behind(Encoder encoder, Lit literal) noexcept nogil:
    return negated_if(edge_to(encoder.node_of[variable_of(literal)]), is_negative(literal))
