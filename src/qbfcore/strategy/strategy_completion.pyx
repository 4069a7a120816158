"""What is left to solve when a strategy is known in part: for some universals, some plays, or its first move.

A partial strategy gives an open universal its own input as its function. It can be completed to a winning one, so the
formula stays false with the functions put in that read no open universal.
"""

from libcpp.vector cimport vector

from qbfcore.aig.aig cimport ZERO, Edge, Node, depth_of, input_edge, input_node, input_variable, take_work
from qbfcore.circuit.qaig cimport Qaig, narrowed
from qbfcore.formula.flat cimport is_universal
from qbfcore.formula.hints cimport CASE, MOVE, add_hint
from qbfcore.formula.strategy cimport Strategy
from qbfcore.simplify.cofactoring cimport eliminate_from
from qbfcore.simplify.draft cimport Draft
from qbfcore.util.budget cimport Budget, spend
from qbfcore.util.literal cimport NONE, Ints, negated, negated_if, node_of
from qbfcore.util.vectors cimport fill

cdef enum:
    ELIMINATION_TICKS = 400000000
    TICKS_PER_GATE = 3000    # more, for each gate of the known functions, which a search would have to prove right
    CASE_PART = 16           # of the ticks that are left, for one valuation
    MOST_VARIABLES = 8
    GATES_WORTH = 2          # a result so much larger: functions that read the gates' variables are harder to check
    MOST_GATES = 50000       # for one of their valuations


def is_partial(Strategy strategy not None) -> bool:
    """For the universal player's strategy."""
    cdef int variable
    for variable in range(strategy.formula.variables):
        if is_universal(strategy.formula, variable) and strategy.function[variable] == input_edge(variable):
            return True
    return False


def after_move(Qaig circuit not None, dict move, Budget budget not None):
    """The circuit with all or part of a first move put in, and the record that puts that in front of a strategy."""
    cdef Draft draft = Draft(circuit, budget, True)
    cdef Ints functions
    fill(&functions, draft.formula.variables, NONE)
    for variable, name in enumerate(draft.formula.first_block()):
        functions[variable] = move.get(name, NONE)
    return replaced(draft, &functions, circuit.gates)


def with_copies(Qaig circuit not None, dict copies, Budget budget not None):
    """As `after_move`, where some variables repeat others of their blocks, by name, or are false for None."""
    cdef Draft draft = Draft(circuit, budget, True)
    cdef Ints functions
    places = {name: variable for variable, name in enumerate(draft.formula.name)}
    fill(&functions, draft.formula.variables, NONE)
    for name, other in copies.items():
        functions[places[name]] = ZERO if other is None else input_edge(places[other])
    return replaced(draft, &functions, circuit.gates)


cdef tuple replaced(Draft draft, Ints* functions, int gates):
    with nogil:
        draft.replace(functions)
    return narrowed(draft.formula, draft.aig, draft.root, gates, draft.budget), draft.record


def other_moves(Qaig circuit not None, Strategy strategy not None, Edge covered, Budget budget not None):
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


def guided(Qaig circuit not None, Qaig plain, Strategy strategy not None, Budget budget not None):
    """A false circuit, and the record that makes a whole strategy of one for that.

    If the open universals are a few of the last ones, and what follows them can be eliminated, that gives the best
    reply to any play, and nothing is left. `plain`, unless None, is the same formula with no gates.
    """
    cdef vector[unsigned char] is_open
    cdef Ints functions
    cdef int variable, level = find_open(strategy, &is_open)
    cdef Qaig source
    cdef Draft draft
    for source in [plain, circuit] if plain is not None and is_simpler(plain, circuit, level, budget) else [circuit]:
        draft = Draft(source, budget, True)
        with nogil:
            bring_in(draft, source, strategy, &is_open, &functions)
        if add_best_replies(draft, source, level, &functions):
            with nogil:
                for variable in range(functions.size()):
                    if functions[variable] != NONE:
                        draft.note(variable, functions[variable])
            return narrowed(draft.formula, draft.aig, ZERO, 0, budget), draft.record
    with nogil:
        draft.replace(&functions)
    return narrowed(draft.formula, draft.aig, draft.root, max(circuit.gates, 1), budget), draft.record


