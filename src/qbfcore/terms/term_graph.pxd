cimport cython
from libcpp.vector cimport vector

from qbfcore.terms.term cimport Term
from qbfcore.util.budget cimport Budget
from qbfcore.util.literal cimport NONE, Ints, node_of

cdef struct Definition:    # of a word, by nodes
    int equation           # NONE if it has none
    int value              # the other side


@cython.final
cdef class TermGraph:
    cdef Budget budget
    cdef object top            # the chain at the root
    cdef int root              # the edge of its matrix
    cdef list terms            # by node
    cdef Ints first, edges     # a node's operands are `edges[first[node]:first[node + 1]]`
    cdef dict chains           # by the node of a quantifier, whose one operand is the chain's matrix
    cdef dict numbers          # of the words, by name
    cdef Ints word             # by node: the number of the word that it is, or NONE
    cdef vector[Definition] definitions    # by word
    cdef Ints rank, binders, uses          # by word; the rank is greater for one that is bound further inside
    cdef Ints order, readers   # the nodes to lower, each after those that it reads; by node

    cdef int number_of(self, Term word) except -1
    cdef int sort(self) except -1


cdef inline Term term_at(TermGraph graph, int node):
    return <Term>graph.terms[node]


cdef inline int operand_count(TermGraph graph, int node) noexcept:
    return graph.first[node + 1] - graph.first[node]


cdef inline int operand_edge(TermGraph graph, int node, int at) noexcept:
    return graph.edges[graph.first[node] + at]


cdef inline int operand(TermGraph graph, int node, int at) noexcept:
    return node_of(operand_edge(graph, node, at))


cdef inline int value_of(TermGraph graph, int node) noexcept:
    """The node that defines this one, if it is a word with a definition. Else NONE."""
    if graph.word[node] == NONE or graph.definitions[graph.word[node]].equation == NONE:
        return NONE
    return graph.definitions[graph.word[node]].value
