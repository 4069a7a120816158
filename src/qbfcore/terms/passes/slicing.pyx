# cython: boundscheck=True, wraparound=True
"""A vector that is only read in slices is several, as where a tool has packed all of a state into one."""

from bisect import bisect_left
from itertools import pairwise

cimport cython

from qbfcore.terms.factory cimport Factory, width_of_term
from qbfcore.terms.passes.rewriter cimport TermRewriter, in_order, is_vector, name_of
from qbfcore.terms.term cimport Term
from qbfcore.util.budget cimport Budget, spend

LEAST_WIDTH = 4    # of the mean piece; narrower ones are no words any more


def split(Term root not None, Factory make not None, Budget budget not None) -> tuple[Term, dict]:
    """With the pieces of each vector that has gone, by its name, the lowest first. Their names have a bar in them."""
    cdef Slicer slicer = Slicer(make, budget)
    cdef dict cuts = {}
    cdef set whole = set()
    cdef Term term, operand
    for term in in_order(root):
        for operand in term._operands:
            if operand._kind == "word" and is_vector(operand) and (term._kind == "slice" or term._kind == "bit"):
                cuts.setdefault(name_of(operand), {0, width_of_term(operand)}).update(span_of(term))
            elif operand._kind == "word":
                whole.add(name_of(operand))
        spend(budget, 100)
    slicer.cuts = {
        name: sorted(own)
        for name, own in cuts.items()
        if name not in whole and 1 < len(own) - 1 <= max(own) // LEAST_WIDTH
    }
    slicer.pieces = {
        name: [make.variable(f"{name}| {low}", end - low) for low, end in pairwise(own)]
        for name, own in slicer.cuts.items()
    }
    return slicer.run(root) if slicer.pieces else root, slicer.pieces


cdef tuple span_of(Term reader):
    low = reader._detail if reader._kind == "bit" else reader._detail[1]
    return low, low + (1 if reader._kind == "bit" else width_of_term(reader))


@cython.final
cdef class Slicer(TermRewriter):
    cdef dict cuts, pieces    # by name

    cdef value(self, Term term, list operands):
        if not operands or operands[0]._kind != "word" or (name := name_of(operands[0])) not in self.pieces:
            return self.rebuilt(term, operands)
        first, end = [bisect_left(self.cuts[name], place) for place in span_of(term)]
        cdef tuple read = tuple(self.pieces[name][first:end][::-1])
        if term._kind == "bit":
            return self.make.boolean("bit", read, 0)
        return read[0] if len(read) == 1 else self.make.vector("concat", read, width_of_term(term))
