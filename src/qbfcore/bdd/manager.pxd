cimport cython
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from qbfcore.aig.aig cimport Aig, Edge
from qbfcore.bdd.unique_table cimport Bdd, Nodes
from qbfcore.util.literal cimport Ints

cdef enum:
    MOST_VARIABLES = 3000   # operations recurse once for each variable; this keeps them within a small stack
    MOST_NODES = 536870912   # keeps an edge within 32 bits

cdef struct Memo:
    Bdd first
    Bdd second
    int third      # a diagram, or a negative tag for the operation
    Bdd result


@cython.final
cdef class Manager:
    cdef Nodes nodes
    cdef vector[Memo] memos
    cdef vector[unsigned char] quantified
    cdef int tag, last_rank      # of the present set of quantified variables
    cdef int64_t ceiling, next_sift, most_nodes
    cdef int least_sifted, least_room
    cdef bint overflowed
    cdef bint gave_up            # past `most_nodes`; all results are meaningless from then on
    cdef int64_t reorderings
    cdef Ints groups             # by variable, or empty: neighbours with one number are also sifted together
    cdef Ints visited, stack
    cdef int visits

    cdef Bdd choose(self, Bdd condition, Bdd then, Bdd otherwise) except -1 nogil
    cdef Bdd project(self, Bdd first, Bdd second, Ints* variables) except -1 nogil
    cdef Bdd restrict(self, Bdd bdd, Bdd care) except -1 nogil
    cdef int describe(self, Bdd bdd, Ints* support) except -1 nogil
    cdef Edge to_circuit(self, Bdd bdd, Aig aig, Ints* edge_of_variable) except -1 nogil


cdef inline int hold(Manager manager, Bdd bdd) except -1 nogil:
    """Keep a diagram through collections. Returns its slot in `nodes.held`."""
    manager.nodes.held.push_back(bdd)
    return manager.nodes.held.size() - 1
