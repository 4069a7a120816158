cimport cython
from libcpp.vector cimport vector

from qbfcore.util.budget cimport Budget
from qbfcore.util.literal cimport Ints, is_negative, negated_if, node_of

ctypedef int Bdd    # 2 * node + negated; 0 is false and 1 is true

cdef struct Branch:
    int variable
    Bdd low         # never negated
    Bdd high
    int next        # in its bucket or in the list of free nodes; 0 ends both

cdef struct Shelf:  # the nodes of one variable
    Ints buckets
    int count


@cython.final
cdef class Nodes:
    cdef Budget budget
    cdef vector[Branch] branches
    cdef vector[Shelf] shelves
    cdef Ints rank, order     # the place of each variable, the constant's last; and the variable at each place
    cdef Ints held            # the diagrams that survive a collection
    cdef Ints readers         # by node, while reordering; else empty
    cdef int free, count

    cdef Bdd make(self, int variable, Bdd low, Bdd high) except -1 nogil
    cdef int collect(self) except -1 nogil
    cdef int begin_moves(self) except -1 nogil
    cdef int move(self, int variable, int place) except -1 nogil


cdef inline int top_variable(Nodes nodes, Bdd bdd) noexcept nogil:
    return nodes.branches[node_of(bdd)].variable


cdef inline Bdd cofactor(Nodes nodes, Bdd bdd, int variable, bint value) noexcept nogil:
    """The variable must not come after the diagram's first."""
    cdef Branch* branch = &nodes.branches[node_of(bdd)]
    if branch.variable != variable:
        return bdd
    return negated_if(branch.high if value else branch.low, is_negative(bdd))
