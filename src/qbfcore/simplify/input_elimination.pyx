"""Inputs that need no search: pure ones, and those that an equation defines.

Let the root be monotone in a conjunction that has the conjunct x ↔ f, and let every path from x go through it. If x's
player wants it true and x sees all of f, no other value of x is ever better than f. A unit is the case of a constant f.
"""

from qbfcore.aig.aig cimport Edge, input_variable
from qbfcore.simplify.case_definitions cimport find_cases
from qbfcore.simplify.input_finder cimport InputFinder
from qbfcore.util.literal cimport NONE, Ints, edge_to, negated
from qbfcore.util.vectors cimport fill

cdef enum:
    TICKS_PER_GATE = 60    # for walking conjunctions, which may overlap


cdef int replace_inputs(Draft draft, bint pure, bint equations, bint cases) except -1:
    """Returns how many have gone. Cases are looked for only once nothing simpler is left."""
    cdef InputFinder finder = InputFinder()
    cdef int found = 0
    finder.draft = draft
    with nogil:
        fill(&finder.functions, draft.formula.variables, NONE)
        finder.mark_signs()
        if pure:
            found += find_pure(finder)
        if equations or cases:
            finder.find_dominators()
        if equations:
            found += find_equations(finder)
        if cases and not found:
            found += find_cases(finder)
        return draft.replace(&finder.functions) if found else 0


cdef int find_pure(InputFinder finder) except -1 nogil:
    cdef int node, found = 0
    for node in finder.draft.inputs:
        if finder.is_monotone(node):
            finder.functions[input_variable(node)] = <int>finder.wants_true(node, node)
            found += 1
    return found


cdef int find_equations(InputFinder finder) except -1 nogil:
    cdef long end = finder.draft.budget.ticks + TICKS_PER_GATE * (100 + finder.draft.gates.size())
    cdef int at, top, found = 0
    cdef Ints conjuncts
    cdef Edge edge
    for at in range(finder.draft.gates.size() - 1, -1, -1):
        top = finder.draft.gates[at]
        if not finder.may_define(top) or finder.draft.budget.ticks > end:
            continue
        if finder.is_parity(edge_to(top)):
            found += solve(finder, edge_to(top), top, True) or solve(finder, negated(edge_to(top)), top, False)
        elif finder.is_conjunction(top):
            finder.list_conjuncts(top, &conjuncts)
            for edge in conjuncts:
                found += solve(finder, edge, top, True)
    return found


cdef int solve(InputFinder finder, Edge fact, int top, bint is_wanted_true) except -1 nogil:
    cdef Edge function
    cdef int input = finder.unknown_of(fact, top, is_wanted_true, &function)
    return input != NONE and finder.define(input, function)
