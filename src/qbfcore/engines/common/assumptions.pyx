"""What the engines that go on from one call to the next share: assumptions on the first move, cores, and pauses.

Nothing learnt depends on the assumptions, which only restrict that move. A pause comes between two SAT calls, where an
engine can begin again with any question.
"""

from qbfcore.aig.aig cimport Edge
from qbfcore.circuit.tseitin cimport edge_behind
from qbfcore.util.literal cimport ERROR, FALSE, UNKNOWN, Ints, Lit, holds

cdef enum:
    FIRST_CONFLICTS = 500    # of one SAT call. Longer ones search better, and pause later
    MOST_CONFLICTS = 16000
    TRIAL_CONFLICTS = 30     # to see whether a core can do without one assumption


cdef int assume(Encoder encoder, edges) except -1:
    cdef Edge edge
    encoder.fixed.clear()
    encoder.sat.core.clear()
    for edge in edges:
        encoder.fixed.push_back(encoder.literal(edge))
    return 0


cdef list blamed(Encoder encoder):
    cdef Lit literal
    return [edge_behind(encoder, literal) for literal in encoder.sat.core]


cdef list smaller_core(Encoder encoder, given, core):
    """By what the first player has learnt so far. The `given` edges stay assumed, and the last of the core go first."""
    cdef Ints needed, undecided
    cdef Lit literal, trial
    cdef Edge edge
    cdef size_t kept
    assume(encoder, given)
    for edge in core:
        undecided.push_back(encoder.literal(edge))
    with nogil:
        while not undecided.empty():
            trial = undecided.back()
            undecided.pop_back()
            encoder.sat.assumptions.assign(encoder.fixed.begin(), encoder.fixed.end())
            encoder.sat.assumptions.insert(encoder.sat.assumptions.end(), undecided.begin(), undecided.end())
            encoder.sat.assumptions.insert(encoder.sat.assumptions.end(), needed.begin(), needed.end())
            if encoder.sat.solve(TRIAL_CONFLICTS) != FALSE:
                needed.push_back(trial)
                continue
            kept = 0
            for literal in undecided:
                undecided[kept] = literal
                kept += holds(&encoder.sat.core, literal)
            undecided.resize(kept)
    return [edge_behind(encoder, literal) for literal in needed]


cdef Verdict respond_until(Encoder encoder, CircuitEngine game, int64_t end) except ERROR nogil:
    """As `solve_level`, but UNKNOWN soon after the budget has so many ticks."""
    cdef long conflicts = FIRST_CONFLICTS
    cdef Verdict verdict = UNKNOWN
    while verdict == UNKNOWN and game.budget.ticks < end:
        verdict = game.solve_level(encoder, conflicts)
        conflicts = min(2 * conflicts, <long>MOST_CONFLICTS)
    return verdict