cdef int is_simpler(Qaig plain, Qaig circuit, int level, Budget budget) except -1:
    """After one reply. A gate that stays a variable keeps apart what it reads and what reads it."""
    cdef Ints variables
    if not list_repliers(Draft(plain, budget, False), level, &variables):
        return False
    cdef Draft own = after_reply(plain, level, &variables, 0, ELIMINATION_TICKS // CASE_PART, budget)
    if own is None:
        return False
    cdef Draft other = after_reply(circuit, level, &variables, 0, ELIMINATION_TICKS // CASE_PART, budget)
    return other is None or GATES_WORTH * own.gates.size() < other.gates.size()


cdef int list_repliers(Draft draft, int level, Ints* variables) except -1:
    """Returns whether they are few, and the last universals."""
    cdef int node
    for node in draft.inputs:
        if draft.formula.level[input_variable(node)] == level:
            variables.push_back(input_variable(node))
    return variables.size() <= MOST_VARIABLES and depth_of(draft.aig, draft.root) <= level + 1


cdef Draft after_reply(Qaig circuit, int level, Ints* variables, int number, long ticks, Budget budget):
    """Its root says that some answer survives this valuation, or it is None if that takes too long or too many gates.

    Where a conjunct over the earlier levels fails, any valuation wins, so those take no part.
    """
    cdef Draft case = Draft(circuit, budget, False)
    cdef Ints constants
    cdef size_t at
    case.adopt(conjuncts_at(case, level, True))
    fill(&constants, case.formula.variables, NONE)
    for at in range(variables.size()):
        constants[variables[0][at]] = number >> at & 1
    case.replace(&constants)
    return case if eliminate_from(case, level, ticks, MOST_GATES) else None


cdef int add_best_replies(Draft draft, Qaig circuit, int level, Ints* functions) except -1:
    """The last valuation of this level that no answer survives. Returns False, and changes nothing, if it fails."""
    cdef Ints variables, replies, image, cases
    cdef int number, at
    cdef long end = draft.budget.ticks + ELIMINATION_TICKS + TICKS_PER_GATE * draft.aig.nodes.size()
    cdef Draft case
    if not list_repliers(draft, level, &variables):
        return False
    replies.resize(variables.size(), ZERO)
    cdef Edge survives, survives_all = conjuncts_at(draft, level, False)
    for number in range(1 << variables.size()):
        case = after_reply(circuit, level, &variables, number, (end - draft.budget.ticks) // CASE_PART, draft.budget)
        if case is None:
            return False
        case.identity(&image)
        survives = case.aig.compose(draft.aig, &image, case.root)
        survives_all = draft.aig.conjoin(survives_all, survives)
        cases.push_back(negated(survives))
        for at in range(variables.size()):
            replies[at] = draft.aig.choose(survives, replies[at], number >> at & 1)
    give_hints(draft, negated(survives_all), functions, &cases)
    for at in range(variables.size()):
        functions[0][variables[at]] = replies[at]
    return True


cdef Edge conjuncts_at(Draft draft, int level, bint reach_it) except -1:
    """Those of the root that read this level or a later one, or else the others."""
    cdef Ints conjuncts, kept
    cdef Edge edge
    draft.aig.conjuncts(draft.root, &conjuncts)
    for edge in conjuncts:
        if (depth_of(draft.aig, edge) >= level) == reach_it:
            kept.push_back(edge)
    return draft.aig.conjoin_all(&kept, draft.budget)


cdef int give_hints(Draft draft, Edge wins, Ints* known, Ints* cases) except -1:
    """The lemma holds whatever the known functions are. The last case is the first to be tried."""
    cdef Ints hints
    cdef int at
    add_hint(&hints, MOVE, wins)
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


cdef int bring_in(Draft draft, Qaig circuit, Strategy strategy, vector[unsigned char]* is_open,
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
