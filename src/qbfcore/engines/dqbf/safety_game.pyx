"""Recognise a safety game in a circuit with dependency sets (Bloem, Könighofer and Seidl 2014).

The shape: existentials w and w' read disjoint sets S and S', and one conjunct says that they agree when S equals S', so
they are one function, the invariant. Another says that w, with each of S' equal to a function of the rest, implies w'.
No other conjunct reads S' or w'. All other existentials share a set that has S and none of S'. Each of these facts is
read from the structure or proved by SAT, so a formula that only looks like a game is turned down.
"""

cimport cython

from qbfcore.aig.aig cimport ONE, ZERO, differ, edge_of, input_edge, input_node, input_variable, is_gate, take_work
from qbfcore.aig.substitution cimport replace
from qbfcore.formula.flat cimport is_universal
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport (
    FALSE, NONE, holds, is_negative, negated, negated_if, negative, node_of, positive, variable_of, without_sign
)
from qbfcore.util.vectors cimport fill

cdef enum Role:
    UNUSED, OTHER, STATE, NEXT_STATE

cdef enum:
    MOST_CONJUNCTS = 1000    # that are tried as the one that ties w to w'
    PROOF_CONFLICTS = 20000


@cython.final
cdef class SafetyGame:
    def __init__(self, CircuitEngine engine not None):
        self.engine, self.prover = engine, Encoder(engine.aig, engine.budget, 0, True)
        self.substitution = Substitution(engine.aig)

    cdef int recognise(self) except -1 nogil:
        cdef Ints conjuncts, inputs, regions
        cdef int at, variable
        self.engine.aig.conjuncts(self.engine.circuit.root, &conjuncts)
        for at in range(min(<int>conjuncts.size(), MOST_CONJUNCTS)):
            support(self, conjuncts[at], &inputs)
            regions.clear()
            for variable in inputs:
                if not is_universal(self.engine.formula, variable):
                    regions.push_back(variable)
            if regions.size() == 2 and ties(self, conjuncts[at], regions[0], regions[1]):
                conjuncts.erase(conjuncts.begin() + at)
                if split(self, &conjuncts):
                    return True
                self.state.swap(self.next_state)
                self.region, self.next_region = positive(regions[1]), positive(regions[0])
                return split(self, &conjuncts)
        return False


cdef int support(SafetyGame game, Edge edge, Ints* variables) except -1 nogil:
    cdef size_t at
    game.engine.aig.support(&edge, 1, variables)
    for at in range(variables.size()):
        variables[0][at] = input_variable(variables[0][at])
    return spend(game.engine.budget, take_work(game.engine.aig))


cdef Edge cofactor(SafetyGame game, Edge edge, int literal) except -1 nogil:
    cdef int node = input_node(variable_of(literal))
    game.substitution.begin(&edge, 1, 0)
    if holds(&game.substitution.inputs, node):
        replace(game.substitution, node, negated_if(ONE, is_negative(literal)))
    game.substitution.apply(&edge, 1, game.engine.budget)
    return edge


cdef int are_equal(SafetyGame game, Edge first, Edge second) except -1 nogil:
    if first == second:
        return True
    fill(&game.prover.sat.assumptions, 1, game.prover.literal(differ(game.engine.aig, first, second)))
    return game.prover.sat.solve(PROOF_CONFLICTS) == FALSE


cdef int ties(SafetyGame game, Edge conjunct, int first, int second) except -1 nogil:
    """Whether the conjunct makes the two variables one function. Its gates over two inputs show the pairs."""
    cdef Ints* scope = &game.engine.formula.scopes[game.engine.formula.scope[first]]
    cdef Ints* other = &game.engine.formula.scopes[game.engine.formula.scope[second]]
    cdef Ints partner, nodes
    cdef int node, a, b
    cdef Edge same = ONE
    if scope.size() != other.size() or scope.empty():
        return False
    fill(&partner, game.engine.formula.variables, NONE)
    game.engine.aig.cone(&conjunct, 1, 0, &nodes)
    take_work(game.engine.aig)  # finding its support has paid for this walk
    for node in nodes:
        a, b = game.engine.aig.nodes[node].left, game.engine.aig.nodes[node].right
        if a != NONE and not is_gate(game.engine.aig, a) and not is_gate(game.engine.aig, b):
            a, b = input_variable(node_of(a)), input_variable(node_of(b))
            partner[a], partner[b] = b, a
    game.state.clear()
    game.next_state.clear()
    for a in scope[0]:
        b = partner[a]
        if b == NONE or partner[b] != a or not game.engine.formula.reads(second, b) or (
                game.engine.formula.reads(first, b)):
            return False
        game.state.push_back(a)
        game.next_state.push_back(b)
        same = game.engine.aig.conjoin(same, negated(differ(game.engine.aig, input_edge(a), input_edge(b))))
    game.region, game.next_region = positive(first), positive(second)
    return are_equal(game, negated(conjunct), game.engine.aig.conjoin(
        same, differ(game.engine.aig, input_edge(first), input_edge(second))))


