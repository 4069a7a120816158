"""Safety games by the greatest fixpoint, on decision diagrams.

The invariant starts as all states, and loses those from which the controls cannot keep the play in it. The formula is
true exactly when every state that is lost may lie outside. Next values are put in as functions, so no diagram has a
variable of the successor. A round puts them only into the frontier, which rules out the states that the last one lost
and may be anything on those lost before.
"""

cimport cython
from libc.stdint cimport uint64_t

from qbfcore.aig.aig cimport ONE, Edge, input_edge, input_variable
from qbfcore.bdd.building cimport build_diagrams, compose
from qbfcore.bdd.manager cimport MOST_NODES, MOST_VARIABLES, hold
from qbfcore.bdd.witnesses cimport eliminate_one, hint_order
from qbfcore.circuit.qaig cimport Qaig
from qbfcore.util.budget cimport Budget
from qbfcore.util.literal cimport (
    ERROR, FALSE, NONE, TRUE, UNKNOWN, Verdict, edge_to, is_negative, negated, negated_if, node_of, variable_of
)
from qbfcore.util.vectors cimport fill


@cython.final
cdef class Fixpoint(CircuitEngine):
    """Gives up on a formula that is no safety game."""

    def __init__(self, Qaig circuit not None, Budget budget not None, uint64_t seed=0,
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

    cdef Verdict decide(self) except ERROR nogil:
        cdef Bdd region, safe
        if not self.game.recognise() or not build(self):
            return UNKNOWN
        keep(self, SPARE, winning(self, held(self, OUTSIDE)))
        cdef int may_be_lost = hold(self.manager, held(self, SPARE))
        keep(self, STEP, held(self, INSIDE))
        while True:
            self.rounds += 1
            region = keep(self, SPARE, self.manager.choose(winning(self, held(self, STEP)), held(self, REGION), 0))
            if self.keeps_rounds:
                self.steps.push_back(hold(self.manager, held(self, STEP)))
                self.regions.push_back(hold(self.manager, region))
            keep(self, FRONTIER, self.manager.restrict(region, held(self, REGION)))
            safe = self.manager.choose(region, 1, held(self, may_be_lost))
            if self.manager.gave_up:
                return UNKNOWN
            if safe != 1:
                return FALSE
            if region == held(self, REGION):
                break
            keep(self, REGION, region)
            keep(self, STEP, step(self))
        self.begin_move(0)
        if self.certifies:
            add_rules(self)
        return UNKNOWN if self.manager.gave_up else TRUE

    cdef int places(self, Ints* variables, Ints* out) except -1 nogil:
        cdef int variable
        for variable in variables[0]:
            if self.place[variable] != NONE:
                out.push_back(self.place[variable])
        return 0

    cdef int settle(self, Ints* variables, Ints* slots) except -1 nogil:
        """Give these variables functions of the others that meet the step where any do. The slots hold them."""
        cdef Ints rest
        cdef int at
        rest.assign(variables.begin(), variables.end())
        slots.resize(rest.size())
        for at in range(<int>rest.size() - 1, -1, -1):
            slots[0][at] = settle_last(self, &rest)
        return 0

    cdef int put_next_state(self, Ints* edges) except -1 nogil:
        """For each diagram variable its edge, or that of its twin in the successor."""
        cdef size_t at
        edges.assign(self.inputs.begin(), self.inputs.end())
        for at in range(self.game.state.size()):
            edges[0][self.place[self.game.state[at]]] = input_edge(self.game.next_state[at])
        return 0


cdef int build(Fixpoint engine) except -1 nogil:
    cdef Ints roots, nodes
    cdef int node, variable
    cdef size_t at
    roots.assign(engine.game.successor.begin(), engine.game.successor.end())
    roots.push_back(engine.game.inside)
    roots.push_back(engine.game.outside)
    roots.push_back(engine.game.moves)
    for variable in engine.game.state:
        roots.push_back(input_edge(variable))
    engine.aig.support(roots.data(), roots.size(), &nodes)
    fill(&engine.place, engine.formula.variables, NONE)
    for node in nodes:
        engine.place[input_variable(node)] = engine.inputs.size()
        engine.inputs.push_back(edge_to(node))
    if engine.inputs.size() > MOST_VARIABLES:
        return False
    engine.places(&engine.game.seen, &engine.seen)
    engine.places(&engine.game.controls, &engine.controls)
    engine.places(&engine.game.unseen, &engine.unseen)
    with gil:
        engine.manager = Manager(engine.inputs.size(), engine.budget, engine.most_nodes)
    fill(&roots, FIRST_SUCCESSOR + engine.inputs.size(), ONE)
    roots[INSIDE], roots[OUTSIDE], roots[MOVES] = engine.game.inside, engine.game.outside, engine.game.moves
    for at in range(engine.game.state.size()):
        roots[FIRST_SUCCESSOR + engine.place[engine.game.state[at]]] = engine.game.successor[at]
    build_diagrams(engine.manager, engine.aig, &engine.inputs, &roots)
    return True


cdef Bdd step(Fixpoint engine) except -1 nogil:
    """The plays that are allowed and lead into the invariant: those of the last step that the frontier lets pass."""
    cdef Bdd stays = compose(engine.manager, held(engine, FRONTIER), FIRST_SUCCESSOR)
    return engine.manager.choose(engine.manager.choose(held(engine, MOVES), stays, 1), held(engine, STEP), 0)


cdef Bdd winning(Fixpoint engine, Bdd plays) except -1 nogil:
    """The states from which the controls can make the play one of these."""
    plays = negated(engine.manager.project(negated(plays), 1, &engine.unseen))
    plays = engine.manager.project(plays, 1, &engine.controls)
    return negated(engine.manager.project(negated(plays), 1, &engine.seen))


cdef int add_rules(Fixpoint engine) except -1 nogil:
    """The diagrams become circuits last, so that all have one order. The hints tell it to the checker."""
    cdef Ints edges, slots
    cdef int at
    keep(engine, STEP, engine.manager.choose(held(engine, REGION), held(engine, STEP), held(engine, OUTSIDE)))
    keep(engine, STEP, negated(engine.manager.project(negated(held(engine, STEP)), 1, &engine.unseen)))
    engine.settle(&engine.controls, &slots)
    for at in range(<int>slots.size() - 1, -1, -1):
        engine.strategy.add_rule(ONE, input_variable(node_of(engine.inputs[engine.controls[at]])),
                                 engine.manager.to_circuit(held(engine, slots[at]), engine.aig, &engine.inputs))
    hint_order(engine.manager, engine.strategy, &engine.inputs)
    add_region(engine, engine.game.region, &engine.inputs)
    engine.put_next_state(&edges)
    return add_region(engine, engine.game.next_region, &edges)


cdef int add_region(Fixpoint engine, int literal, Ints* edges) except -1 nogil:
    cdef Edge edge = engine.manager.to_circuit(held(engine, REGION), engine.aig, edges)
    return engine.strategy.add_rule(ONE, variable_of(literal), negated_if(edge, is_negative(literal)))


cdef int settle_last(Fixpoint engine, Ints* rest) except -1 nogil:
    """Give the last of these variables a function, free wherever both values win, and put it into the step.

    Returns the slot in which it is held.
    """
    cdef Ints one
    cdef int variable = rest.back()
    rest.pop_back()
    keep(engine, SPARE, engine.manager.project(held(engine, STEP), 1, rest))
    cdef int slot = eliminate_one(engine.manager, SPARE, variable)
    cdef Bdd value = held(engine, slot)
    cdef Bdd follows = engine.manager.choose(engine.manager.nodes.make(variable, 0, 1), value, negated(value))
    fill(&one, 1, variable)
    keep(engine, STEP, engine.manager.project(held(engine, STEP), follows, &one))
    return slot
