# cython: boundscheck=True, wraparound=True
"""What the passes share. Each takes a term without quantifiers, and leaves what is no bit-vector as it is."""

from qbfcore.terms.factory cimport is_signed_term
from qbfcore.terms.term cimport new_term
from qbfcore.util.budget cimport Budget


cdef class TermRewriter(Fold):
    def __init__(self, Factory make not None, Budget budget not None):
        self.make, self.budget = make, budget

    cdef Term rebuilt(self, Term term, list operands):
        if all([new is old for new, old in zip(operands, term._operands, strict=True)]):
            return term
        return new_term(type(term), term._kind, tuple(operands), term._detail, True)

    cdef Term like(self, Term word, Term model):
        """Its bits, with the model's sign."""
        return self.make.signed(word) if is_signed_term(model) else self.make.unsigned(word)


cdef bint is_vector(Term term) except -1:
    """A rule's detail is a pair too, but of texts."""
    return isinstance(term._detail, tuple) and term._detail[0][0] == "bitvec"


cdef name_of(Term variable):
    return variable._detail if variable._kind == "variable" else variable._detail[1]


cdef list in_order(Term root):
    """Each term once, after those that it reads."""
    cdef list order = [], pending = [root]
    cdef set seen = set()
    while pending:
        item = pending.pop()
        if isinstance(item, tuple):
            order.append(item[0])
        elif id(item) not in seen:
            seen.add(id(item))
            pending.append((item,))
            pending += (<Term>item)._operands
    return order
