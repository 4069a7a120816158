"""Who may read what, in one word: the winner's variables fall into at most 64 groups, by level or by dependency set."""

cimport cython

from qbfcore.formula.flat cimport is_universal
from qbfcore.util.budget cimport Budget, spend

cdef enum:
    GROUPS = 64


@cython.final
cdef class Visibility:
    def __init__(self, Flat formula not None, bint value, Budget budget not None):
        cdef int variable, kinds = formula.scopes.size() if formula.dependent else formula.blocks + 1
        self.group.resize(formula.variables)
        self.seen_by.resize(formula.variables)
        for variable in range(formula.variables):
            if is_universal(formula, variable) != value:
                self.group[variable] = bit_of(
                    formula.scope[variable] if formula.dependent else formula.level[variable], kinds)
            elif not formula.dependent:
                self.seen_by[variable] = -(bit_of(formula.level[variable], kinds) << 1)
        if formula.dependent:
            with nogil:
                by_sets(self, formula, budget)


cdef inline uint64_t bit_of(long kind, int kinds) noexcept nogil:
    return <uint64_t>1 << (kind if kinds <= GROUPS else kind * GROUPS // kinds)


cdef int by_sets(Visibility visibility, Flat formula, Budget budget) except -1 nogil:
    cdef vector[uint64_t] own
    cdef int scope, variable, kinds = formula.scopes.size()
    for variable in range(formula.variables):
        visibility.seen_by[variable] = ~<uint64_t>0 if is_universal(formula, variable) else 0
    for scope in range(kinds):
        own.clear()
        own.resize(formula.variables, ~bit_of(scope, kinds))
        for variable in formula.scopes[scope]:
            own[variable] = ~<uint64_t>0
        for variable in range(formula.variables):
            visibility.seen_by[variable] &= own[variable]
        spend(budget, formula.variables // 2)
    return 0
