"""Vivification: shorten a learnt clause by assuming its literals false, one after another.

If some of those assumptions already propagate to a conflict, their literals alone are a valid clause.
"""

from libcpp.algorithm cimport sort
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from qbfcore.sat.clause_arena cimport FRESH, GARBAGE, VIVIFIED, Clause, arena_clause, literals_of
from qbfcore.sat.conflict_analysis cimport MIDDLE_GLUE
from qbfcore.sat.propagator cimport NO_REASON, assign
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport NONE, Ints, Lit, negated
from qbfcore.util.vectors cimport fill


cdef int vivify(Learner solver, int64_t ticks) except -1 nogil:
    """At level 0: try each good clause once, the newest first, for about `ticks`. Saved phases stay as they are."""
    cdef int64_t end = solver.budget.ticks + ticks
    cdef vector[unsigned char] phase
    cdef Ints frequency, candidates
    cdef int reference
    cdef Lit literal
    cdef Clause* clause
    phase.assign(solver.phase.begin(), solver.phase.end())
    fill(&frequency, 2 * solver.variables, 0)
    for reference in solver.learnts:
        clause = arena_clause(&solver.arena, reference)
        if clause.state == FRESH and clause.glue <= MIDDLE_GLUE:
            candidates.push_back(reference)
            for literal in literals_of(clause)[:clause.size]:
                frequency[literal] += 1
    while not candidates.empty() and solver.budget.ticks < end and not solver.inconsistent:
        spend(solver.budget, 20)
        vivify_clause(solver, candidates.back(), &frequency)
        candidates.pop_back()
    solver.phase.swap(phase)
    return 0


cdef int vivify_clause(Learner solver, int reference, Ints* frequency) except -1 nogil:
    cdef Clause* clause = arena_clause(&solver.arena, reference)
    cdef vector[pair[int, int]] order
    cdef Ints needed
    cdef Lit literal
    cdef size_t i
    cdef int glue = clause.glue
    clause.state = VIVIFIED
    for literal in literals_of(clause)[:clause.size]:
        if solver.trail.value[literal] > 0:
            return 0
        order.push_back(pair[int, int](-frequency[0][literal], literal))
    sort(order.begin(), order.end())
    for i in range(order.size()):
        literal = order[i].second
        if solver.trail.value[literal] > 0:
            needed.push_back(negated(literal))
            solver.blame(literal, &needed)
            break
        if solver.trail.value[literal] == 0:
            solver.open_level()
            assign(solver, negated(literal), NO_REASON)
            if not solver.propagate():
                solver.blame(NONE, &needed)
                break
    solver.backtrack(0)
    if needed.empty() or needed.size() == order.size():
        return 0
    clause.state = GARBAGE
    for i in range(needed.size()):
        needed[i] = negated(needed[i])
    if needed.size() == 1:
        return solver.add_clause(&needed)
    reference = solver.attach(needed.data(), needed.size(), min(glue, <int>needed.size() - 1))
    if reference >= 0:
        arena_clause(&solver.arena, reference).state = VIVIFIED
    return 0
