"""Recognise a safety game in a circuit with dependency sets (Bloem, Könighofer and Seidl 2014).

The shape: existentials w and w' read disjoint sets S and S', and one conjunct says that they agree when S equals S', so
they are one function, the invariant. Where w is false, the rest reads only S. Where it is true, one conjunct says that
each of S' being equal to a function of the rest implies w', and no other reads S' or w'. All other existentials share a
set that has S and none of S'. Each of these facts is read from the structure or proved by SAT, so a formula that only
looks like a game is turned down.
"""

cimport cython

from qbfcore.aig.aig cimport (
    ONE, Aig, Edge, differ, edge_of, input_edge, input_node, input_variable, is_gate, take_work
)
from qbfcore.aig.substitution cimport Substitution, replace
from qbfcore.circuit.qaig cimport Qaig
from qbfcore.circuit.tseitin cimport Encoder
from qbfcore.engines.common.circuit_engine cimport CircuitEngine
from qbfcore.formula.flat cimport is_universal
from qbfcore.formula.hints cimport MOVE, add_hint
from qbfcore.util.budget cimport Budget, spend
from qbfcore.util.items cimport take_items
from qbfcore.util.literal cimport (
    ERROR, FALSE, NONE, TRUE, Ints, Verdict, holds, is_negative, negated, negated_if, negative, node_of, positive,
    variable_of
)
from qbfcore.util.vectors cimport fill

cdef enum Role:
    UNUSED, OTHER, STATE, NEXT_STATE

cdef enum:
    MOST_CONJUNCTS = 1000    # that are tried as the one that ties w to w'
    PROOF_CONFLICTS = 20000


@cython.final
cdef class SafetyGame(CircuitEngine):
    """It solves nothing. Once the game is won, it adopts the controller, and a run makes a strategy of that."""

    cdef Encoder prover
    cdef Substitution substitution
    cdef Ints role                     # by variable
    cdef int region, next_region       # the literals that say "in the invariant" of a state and of its successor
    cdef Ints state, next_state        # variables, in pairs
    cdef Ints seen, controls, unseen   # in the order of play: universals, existentials, universals
    cdef Ints successor                # for each state variable, the edge of its next value
    cdef Edge inside, outside          # what the matrix asks of a state in the invariant, and of one that is not
    cdef Edge moves                    # when a state in the invariant must have its successor there
    cdef Ints defined, functions, order

    def __init__(self, Qaig circuit not None, Budget budget not None):
        CircuitEngine.__init__(self, circuit, budget)
        self.prover, self.substitution = Encoder(self.aig, budget, 0, True), Substitution(self.aig)

    @property
    def graph(self) -> Aig:
        return self.aig

    def recognised(self) -> tuple[list[list[int]], list[int], list[int]] | None:
        """As edges: S, S' and the three blocks; w and w'; and `outside`, `inside`, `moves` and the next values."""
        cdef bint is_game
        with nogil:
            is_game = self.recognise()
        if not is_game:
            return None
        groups = self.state, self.next_state, self.seen, self.controls, self.unseen
        return ([[input_edge(variable) for variable in group] for group in groups],
                [edge_of(self.region), edge_of(self.next_region)],
                [self.outside, self.inside, self.moves] + list(self.successor))

    def name_of(self, Edge edge) -> int:
        return self.formula.name[input_variable(node_of(edge))]

    def adopt(self, functions, order, Budget budget not None) -> None:
        """A function for the edges of some existentials, and an order of inputs for the checker's diagrams."""
        take_items(&self.defined, functions)
        take_items(&self.functions, functions.values())
        take_items(&self.order, order)
        self.budget = budget

    cdef Verdict decide(self) except ERROR nogil:
        cdef size_t at
        cdef Edge edge
        self.begin_move(0)
        for at in range(self.defined.size() if self.certifies else 0):
            edge = negated_if(self.functions[at], is_negative(self.defined[at]))
            self.strategy.add_rule(ONE, input_variable(node_of(self.defined[at])), edge)
        if self.certifies and not self.order.empty():
            add_hint(&self.strategy.function, MOVE, ONE)
            for edge in self.order:
                add_hint(&self.strategy.function, MOVE, edge)
        return TRUE

    cdef int recognise(self) except -1 nogil:
        cdef Ints conjuncts, inputs, regions
        cdef int at, variable, _
        self.aig.conjuncts(self.circuit.root, &conjuncts)
        for at in range(min(<int>conjuncts.size(), MOST_CONJUNCTS)):
            support(self, conjuncts[at], &inputs)
            regions.clear()
            for variable in inputs:
                if not is_universal(self.formula, variable):
                    regions.push_back(variable)
            if regions.size() == 2 and ties(self, conjuncts[at], regions[0], regions[1]):
                conjuncts.erase(conjuncts.begin() + at)
                for _ in range(2):
                    if split(self, &conjuncts):
                        return True
                    self.region, self.next_region = negated(self.region), negated(self.next_region)
                    if split(self, &conjuncts):
                        return True
                    self.state.swap(self.next_state)
                    self.region, self.next_region = self.next_region, self.region
                return False
        return False


cdef int support(SafetyGame game, Edge edge, Ints* variables) except -1 nogil:
    cdef size_t at
    game.aig.support(&edge, 1, variables)
    for at in range(variables.size()):
        variables[0][at] = input_variable(variables[0][at])
    return spend(game.budget, take_work(game.aig))


