"""Chains of quantifiers, which have at most negations between them, and of conjunctions."""

from collections import namedtuple

from qbfcore.terms.term cimport Term

QUANTIFIERS = ("exists", "forall")

# The steps run from the outside in. Each is a quantifier and whether it is negated, seen from the outside.
Chain = namedtuple("Chain", "steps matrix is_matrix_negated")


def peeled(Term term not None) -> tuple[Term, bool]:
    """Without its negations, and whether they are odd."""
    cdef bint is_negated = False
    while term._kind == "not":
        term, is_negated = term._operands[0], not is_negated
    return term, is_negated


def conjuncts_of(Term root not None) -> list[Term]:
    """Through conjunctions, and through disjunctions that are negated. The terms have the operator ~."""
    cdef list found = [], pending = [(root, False)]
    cdef set seen = set()
    cdef Term term
    while pending:
        term, is_negated = pending.pop()
        term, is_odd = peeled(term)
        is_negated ^= is_odd
        if (id(term), is_negated) in seen:
            continue
        seen.add((id(term), is_negated))
        if term._kind == ("or" if is_negated else "and") or (term._kind in ("and", "or") and len(term._operands) == 1):
            pending += [(operand, is_negated) for operand in reversed(term._operands)]
        else:
            found.append(~term if is_negated else term)
    return found


def is_existential(step) -> bool:
    return (step[0]._kind == "exists") != step[1]


def words_bound(Term quantifier not None) -> list[Term]:
    return [name for name in quantifier._detail[0] if isinstance(name, Term)]


def chain_from(Term top not None) -> Chain:
    """It ends before a word is bound again."""
    steps, bound = [], set()
    term, is_negated = peeled(top)
    while term._kind in QUANTIFIERS and bound.isdisjoint(names := [word._detail[1] for word in words_bound(term)]):
        steps.append((term, is_negated))
        bound.update(names)
        term, is_odd = peeled(term._operands[0])
        is_negated ^= is_odd
    return Chain(steps, term, is_negated)
