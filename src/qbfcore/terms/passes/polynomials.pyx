# cython: boundscheck=True, wraparound=True
"""One term for all that are equal by their structure, or as polynomials modulo 2 to the width.

So a * (b + c) and c * a + a * b become the same, whose multipliers no SAT solver could compare. Nothing is multiplied
out in the formula: the first spelling stands for all.
"""

cimport cython

from qbfcore.terms.factory cimport Factory, width_of_term
from qbfcore.terms.passes.rewriter cimport TermRewriter, is_vector
from qbfcore.terms.sorts cimport power
from qbfcore.terms.term cimport Term
from qbfcore.util.budget cimport Budget, spend

cdef enum:
    MOST_MONOMIALS = 100
    MOST_DEGREE = 10

cdef frozenset COMMUTATIVE = frozenset(("and", "or", "xor", "==", "!=", "+", "*", "&", "|", "^"))


def merged(Term root not None, Factory make not None, Budget budget not None) -> tuple[Term, int]:
    """With the number of products, or of equations on them, that only their polynomials have settled."""
    cdef Merger merger = Merger(make, budget)
    merger.numbers, merger.terms, merger.polynomials, merger.by_polynomial = {}, {}, {}, {}
    merger.atoms = []
    return merger.run(root), merger.merges


@cython.final
cdef class Merger(TermRewriter):
    """A polynomial has a coefficient for each sorted tuple of the numbers of atoms."""

    cdef dict numbers, polynomials    # by the address of a term that stays
    cdef dict terms, by_polynomial    # by their keys
    cdef list atoms                   # by number
    cdef int merges

    cdef value(self, Term term, list operands):
        numbers = [self.numbers[id(each)] for each in operands]
        key = term._kind, term._detail, tuple(sorted(numbers) if term._kind in COMMUTATIVE else numbers)
        if key not in self.terms:
            found = self.terms[key] = self.simplest(self.rebuilt(term, operands))
            if self.numbers.setdefault(id(found), len(self.atoms)) == len(self.atoms):
                self.atoms.append(found)
        spend(self.budget, 400)
        return self.terms[key]

    cdef Term simplest(self, Term term):
        cdef dict polynomial
        if (term._kind == "==" or term._kind == "!=") and is_vector(term._operands[0]):
            left, right = [self.of(each) for each in term._operands]
            polynomial = total(left, right, -1, width_of_term(term._operands[0]))
            if polynomial.keys() <= {()}:
                self.merges += degree(left) > 1
                return self.make.true if bool(polynomial) == (term._kind == "!=") else self.make.false
        polynomial = self.of_operation(term) if is_vector(term) else None
        if polynomial is None or len(polynomial) > MOST_MONOMIALS or degree(polynomial) > MOST_DEGREE:
            return term
        cdef Term first = self.by_polynomial.setdefault((term._detail[0], frozenset(polynomial.items())), term)
        if first is term and polynomial.keys() <= {()} and term._kind != "constant":
            first = self.like(self.make.constant(polynomial.get((), 0), width_of_term(term)), term)
            self.by_polynomial[term._detail[0], frozenset(polynomial.items())] = first
        self.merges += first is not term and degree(polynomial) > 1
        self.polynomials[id(first)] = polynomial
        return first

    cdef dict of(self, Term word):
        return self.polynomials[id(word)] if id(word) in self.polynomials else {(self.numbers[id(word)],): 1}

    cdef dict of_operation(self, Term word):
        """None for an atom."""
        cdef str kind = word._kind
        cdef int width = width_of_term(word)
        if kind == "constant":
            return total({}, {(): word._detail[1]}, 1, width)
        if kind == "<<" and word._operands[1]._kind == "constant":
            places = word._operands[1]._detail[1] % power(width if is_vector(word._operands[1]) else width + 64)
            return total({}, self.of(word._operands[0]), power(min(places, width)), width)
        if kind not in ("+", "-", "*", "neg", "~", "as_signed", "as_unsigned"):
            return None
        cdef dict first = self.of(word._operands[0]), last = self.of(word._operands[-1])
        spend(self.budget, 50 * len(first) * (len(last) if kind == "*" else 1))
        if kind == "*":
            return product(first, last, width) if len(first) * len(last) <= 4 * MOST_MONOMIALS else None
        if kind == "+" or kind == "-":
            return total(first, last, 1 if kind == "+" else -1, width)
        return total({(): power(width) - 1} if kind == "~" else {}, first, -1 if kind in ("neg", "~") else 1, width)


cdef int degree(dict polynomial) except -1:
    return max(map(len, polynomial), default=0)


cdef dict total(dict first, dict second, factor, int width):
    cdef dict result = first.copy()
    mask = power(width) - 1
    for monomial, coefficient in second.items():
        if coefficient := result.pop(monomial, 0) + factor * coefficient & mask:
            result[monomial] = coefficient
    return result


cdef dict product(dict first, dict second, int width):
    cdef dict result = {}
    for own, factor in first.items():
        result = total(result, {tuple(sorted(own + other)): each for other, each in second.items()}, factor, width)
    return result
