"""Safety games by the greatest fixpoint, on decision diagrams.

The invariant starts as all states, and loses those from which the controls cannot keep the play in it. The formula is
true exactly when every state that is lost may lie outside. Next values are put in as functions, so no diagram has a
variable of the successor.
"""

cimport cython
from libc.stdint cimport int64_t, uint64_t

from qbfcore.base.aig cimport ONE, Edge, input_edge, input_variable
from qbfcore.base.budget cimport Budget
from qbfcore.base.literal cimport (
    ERROR, FALSE, NONE, TRUE, UNKNOWN, Ints, Verdict, edge_to, is_negative, negated, negated_if, node_of, variable_of
)
from qbfcore.base.vectors cimport fill
from qbfcore.bdd.building cimport build_diagrams, compose
from qbfcore.bdd.manager cimport MOST_NODES, MOST_VARIABLES, Manager, hold
from qbfcore.bdd.nodes cimport Bdd
from qbfcore.circuit.circuit cimport Circuit
from qbfcore.circuit.engine cimport CircuitEngine
from qbfcore.engines.dqbf.game cimport SafetyGame

cdef enum Slot:
    INSIDE, OUTSIDE, MOVES, REGION, STEP, SPARE, CHOICE, FIRST_SUCCESSOR


@cython.final
cdef class Fixpoint(CircuitEngine):
    """Gives up on a formula that is no safety game."""

    cdef SafetyGame game
    cdef Manager manager
    cdef Ints inputs, place            # the edge of each diagram variable, and the reverse, by variable
    cdef Ints seen, controls, unseen   # diagram variables
    cdef int64_t most_nodes, rounds

    def __init__(self, Circuit circuit not None, Budget budget not None, uint64_t seed=0,
                 int64_t most_nodes=MOST_NODES):
        CircuitEngine.__init__(self, circuit, budget, seed)
        self.most_nodes = most_nodes

    def run(self, bint certify=False) -> bool | None:
        self.game = SafetyGame(self)
        try:
            return CircuitEngine.run(self, certify)
        finally:
            self.game = None

    def counters(self) -> dict[str, int]:
        return {"fixpoint_rounds": self.rounds, "reorderings": 0 if self.manager is None else self.manager.reorderings}

    cdef inline Bdd held(self, int slot) noexcept nogil:
        return self.manager.nodes.held[slot]

    cdef inline Bdd keep(self, int slot, Bdd bdd) noexcept nogil:
        self.manager.nodes.held[slot] = bdd
        return bdd

    cdef Verdict decide(self) except ERROR nogil:
        cdef Bdd region, safe
        if not self.game.recognise() or not self.build():
            return UNKNOWN
        self.keep(SPARE, self.winning(self.held(OUTSIDE)))
        cdef int may_be_lost = hold(self.manager, self.held(SPARE))
        while True:
            self.rounds += 1
            self.keep(STEP, self.step())
            region = self.keep(SPARE, self.manager.choose(self.winning(self.held(STEP)), self.held(REGION), 0))
            safe = self.manager.choose(region, 1, self.held(may_be_lost))
            if self.manager.gave_up:
                return UNKNOWN
            if safe != 1:
                return FALSE
            if region == self.held(REGION):
                break
            self.keep(REGION, region)
        self.begin_move(0)
        if self.certifies:
            self.add_rules()
        return UNKNOWN if self.manager.gave_up else TRUE

    cdef int build(self) except -1 nogil:
        cdef Ints roots, nodes
        cdef int node, variable
        cdef size_t at
        roots.assign(self.game.successor.begin(), self.game.successor.end())
        roots.push_back(self.game.inside)
        roots.push_back(self.game.outside)
        roots.push_back(self.game.moves)
        for variable in self.game.state:
            roots.push_back(input_edge(variable))
        self.aig.support(roots.data(), roots.size(), &nodes)
        fill(&self.place, self.formula.variables, NONE)
        for node in nodes:
            self.place[input_variable(node)] = self.inputs.size()
            self.inputs.push_back(edge_to(node))
        if self.inputs.size() > MOST_VARIABLES:
            return False
        self.places(&self.game.seen, &self.seen)
        self.places(&self.game.controls, &self.controls)
        self.places(&self.game.unseen, &self.unseen)
        with gil:
            self.manager = Manager(self.inputs.size(), self.budget, self.most_nodes)
        fill(&roots, FIRST_SUCCESSOR + self.inputs.size(), ONE)
        roots[INSIDE], roots[OUTSIDE], roots[MOVES] = self.game.inside, self.game.outside, self.game.moves
        for at in range(self.game.state.size()):
            roots[FIRST_SUCCESSOR + self.place[self.game.state[at]]] = self.game.successor[at]
        build_diagrams(self.manager, self.aig, &self.inputs, &roots)
        return True

    cdef int places(self, Ints* variables, Ints* out) except -1 nogil:
        cdef int variable
        for variable in variables[0]:
            if self.place[variable] != NONE:
                out.push_back(self.place[variable])
        return 0

    cdef Bdd step(self) except -1 nogil:
        """The plays from a state of the invariant that are allowed and stay in it. Elsewhere it may be anything."""
        cdef int variable, first = self.manager.nodes.held.size()
        for variable in range(self.inputs.size()):
            hold(self.manager, self.manager.restrict(self.held(FIRST_SUCCESSOR + variable), self.held(REGION)))
        cdef Bdd stays = compose(self.manager, self.held(REGION), first)
        self.manager.nodes.held.resize(first)
        return self.manager.choose(self.manager.choose(self.held(MOVES), stays, 1), self.held(INSIDE), 0)

    cdef Bdd winning(self, Bdd plays) except -1 nogil:
        """The states from which the controls can make the play one of these."""
        plays = negated(self.manager.project(negated(plays), 1, &self.unseen))
        plays = self.manager.project(plays, 1, &self.controls)
        return negated(self.manager.project(negated(plays), 1, &self.seen))

    cdef int add_rules(self) except -1 nogil:
        """The diagrams become circuits last, so that all have one order, in which a checker can build them again."""
        cdef Ints edges, rest, slots
        cdef size_t at
        self.keep(STEP, self.manager.choose(self.held(REGION), self.held(STEP), self.held(OUTSIDE)))
        self.keep(STEP, negated(self.manager.project(negated(self.held(STEP)), 1, &self.unseen)))
        rest.assign(self.controls.begin(), self.controls.end())
        while not rest.empty():
            slots.push_back(self.settle_control(&rest))
        for at in range(slots.size()):
            self.strategy.add_rule(ONE, input_variable(node_of(self.inputs[self.controls[slots.size() - 1 - at]])),
                                   self.manager.to_circuit(self.held(slots[at]), self.aig, &self.inputs))
        edges.assign(self.inputs.begin(), self.inputs.end())
        self.add_region(self.game.region, &edges)
        for at in range(self.game.state.size()):
            edges[self.place[self.game.state[at]]] = input_edge(self.game.next_state[at])
        return self.add_region(self.game.next_region, &edges)

    cdef int add_region(self, int literal, Ints* edges) except -1 nogil:
        cdef Edge edge = self.manager.to_circuit(self.held(REGION), self.aig, edges)
        return self.strategy.add_rule(ONE, variable_of(literal), negated_if(edge, is_negative(literal)))

    cdef int settle_control(self, Ints* rest) except -1 nogil:
        """Give the last of these controls a function, free wherever both values win, and put it into the step.

        Returns the slot in which it is held.
        """
        cdef Ints one
        cdef int control = rest.back()
        cdef Bdd low, high
        rest.pop_back()
        fill(&one, 1, control)
        self.keep(SPARE, self.manager.project(self.held(STEP), 1, rest))
        high = self.keep(CHOICE, self.manager.project(self.held(SPARE), self.manager.nodes.make(control, 0, 1), &one))
        low = self.manager.project(self.held(SPARE), self.manager.nodes.make(control, 1, 0), &one)
        high = self.keep(CHOICE, self.manager.restrict(high, self.manager.choose(high, negated(low), low)))
        cdef int slot = hold(self.manager, high)
        low = self.manager.choose(self.manager.nodes.make(control, 0, 1), high, negated(high))
        self.keep(STEP, self.manager.project(self.held(STEP), low, &one))
        return slot
