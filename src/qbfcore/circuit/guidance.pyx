"""What is left to solve when a strategy is known in part: for some universals, some plays, or its first move.

A partial strategy gives an open universal its own input as its function. It can be completed to a winning one, so the
formula stays false with the functions put in that read no open universal.
"""

from libcpp.vector cimport vector

from qbfcore.base.aig cimport ONE, ZERO, Edge, Node, depth_of, input_edge, input_node, input_variable, take_work
from qbfcore.base.budget cimport Budget, spend
from qbfcore.base.flat cimport is_universal
from qbfcore.base.hints cimport CASE, MOVE, add_hint
from qbfcore.base.literal cimport NONE, Ints, negated, negated_if, node_of
from qbfcore.base.strategy cimport Strategy
from qbfcore.base.vectors cimport fill
from qbfcore.circuit.circuit cimport Circuit
from qbfcore.circuit.cofactoring cimport eliminate_from
from qbfcore.circuit.draft cimport Draft, narrowed

cdef enum:
    ELIMINATION_TICKS = 400000000
    TICKS_PER_GATE = 3000    # more, for each gate of the known functions, which a search would have to prove right
    CASE_PART = 16           # of the ticks that are left, for one valuation
    MOST_VARIABLES = 8
    MOST_GATES = 50000       # for one of their valuations


def is_partial(Strategy strategy not None) -> bool:
    """For the universal player's strategy."""
    cdef int variable
    for variable in range(strategy.formula.variables):
        if is_universal(strategy.formula, variable) and strategy.function[variable] == input_edge(variable):
            return True
    return False


def after_move(Circuit circuit not None, dict move, Budget budget not None):
    """The circuit with a first move put in, and the record that puts that in front of a strategy for it."""
    cdef Draft draft = Draft(circuit, budget, True)
    cdef Ints functions
    fill(&functions, draft.formula.variables, NONE)
    for variable, name in enumerate(draft.formula.first_block()):
        functions[variable] = move[name]
    with nogil:
        draft.replace(&functions)
    return narrowed(draft.formula, draft.aig, draft.root, circuit.gates, budget), draft.record


def other_moves(Circuit circuit not None, Strategy strategy not None, Edge covered, Budget budget not None):
    """The circuit in which a first move must also not be `covered`, an edge of the strategy, and the record."""
    cdef Draft draft = Draft(circuit, budget, True)
    cdef bint universal = draft.formula.universal_first
    cdef Ints image
    draft.identity(&image)
    image.resize(1 + draft.formula.variables)
    with nogil:
        covered = strategy.aig.compose(draft.aig, &image, covered)
        draft.adopt(negated_if(draft.aig.conjoin(negated_if(draft.root, universal), negated(covered)), universal))
    return narrowed(draft.formula, draft.aig, draft.root, circuit.gates, budget), draft.record


def guided(Circuit circuit not None, Strategy strategy not None, Budget budget not None):
    """A false circuit, and the record that makes a whole strategy of one for that.

    If the open universals are a few of the last ones, and what follows them can be eliminated, that gives the best
    reply to any play, and nothing is left.
    """
    cdef Draft draft = Draft(circuit, budget, True)
    cdef vector[unsigned char] is_open
    cdef Ints functions
    cdef int variable, level = find_open(strategy, &is_open)
    with nogil:
        bring_in(draft, circuit, strategy, &is_open, &functions)
    if add_best_replies(draft, circuit, level, ELIMINATION_TICKS + TICKS_PER_GATE * draft.aig.nodes.size(), &functions):
        with nogil:
            for variable in range(functions.size()):
                if functions[variable] != NONE:
                    draft.note(variable, functions[variable])
        return narrowed(draft.formula, draft.aig, ZERO, 0, budget), draft.record
    with nogil:
        draft.replace(&functions)
    return narrowed(draft.formula, draft.aig, draft.root, max(circuit.gates, 1), budget), draft.record


cdef int add_best_replies(Draft draft, Circuit circuit, int level, long ticks, Ints* functions) except -1:
    """The first valuation of this level that no answer survives. Returns False, and changes nothing, if it fails."""
    cdef Ints variables, constants, replies, image, cases
    cdef int node, number, at
    cdef long end = draft.budget.ticks + ticks
    cdef Draft case
    cdef Edge survives
    for node in draft.inputs:
        if draft.formula.level[input_variable(node)] == level:
            variables.push_back(input_variable(node))
    if variables.size() > MOST_VARIABLES or depth_of(draft.aig, draft.root) > level + 1:
        return False
    replies.resize(variables.size(), ZERO)
    for number in range(1 << variables.size()):
        case = Draft(circuit, draft.budget, False)
        fill(&constants, draft.formula.variables, NONE)
        for at in range(variables.size()):
            constants[variables[at]] = number >> at & 1
        case.replace(&constants)
        if not eliminate_from(case, level, (end - draft.budget.ticks) // CASE_PART, MOST_GATES):
            return False
        case.identity(&image)
        survives = case.aig.compose(draft.aig, &image, case.root)
        cases.push_back(negated(survives))
        for at in range(variables.size()):
            replies[at] = draft.aig.choose(survives, replies[at], number >> at & 1)
    give_hints(draft, functions, &cases)
    for at in range(variables.size()):
        functions[0][variables[at]] = replies[at]
    return True


cdef int give_hints(Draft draft, Ints* known, Ints* cases) except -1:
    """A play is won if some case holds, whatever the known functions are. The last case is the first to be tried."""
    cdef Ints hints
    cdef Edge case, none = ONE
    cdef int at
    for case in cases[0]:
        none = draft.aig.conjoin(none, negated(case))
    add_hint(&hints, MOVE, negated(none))
    for at in range(known.size()):
        if known[0][at] != NONE:
            add_hint(&hints, MOVE, input_edge(at))
    for at in range(cases.size() - 1, -1, -1):
        add_hint(&hints, CASE, cases[0][at])
    draft.record.add_hints(draft.aig, hints)
    return 0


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