cdef Edge cofactor(SafetyGame game, Edge edge, int literal) except -1 nogil:
    cdef int node = input_node(variable_of(literal))
    game.substitution.begin(&edge, 1, 0)
    if holds(&game.substitution.inputs, node):
        replace(game.substitution, node, negated_if(ONE, is_negative(literal)))
    game.substitution.apply(&edge, 1, game.budget)
    return edge


cdef int are_equal(SafetyGame game, Edge first, Edge second) except -1 nogil:
    if first == second:
        return True
    fill(&game.prover.sat.assumptions, 1, game.prover.literal(differ(game.aig, first, second)))
    return game.prover.sat.solve(PROOF_CONFLICTS) == FALSE


cdef int ties(SafetyGame game, Edge conjunct, int first, int second) except -1 nogil:
    """Whether the conjunct makes the two variables one function. Its gates over two inputs show the pairs."""
    cdef Ints* scope = &game.formula.scopes[game.formula.scope[first]]
    cdef Ints* other = &game.formula.scopes[game.formula.scope[second]]
    cdef Ints partner, nodes
    cdef int node, a, b
    cdef Edge same = ONE
    if scope.size() != other.size() or scope.empty():
        return False
    fill(&partner, game.formula.variables, NONE)
    game.aig.cone(&conjunct, 1, 0, &nodes)
    take_work(game.aig)  # finding its support has paid for this walk
    for node in nodes:
        a, b = game.aig.nodes[node].left, game.aig.nodes[node].right
        if a != NONE and not is_gate(game.aig, a) and not is_gate(game.aig, b):
            a, b = input_variable(node_of(a)), input_variable(node_of(b))
            partner[a], partner[b] = b, a
    game.state.clear()
    game.next_state.clear()
    for a in scope[0]:
        b = partner[a]
        if b == NONE or partner[b] != a or not game.formula.reads(second, b) or (
                game.formula.reads(first, b)):
            return False
        game.state.push_back(a)
        game.next_state.push_back(b)
        same = game.aig.conjoin(same, negated(differ(game.aig, input_edge(a), input_edge(b))))
    game.region, game.next_region = positive(first), positive(second)
    return are_equal(game, negated(conjunct), game.aig.conjoin(
        same, differ(game.aig, input_edge(first), input_edge(second))))


cdef int split(SafetyGame game, Ints* conjuncts) except -1 nogil:
    cdef Ints inputs, parts
    cdef int variable
    cdef Edge edge, step = ONE, whole = game.aig.conjoin_all(conjuncts, game.budget)
    fill(&game.role, game.formula.variables, UNUSED)
    for variable in game.state:
        game.role[variable] = STATE
    for variable in game.next_state:
        game.role[variable] = NEXT_STATE
    game.role[variable_of(game.region)], game.role[variable_of(game.next_region)] = STATE, NEXT_STATE
    game.inside, game.outside = ONE, cofactor(game, whole, negated(game.region))
    support(game, game.outside, &inputs)
    for variable in inputs:
        if game.role[variable] != STATE:
            return False
    game.aig.conjuncts(cofactor(game, whole, game.region), &parts)
    for edge in parts:
        support(game, edge, &inputs)
        for variable in inputs:
            if game.role[variable] == UNUSED:
                game.role[variable] = OTHER
        if next_variable(game, &inputs) == NONE:
            game.inside = game.aig.conjoin(game.inside, edge)
        else:
            step = game.aig.conjoin(step, edge)
    return order_players(game) and split_step(game, step)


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
    for variable in range(game.formula.variables):
        if game.role[variable] == OTHER and not is_universal(game.formula, variable):
            game.controls.push_back(variable)
            if game.formula.scope[variable] != game.formula.scope[game.controls[0]]:
                return False
    for variable in range(game.formula.variables):
        if not is_universal(game.formula, variable) or game.role[variable] == UNUSED:
            continue
        if game.controls.empty():
            if game.role[variable] == OTHER:
                game.seen.push_back(variable)
        elif game.role[variable] == OTHER:
            (&game.seen if game.formula.reads(game.controls[0], variable) else &game.unseen).push_back(variable)
        elif game.formula.reads(game.controls[0], variable) != (game.role[variable] == STATE):
            return False
    return True


cdef int split_step(SafetyGame game, Edge step) except -1 nogil:
    """The step fails when all its parts hold: those of each next variable, and the rest, which make up `moves`."""
    cdef Ints parts, inputs, about
    cdef int variable
    cdef Edge edge, high
    game.aig.conjuncts(negated(step), &parts)
    fill(&about, game.formula.variables, ONE)
    game.moves = ONE
    for edge in parts:
        support(game, edge, &inputs)
        variable = next_variable(game, &inputs)
        if variable < NONE:
            return False
        if variable == NONE:
            game.moves = game.aig.conjoin(game.moves, edge)
        else:
            about[variable] = game.aig.conjoin(about[variable], edge)
    if about[variable_of(game.next_region)] != negated(edge_of(game.next_region)):
        return False
    game.successor.clear()
    for variable in game.next_state:
        edge = about[variable]
        high = cofactor(game, edge, positive(variable))
        if not are_equal(game, negated(high), cofactor(game, edge, negative(variable))):
            return False
        game.successor.push_back(high)
    return True