cdef int split(SafetyGame game, Ints* conjuncts) except -1 nogil:
    cdef Ints inputs
    cdef int variable
    cdef Edge edge, local = ONE, step = ONE
    fill(&game.role, game.engine.formula.variables, UNUSED)
    for variable in game.state:
        game.role[variable] = STATE
    for variable in game.next_state:
        game.role[variable] = NEXT_STATE
    game.role[variable_of(game.region)], game.role[variable_of(game.next_region)] = STATE, NEXT_STATE
    for edge in conjuncts[0]:
        support(game, edge, &inputs)
        for variable in inputs:
            if game.role[variable] == UNUSED:
                game.role[variable] = OTHER
        if next_variable(game, &inputs) == NONE:
            local = game.engine.aig.conjoin(local, edge)
        else:
            step = game.engine.aig.conjoin(step, edge)
    if not order_players(game) or not split_step(game, step):
        return False
    game.inside, game.outside = cofactor(game, local, game.region), cofactor(game, local, negated(game.region))
    return True


cdef int next_variable(SafetyGame game, Ints* inputs) noexcept nogil:
    """The one input that belongs to the successor. NONE if there is none, and less if there are several."""
    cdef int variable, found = NONE
    for variable in inputs[0]:
        if game.role[variable] == NEXT_STATE:
            found = variable if found == NONE else NONE - 1
    return found


cdef int order_players(SafetyGame game) except -1 nogil:
    cdef int variable
    game.controls.clear()
    game.seen.clear()
    game.unseen.clear()
    for variable in range(game.engine.formula.variables):
        if game.role[variable] == OTHER and not is_universal(game.engine.formula, variable):
            game.controls.push_back(variable)
            if game.engine.formula.scope[variable] != game.engine.formula.scope[game.controls[0]]:
                return False
    for variable in range(game.engine.formula.variables):
        if not is_universal(game.engine.formula, variable) or game.role[variable] == UNUSED:
            continue
        if game.controls.empty():
            if game.role[variable] == OTHER:
                game.seen.push_back(variable)
        elif game.role[variable] == OTHER:
            (&game.seen if game.engine.formula.reads(game.controls[0], variable) else &game.unseen).push_back(variable)
        elif game.engine.formula.reads(game.controls[0], variable) != (game.role[variable] == STATE):
            return False
    return True


cdef int split_step(SafetyGame game, Edge step) except -1 nogil:
    """The step fails when all its parts hold: those of each next variable, and the rest, which make up `moves`."""
    cdef Ints parts, inputs, about
    cdef int variable
    cdef Edge edge, high
    game.engine.aig.conjuncts(negated(step), &parts)
    fill(&about, game.engine.formula.variables, ONE)
    game.moves = ONE
    for edge in parts:
        support(game, edge, &inputs)
        variable = next_variable(game, &inputs)
        if variable < NONE:
            return False
        if variable == NONE:
            game.moves = game.engine.aig.conjoin(game.moves, edge)
        else:
            about[variable] = game.engine.aig.conjoin(about[variable], edge)
    edge = about[variable_of(game.next_region)]
    if node_of(edge) != node_of(edge_of(game.next_region)):
        return False
    game.region = negated_if(without_sign(game.region), not is_negative(edge))
    game.next_region = negated_if(without_sign(game.next_region), not is_negative(edge))
    if not are_equal(game, cofactor(game, game.moves, negated(game.region)), ZERO):
        return False
    game.moves = cofactor(game, game.moves, game.region)
    game.successor.clear()
    for variable in game.next_state:
        edge = cofactor(game, about[variable], game.region)
        high = cofactor(game, edge, positive(variable))
        if not are_equal(game, negated(high), cofactor(game, edge, negative(variable))):
            return False
        game.successor.push_back(high)
    return True
