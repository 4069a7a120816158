cimport cython
from libcpp.vector cimport vector

from qbfcore.formula.flat cimport Flat
from qbfcore.util.budget cimport Budget
from qbfcore.util.literal cimport Ints, Lit

cdef struct Step:
    Lit pivot       # as this clause has it; NONE for the first of a chain
    int clause


@cython.final
cdef class ResolutionProof:
    # The given clauses keep their numbers. Each derived one has the next, and a chain of steps on earlier ones.
    cdef int given
    cdef vector[Step] steps
    cdef vector[size_t] chain_start
    cdef int empty                          # the empty clause
    cdef vector[unsigned char] is_needed    # by clause, for that one


cdef ResolutionProof refutation_of(Flat clauses, int variables, Budget budget, long conflicts)


cdef inline Step* chain_at(ResolutionProof proof, int clause) noexcept nogil:
    return proof.steps.data() + proof.chain_start[clause - proof.given]


cdef inline int chain_size(ResolutionProof proof, int clause) noexcept nogil:
    return proof.chain_start[clause - proof.given + 1] - proof.chain_start[clause - proof.given]
