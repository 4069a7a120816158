cimport cython
from libcpp.vector cimport vector

from qbfcore.aig.aig cimport Aig, Edge
from qbfcore.sat.resolution cimport ResolutionProof
from qbfcore.util.budget cimport Budget
from qbfcore.util.literal cimport Ints

cdef struct Fork:
    int parent      # NONE for the root, which comes first
    int round       # the forks above it


@cython.final
cdef class BranchSelector:
    # The caller fills these in.
    cdef Aig aig
    cdef Budget budget
    cdef vector[Fork] forks
    cdef Ints fork_of_clause, fork_of_variable
    cdef Ints actual           # by variable of the refutation: its value in the play

    cdef Ints number           # by fork: its number among the siblings that the refutation needs, or NONE
    cdef Ints first_bit        # by round, and one more: where its bits begin in a label
    cdef vector[Ints] labels   # by clause: the numbers of the forks on a path; the rounds after its end are free
    cdef Ints wanted           # the label of a pivot's fork

    cdef int choose(self, ResolutionProof proof, size_t most_nodes, Ints* reached) except -1 nogil
