# cython: boundscheck=True, wraparound=True
"""Terms that a variable sets, which nothing else reads (Brummayer 2009; Jonáš and Strejček 2017).

If the variable's player sees the other operand, it can give the term any value of a certain range. So the variable may
as well stand for that value: a product is any multiple of the other factor's lowest bit, and so on.
"""

cimport cython

from qbfcore.terms.factory cimport Factory, is_signed_term, width_of_term
from qbfcore.terms.passes.rewriter cimport TermRewriter, in_order, is_variable, is_vector, name_of
from qbfcore.terms.sorts cimport power
from qbfcore.terms.term cimport Term
from qbfcore.util.budget cimport Budget, spend


def loosened(Term root not None, dict levels not None, Factory make not None, Budget budget not None) -> tuple:
    """For a term in which equal ones are one, with the level of each variable by name. Returns the new term; by the
    name of a variable, the term that it has set and what stands for that now; and how many were costly."""
    cdef Loosener loosener = Loosener(make, budget)
    cdef Term term
    loosener.readers, loosener.levels, loosener.loose, loosener.changes = {}, {}, {}, {}
    for term in in_order(root):
        for operand in term._operands:
            loosener.readers[id(operand)] = loosener.readers.get(id(operand), 0) + 1
        below = [loosener.levels[id(operand)] for operand in term._operands]
        loosener.levels[id(term)] = levels[name_of(term)] if is_variable(term) else max(below, default=0)
        spend(budget, 200)
    return loosener.run(root), loosener.changes, loosener.hard


@cython.final
cdef class Loosener(TermRewriter):
    cdef dict readers, levels    # by the address of a given term
    cdef dict loose              # likewise: the variable that can give it any value, and now stands for it
    cdef dict changes
    cdef int hard

    cdef value(self, Term term, list operands):
        cdef Term variable, result
        cdef int at
        if term._kind == "word" and is_vector(term):
            self.loose[id(term)] = term
        for at in range(len(operands) if len(operands) <= 2 else 0):
            variable = self.loose.get(id(term._operands[at]))
            if variable is None or self.readers[id(term._operands[at])] > 1:
                continue
            if self.levels[id(variable)] < self.levels[id(term)]:
                continue
            if is_bijective(term._kind, operands[-1 - at]):
                self.loose[id(term)], result = variable, self.like(variable, term)
            else:
                result = self.within_range(term, self.make.unsigned(variable), operands[-1 - at], at)
            if result is not None:
                self.hard += term._kind in ("*", "//", "%", "<<", ">>")
                self.changes[name_of(variable)] = term, result
                return result
        return self.rebuilt(term, operands)

    cdef Term within_range(self, Term term, Term free, Term other, int place):
        """Each value that the term can have, for some value of the free one, and no other. Or None."""
        cdef Factory make = self.make
        cdef str kind = term._kind
        cdef int width = width_of_term(free)
        cdef Term ones = make.constant(power(width) - 1, width), zero = make.constant(0, width), most
        if kind == "==" or kind == "!=":
            return make.boolean("bit", (free,), 0)
        if kind == "*":
            other = make.unsigned(other)
            most = make.vector("|", (other, make.vector("neg", (other,), width)), width)
            return self.like(make.vector("&", (free, most), width), term)
        if place or kind not in ("<<", ">>", "//", "%") or (is_signed_term(term) and kind != "<<"):
            return None
        most = make.vector(kind, (ones, other), width)
        if kind == "<<" or kind == ">>":
            return self.like(make.vector("&", (free, most), width), term)
        test = make.boolean("<", (free, other)) if kind == "%" else make.boolean(">", (free, most))
        test = make.boolean("or", (make.boolean("==", (other, zero)), test))
        return make.vector("select", (test, free, zero) if kind == "%" else (test, most, free), width)


cdef bint is_bijective(str kind, Term other) except -1:
    if kind == "*":
        return other._kind == "constant" and other._detail[1] % 2 == 1
    return kind in ("+", "-", "^", "~", "neg", "as_signed", "as_unsigned")
