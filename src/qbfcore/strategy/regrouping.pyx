"""Sharing and factoring in turn. They are the cheapest steps, and do the most for what comes from a game's graph."""

from libc.stdint cimport INT64_MAX

from qbfcore.circuit.qaig cimport Qaig
from qbfcore.formula.strategy cimport Strategy
from qbfcore.strategy.common_subexpressions cimport share
from qbfcore.strategy.factoring cimport factor
from qbfcore.util.budget cimport Budget

cdef enum:
    TURN_TICKS = 100    # for each gate


cdef int regroup(Draft draft, int64_t end) except -1:
    """For as long as it pays, and the budget stays below so many ticks."""
    cdef size_t before = 2 * draft.gates.size()
    while has_paid(before, draft.gates.size()) and TURN_TICKS * <int64_t>draft.gates.size() < end - draft.budget.ticks:
        before = draft.gates.size()
        share(draft)
        factor(draft)
    return 0


def regrouped(Strategy strategy not None, Budget budget not None) -> Strategy:
    """With the same functions, so a partial one will do."""
    cdef Draft draft = Draft(Qaig(strategy.formula), budget, False)
    draft.aig = strategy.aig.copy()
    draft.outputs.assign(strategy.function.begin(), strategy.function.end())
    draft.adopt(0)
    regroup(draft, INT64_MAX)
    cdef Strategy smaller = Strategy(strategy.formula, draft.aig)
    smaller.function.assign(draft.outputs.begin(), draft.outputs.end())
    return smaller
