# cython: boundscheck=True
"""Terms without quantifiers, in groups that share none of some variables."""

cimport cython

from qbfcore.terms.fold cimport Fold
from qbfcore.terms.term cimport Term
from qbfcore.util.budget cimport Budget
from qbfcore.util.literal cimport NONE, Ints
from qbfcore.util.union_find cimport leader_of


def groups_of(list terms not None, names, Budget budget not None) -> list[int]:
    """A number for each, which is -1 for one that reads none of the names. The terms are expressions or words."""
    cdef Linker linker = Linker()
    linker.budget, linker.numbers = budget, {name: at for at, name in enumerate(dict.fromkeys(names))}
    linker.root = Term("and", tuple(terms))
    for at in range(len(linker.numbers)):
        linker.leaders.push_back(at)
    return [NONE if each == NONE else leader_of(&linker.leaders, each) for each in linker.run(linker.root)]


@cython.final
cdef class Linker(Fold):
    cdef Term root
    cdef dict numbers
    cdef Ints leaders

    cdef value(self, Term term, list operands):
        cdef int other, own = NONE
        if term is self.root:
            return operands
        if term._kind == "variable" or term._kind == "word":
            return self.numbers.get(term._detail if term._kind == "variable" else term._detail[1], NONE)
        for other in operands:
            if other != NONE:
                own = leader_of(&self.leaders, other) if own == NONE else own
                other = leader_of(&self.leaders, other)
                self.leaders[other] = own
        return own
