"""The prefix of some of a formula's variables. Each is named by its index in that formula."""

from libc.stdint cimport uint64_t
from libcpp.algorithm cimport sort
from libcpp.vector cimport vector

from qbfcore.formula.dependency_sets cimport DependencySets
from qbfcore.formula.flat cimport is_universal
from qbfcore.util.literal cimport NONE
from qbfcore.util.random cimport pair_key
from qbfcore.util.vectors cimport fill


cdef Flat narrow_prefix(Flat formula, Ints* variables, Ints* levels, Budget budget):
    """The variables must be sorted. `levels`, unless NULL, put them in another order.

    Smaller dependency sets come first. If nobody reads a universal any more, it is no DQBF.
    """
    cdef Flat prefix = Flat()
    cdef DependencySets scopes = DependencySets(prefix, budget)
    cdef vector[uint64_t] order
    cdef Ints dense, scope_of, scope
    cdef int variable, rank, count = 0
    cdef size_t at
    fill(&dense, formula.variables, NONE)
    for variable in variables[0]:
        if is_universal(formula, variable):
            dense[variable], count = count, count + 1
    for at in range(formula.scopes.size()):
        scope.clear()
        for variable in formula.scopes[at]:
            if dense[variable] != NONE:
                scope.push_back(dense[variable])
        scope_of.push_back(scopes.number(&scope))
    for variable in variables[0]:
        rank = formula.dependent and is_universal(formula, variable)
        if formula.dependent and not rank and scope_of[formula.scope[variable]]:
            rank, prefix.dependent = 1 + scopes.sets[scope_of[formula.scope[variable]]].size(), True
        order.push_back(pair_key(rank if levels == NULL else levels[0][variable], variable))
    sort(order.begin(), order.end())
    for at in range(order.size()):
        variable = <int>order[at]
        prefix.add_variable(variable, is_universal(formula, variable))
        if prefix.dependent:
            prefix.scope.push_back(scope_of[formula.scope[variable]])
    if prefix.dependent:
        prefix.scopes.swap(scopes.sets)
        count = prefix.block_sizes()[0]
        for at in range(prefix.scopes.size()):
            for rank in range(prefix.scopes[at].size()):
                prefix.scopes[at][rank] += count
    return prefix
