# A finished strategy may have hints for the checker: further edges, after the functions of the variables. They come in
# pairs of a role and an edge. A role is a constant, so whatever carries the functions to another graph keeps it too.
# After the lemma ONE, the moves are an order for decision diagrams.

from qbfcore.aig.aig cimport Edge
from qbfcore.formula.strategy cimport Strategy
from qbfcore.util.literal cimport Ints

cdef enum Role:
    MOVE = 0    # the first is the lemma, under which the play is won; it holds whatever values the others have
    CASE = 1    # a condition of a decision list


cdef inline int add_hint(Ints* hints, Role role, Edge edge) except -1 nogil:
    hints.push_back(role)
    hints.push_back(edge)
    return 0


cdef inline Edge* hint_edges(Strategy strategy) noexcept nogil:
    return strategy.function.data() + strategy.formula.variables


cdef inline int hint_size(Strategy strategy) noexcept nogil:
    return <int>strategy.function.size() - strategy.formula.variables
