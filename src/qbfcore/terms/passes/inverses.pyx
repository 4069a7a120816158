# cython: boundscheck=True, wraparound=True
"""Terms that are worth trying for a variable: those that make a comparison tight, by the inverses of the operators on
the way down to it (Niemetz, Preiner, Reynolds, Barrett and Tinelli 2018), and those that the formula already has."""

from qbfcore.terms.factory cimport Factory, width_of_term
from qbfcore.terms.passes.rewriter cimport in_order, is_variable, is_vector, name_of
from qbfcore.terms.sorts cimport power
from qbfcore.terms.term cimport Term
from qbfcore.util.budget cimport Budget, spend

cdef enum:
    MOST_STEPS = 60       # below one comparison
    MOST_SOLVED = 12      # for one variable, ...
    MOST_PRESENT = 60     # ... and for one width

# By a relation, what is added to the right side to make it just true, and just false.
STEPS = {"==": (0,), "!=": (0,), "<": (-1, 0), "<=": (0, 1), ">": (1, 0), ">=": (0, -1)}


def candidates_for(Term root not None, list names not None, Factory make not None, Budget budget not None) -> tuple:
    """For a term in which equal ones are one. By each of the names, its solutions, each with a bit for each name that
    it reads. And by width, the terms that read none of them, the variables first."""
    cdef dict reads = {}, bits = {name: power(at) for at, name in enumerate(names)}, present = {}
    cdef dict solved = {name: [] for name in names}
    cdef list order = in_order(root), comparisons = []
    cdef Term term
    for term in order:
        mask = bits.get(name_of(term), 0) if is_variable(term) else 0
        for operand in term._operands:
            mask |= reads[id(operand)]
        reads[id(term)] = mask
        if mask and term._kind in STEPS and is_vector(term._operands[0]):
            comparisons.append(term)
        elif not mask and is_vector(term) and not term._kind.startswith("as_"):
            present.setdefault(width_of_term(term), []).append(make.unsigned(term))
        spend(budget, 200)
    for term in sorted(comparisons, key=lambda each: each._kind not in ("==", "!=")):
        for side in range(2):
            solve(term, side, reads, solved, make)
        spend(budget, 2000)
    for terms in present.values():
        terms.sort(key=lambda each: (not is_variable(each), each._kind == "constant"))
        del terms[MOST_PRESENT:]
    return solved, present


cdef int solve(Term comparison, int side, dict reads, dict solved, Factory make) except -1:
    cdef Term own = comparison._operands[side], other = comparison._operands[1 - side], target
    cdef int width = width_of_term(own), steps = 0
    cdef list pending = []
    for step in STEPS[comparison._kind][::-1]:
        target = make.unsigned(other)
        if step:
            target = make.vector("+", (target, make.constant((-step if side else step) % power(width), width)), width)
        pending.append((own, target, reads[id(other)]))
    while pending and steps < MOST_STEPS:
        own, target, mask = pending.pop()
        steps += 1
        if own._kind == "word" and reads[id(own)] & ~mask and len(solved[name_of(own)]) < MOST_SOLVED:
            solved[name_of(own)].append((target, mask))
        for at, operand in enumerate(own._operands):
            inverse = undone(own, at, target, make) if reads[id(operand)] & ~mask and is_vector(operand) else None
            if inverse is not None:
                pending.append((operand, inverse, mask | (reads[id(own._operands[1 - at])] if is_binary(own) else 0)))
    return 0


cdef inline bint is_binary(Term term) noexcept:
    return term._kind in ("+", "-", "^", "*", "<<", ">>", "//")


cdef Term undone(Term term, int place, Term target, Factory make):
    """A value for this operand that gives the term the target, at least if any does. Or None."""
    cdef str kind = term._kind
    cdef int width = width_of_term(term), own_width = width_of_term(term._operands[place]), low
    cdef Term other = term._operands[1 - place] if is_binary(term) else None
    if kind in ("as_signed", "as_unsigned", "select", "&", "|") or (kind == "%" and not place):
        return target
    if kind == "~" or kind == "neg":
        return make.vector(kind, (target,), width)
    if kind == "extend" or kind == "concat":
        low = sum([width_of_term(each) for each in term._operands[place + 1:]])
        return make.slice(target, low, own_width)
    if kind == "slice":
        low = term._detail[1]
        return make.vector("<<", (make.extended(target, own_width, False), make.constant(low, own_width)), own_width)
    if kind == "*" and other._kind == "constant" and (factor := other._detail[1] % power(width)):
        zeros = (factor & -factor).bit_length() - 1
        target = make.vector(">>", (target, make.constant(zeros, width)), width) if zeros else target
        return make.vector("*", (target, make.constant(pow(factor >> zeros, -1, power(width)), width)), width)
    if other is None or (place and kind in ("<<", ">>", "//")):
        return None
    other = make.unsigned(other) if is_vector(other) else other
    if kind == "-" and place:
        return make.vector("-", (other, target), width)
    inverse = {"+": "-", "-": "+", "^": "^", "<<": ">>", ">>": "<<", "//": "*"}.get(kind)
    return None if inverse is None else make.vector(inverse, (target, other), width)
