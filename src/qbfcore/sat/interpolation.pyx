"""Craig interpolation from a resolution refutation (McMillan 2003).

A clause of A has the disjunction of its shared literals as its partial interpolant, and one of B has true. A step joins
two by or if its pivot is A's alone, and else by and.
"""

from libcpp.vector cimport vector

from qbfcore.aig.aig cimport ONE, ZERO, disjoin, mapped, take_work
from qbfcore.formula.flat cimport clause_at, size_at
from qbfcore.sat.resolution cimport ResolutionProof, Step, chain_at, chain_size, refutation_of
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport NONE, Lit, variable_of
from qbfcore.util.vectors cimport fill


cdef Edge interpolant(Flat clauses, int first_of_b, Ints* shared, Aig aig, Budget budget, int conflicts) except -2:
    """An edge that A implies and that contradicts B, or NONE if so many conflicts do not refute the two together.

    The clauses from `first_of_b` on are B. `shared` has, by variable, the edge of each that both sides hold, else NONE.
    """
    cdef ResolutionProof proof = refutation_of(clauses, shared.size(), budget, conflicts)
    cdef vector[unsigned char] is_local
    cdef Ints partial
    cdef int index
    cdef Lit literal
    if proof is None:
        return NONE
    with nogil:
        fill(&partial, proof.empty + 1, ONE)
        is_local.resize(shared.size())
        for index in range(first_of_b):
            partial[index] = ZERO
            for literal in clause_at(clauses, index)[:size_at(clauses, index)]:
                is_local[variable_of(literal)] = shared[0][variable_of(literal)] == NONE
                if proof.is_needed[index] and not is_local[variable_of(literal)]:
                    partial[index] = disjoin(aig, partial[index], mapped(shared, literal))
        for index in range(proof.given, proof.empty + 1):
            if proof.is_needed[index]:
                partial[index] = joined(aig, chain_at(proof, index), chain_size(proof, index), &partial, &is_local)
                spend(budget, take_work(aig))
    return partial[proof.empty]


cdef Edge joined(Aig aig, Step* chain, int size, Ints* partial, vector[unsigned char]* is_local) except -1 nogil:
    cdef Edge edge = partial[0][chain[0].clause]
    cdef Step step
    for step in chain[1:size]:
        if is_local[0][variable_of(step.pivot)]:
            edge = disjoin(aig, edge, partial[0][step.clause])
        else:
            edge = aig.conjoin(edge, partial[0][step.clause])
    return edge
