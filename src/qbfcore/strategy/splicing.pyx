"""One strategy from several, each of which wins against some of the opponent's first moves."""

from qbfcore.aig.aig cimport ZERO, Edge, input_edge, input_node, take_work
from qbfcore.circuit.qaig cimport Qaig
from qbfcore.formula.flat cimport Flat, is_universal
from qbfcore.formula.hints cimport CASE, MOVE, add_hint, hint_edges, hint_size
from qbfcore.formula.strategy cimport Strategy
from qbfcore.util.budget cimport Budget, spend
from qbfcore.util.literal cimport NONE, Ints, negated, negated_if
from qbfcore.util.vectors cimport fill


def spliced(Qaig circuit, list parts, bint value, Budget budget not None) -> Strategy:
    """It follows the first part whose condition holds, and the last one's must always.

    A part is a strategy and an edge in its graph. All have the same variables. The gates of a circuit, if there is one,
    get their definitions, so that there is one copy of each.
    """
    cdef Strategy part = parts[0][0]
    cdef Flat formula = part.formula
    cdef Strategy whole = Strategy(formula, None if circuit is None else circuit.aig.copy())
    cdef Ints* definitions = NULL
    cdef Ints image
    cdef Edge condition
    cdef int variable
    if circuit is not None:
        definitions = &circuit.definition
    for part, condition in parts:
        with nogil:
            fill(&image, part.aig.nodes.size(), NONE)
            image[0] = ZERO
            for variable in range(formula.variables):
                image[input_node(variable)] = input_edge(variable)
            condition = part.aig.compose(whole.aig, &image, condition)
            if definitions != NULL and hint_size(part) and whole.rules.empty():
                keep_hints(whole, circuit, part, &image, condition, value)
            for variable in range(formula.variables):
                if is_universal(formula, variable) != value and (
                        definitions == NULL or definitions[0][variable] == input_edge(variable)):
                    whole.add_rule(condition, variable, part.aig.compose(whole.aig, &image, part.function[variable]))
                spend(budget, 1 + take_work(part.aig) + take_work(whole.aig))
    with nogil:
        whole.finish(value, definitions, budget)
    return whole


cdef int keep_hints(Strategy whole, Qaig circuit, Strategy first, Ints* image, Edge condition,
                    bint value) except -1 nogil:
    """The other parts are one more case, before those of the first."""
    cdef Edge* pairs = hint_edges(first)
    cdef int at
    add_hint(&whole.function, MOVE, negated_if(circuit.root, not value))
    for at in range(whole.formula.variables):
        if is_universal(whole.formula, at) != value and circuit.definition[at] == input_edge(at):
            add_hint(&whole.function, MOVE, input_edge(at))
    add_hint(&whole.function, CASE, negated(condition))
    for at in range(0, hint_size(first), 2):
        if pairs[at] == CASE:
            add_hint(&whole.function, CASE, first.aig.compose(whole.aig, image, pairs[at + 1]))
    return 0
