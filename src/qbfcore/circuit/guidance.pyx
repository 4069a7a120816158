"""What is left to solve when Herbrand functions are known for some of the universals only.

A partial strategy gives an open universal its own input as its function. It can be completed to a winning one, so the
formula stays false with the functions put in that read no open universal.
"""

from libcpp.vector cimport vector

from qbfcore.base.aig cimport ZERO, Edge, Node, depth_of, input_edge, input_node, take_work
from qbfcore.base.budget cimport Budget, spend
from qbfcore.base.flat cimport is_universal
from qbfcore.base.literal cimport NONE, Ints, node_of
from qbfcore.base.strategy cimport Strategy
from qbfcore.base.vectors cimport fill
from qbfcore.circuit.circuit cimport Circuit
from qbfcore.circuit.cofactoring cimport eliminate_from
from qbfcore.circuit.draft cimport Draft, narrowed

cdef enum:
    ELIMINATION_TICKS = 30000000
    TICKS_PER_GATE = 3000    # more, for each gate of the known functions, which a search would have to prove right
    MOST_GATES = 200000


def is_partial(Strategy strategy not None) -> bool:
    """For the universal player's strategy."""
    cdef int variable
    for variable in range(strategy.formula.variables):
        if is_universal(strategy.formula, variable) and strategy.function[variable] == input_edge(variable):
            return True
    return False


def guided(Circuit circuit not None, Strategy strategy not None, Budget budget not None):
    """A false circuit, and the record that makes a whole strategy of one for that.

    If the open universals come last and can be eliminated with all after them, that gives the best reply to any play,
    and nothing is left.
    """
    cdef Draft draft = Draft(circuit, budget, True)
    cdef vector[unsigned char] is_open
    cdef Ints functions
    cdef int variable, level = find_open(strategy, &is_open)
    cdef long ticks = ELIMINATION_TICKS + TICKS_PER_GATE * <long>strategy.aig.nodes.size()
    if depth_of(draft.aig, draft.root) <= level + 1:
        if eliminate_from(draft, level, ticks, MOST_GATES):
            with nogil:
                bring_in(draft, circuit, strategy, &is_open, &functions)
                for variable in range(functions.size()):
                    if functions[variable] != NONE and draft.formula.level[variable] < level:
                        draft.note(variable, functions[variable])
            return narrowed(draft.formula, draft.aig, ZERO, 0, budget), draft.record
        draft = Draft(circuit, budget, True)
    with nogil:
        bring_in(draft, circuit, strategy, &is_open, &functions)
        draft.replace(&functions)
    return narrowed(draft.formula, draft.aig, draft.root, max(circuit.gates, 1), budget), draft.record


cdef int find_open(Strategy strategy, vector[unsigned char]* is_open) except -1:
    """By node, whether it reads a universal. Returns the outermost level with such a function."""
    cdef int variable, level = strategy.formula.level.back()
    cdef size_t node
    cdef Node gate
    is_open.resize(strategy.aig.nodes.size())
    for variable in range(strategy.formula.variables):
        is_open[0][input_node(variable)] = is_universal(strategy.formula, variable)
    for node in range(is_open.size()):
        gate = strategy.aig.nodes[node]
        if gate.left != NONE:
            is_open[0][node] = is_open[0][node_of(gate.left)] or is_open[0][node_of(gate.right)]
    for variable in range(strategy.formula.variables):
        if is_open[0][node_of(strategy.function[variable])]:
            level = min(level, strategy.formula.level[variable])
    return level


cdef int bring_in(Draft draft, Circuit circuit, Strategy strategy, vector[unsigned char]* is_open,
                  Ints* functions) except -1 nogil:
    """By variable, the known functions in the draft's graph. A variable that is a gate is read as that gate."""
    cdef Ints own, image
    cdef int variable
    cdef Edge function
    draft.identity(&own)
    own.resize(1 + draft.formula.variables)
    fill(&image, strategy.aig.nodes.size(), NONE)
    fill(functions, draft.formula.variables, NONE)
    for variable in range(draft.formula.variables):
        image[input_node(variable)] = circuit.aig.compose(draft.aig, &own, circuit.definition[variable])
    for variable in range(draft.formula.variables):
        function = strategy.function[variable]
        if is_universal(draft.formula, variable) and not is_open[0][node_of(function)]:
            functions[0][variable] = strategy.aig.compose(draft.aig, &image, function)
            spend(draft.budget, take_work(draft.aig))
    return 0
