"""Hints for a strategy that is one decision list, in which each condition shows that its rule's reply wins."""

from qbfcore.base.aig cimport input_edge
from qbfcore.base.decisions cimport Rule
from qbfcore.base.hints cimport CASE, MOVE, add_hint
from qbfcore.base.literal cimport Ints
from qbfcore.circuit.circuit cimport goal_of
from qbfcore.circuit.engine cimport CircuitEngine


cdef int hint_at_list(CircuitEngine engine, int level) except -1 nogil:
    """For the player at this level."""
    cdef Ints* hints = &engine.strategy.function
    cdef Rule rule
    cdef int variable
    add_hint(hints, MOVE, goal_of(engine.circuit, level))
    for variable in range(engine.formula.variables):
        if engine.formula.level[variable] == level:
            add_hint(hints, MOVE, input_edge(variable))
    for rule in engine.strategy.rules:
        if rule.condition != hints.back():
            add_hint(hints, CASE, rule.condition)
    return 0
