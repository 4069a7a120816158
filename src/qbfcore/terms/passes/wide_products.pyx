# cython: boundscheck=True, wraparound=True
"""Products, quotients and remainders of wide variables as uninterpreted functions."""

cimport cython

from qbfcore.terms.factory cimport Factory, is_signed_term, width_of_term
from qbfcore.terms.passes.rewriter cimport TermRewriter, is_vector
from qbfcore.terms.term cimport Term
from qbfcore.util.budget cimport Budget

LEAST_WIDTH = 12


def abstracted(Term root not None, Factory make not None, Budget budget not None) -> tuple[Term, list]:
    """With a variable for each, whose name begins with a bar; and those, each with its new operation."""
    cdef Abstractor abstractor = Abstractor(make, budget)
    abstractor.found = []
    return abstractor.run(root), abstractor.found


@cython.final
cdef class Abstractor(TermRewriter):
    cdef list found

    cdef value(self, Term term, list operands):
        term = self.rebuilt(term, operands)
        if term._kind not in ("*", "//", "%", "mod") or not is_vector(term) or width_of_term(term) < LEAST_WIDTH:
            return term
        if any([is_constant(each) for each in operands[term._kind != "*":]]):
            return term
        name = f"| {len(self.found)}"
        self.found.append((self.make.vector("word", (), width_of_term(term), is_signed_term(term), name), term))
        return self.found[-1][0]


cdef bint is_constant(Term word) except -1:
    return (word._operands[0] if word._kind.startswith("as_") else word)._kind == "constant"
