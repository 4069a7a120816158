"""Why a safety game is lost, as the steps of a proof.

Each round of the fixpoint gives two claims: that the invariant lies within the states that are left, and that the same
holds of the successor. The opponent's moves for the first lead from a state that the round has lost to one that was
lost before, and those for the second make the two states equal. The last step plays from a state that had to be kept.
"""

cimport cython
from libc.stdint cimport int64_t

from qbfcore.aig.aig cimport ONE, ZERO, Edge, edge_of, input_edge, input_variable
from qbfcore.bdd.unique_table cimport Bdd
from qbfcore.circuit.qaig cimport Qaig
from qbfcore.engines.common.circuit_engine cimport CircuitEngine
from qbfcore.engines.dqbf.fixpoint cimport OUTSIDE, REGION, STEP, Fixpoint, held, keep
from qbfcore.engines.dqbf.safety_game cimport SafetyGame
from qbfcore.util.budget cimport Budget
from qbfcore.util.literal cimport Ints, negated, node_of, variable_of


def steps_of_loss(Qaig circuit not None, Budget budget not None, int64_t most_nodes) -> tuple | None:
    """The names of its variables, its gates and its steps. None unless this is a safety game that is lost."""
    cdef Fixpoint engine = Fixpoint(circuit, budget, 0, most_nodes)
    engine.keeps_rounds, engine.game = True, SafetyGame(engine)
    try:
        is_lost = CircuitEngine.run(engine) is False and not engine.regions.empty()
        return Attractor(engine).export() if is_lost else None
    finally:
        engine.game = None


@cython.final
cdef class Attractor:
    cdef Fixpoint engine
    cdef list plays    # by round, and then for the last step: pairs of a diagram variable and the slot of its function

    def __init__(self, Fixpoint engine not None):
        cdef Ints outer
        cdef size_t at
        self.engine, self.plays = engine, []
        for at in range(engine.steps.size()):
            before = held(engine, engine.regions[at - 1]) if at else ONE
            self.beat(before, engine.steps[at], &engine.seen)
        engine.places(&engine.game.state, &outer)
        outer.insert(outer.end(), engine.seen.begin(), engine.seen.end())
        self.beat(negated(held(engine, engine.regions.back())), OUTSIDE, &outer)

    cdef int beat(self, Bdd states, int allowed, Ints* outer) except -1:
        """From these states, find moves that leave the controls none of the plays in that slot."""
        cdef Fixpoint engine = self.engine
        cdef Ints early, late
        cdef Bdd beaten
        with nogil:
            beaten = keep(engine, REGION, engine.manager.choose(states, negated(held(engine, allowed)), 0))
            beaten = engine.manager.project(beaten, 1, &engine.unseen)
            keep(engine, STEP, negated(engine.manager.project(negated(beaten), 1, &engine.controls)))
            engine.settle(outer, &early)
            keep(engine, STEP, held(engine, REGION))
            engine.settle(&engine.unseen, &late)
        self.plays.append([*zip(outer[0], early), *zip(engine.unseen, late)])
        return 0

    cdef Edge circuit_of(self, int slot, Ints* edges) except -1:
        with nogil:
            return self.engine.manager.to_circuit(held(self.engine, slot), self.engine.aig, edges)

    cdef list moves(self, int at):
        inputs = &self.engine.inputs
        return [(inputs[0][variable], self.circuit_of(slot, inputs)) for variable, slot in self.plays[at]]

    cdef Edge claim(self, int literal, int slot, Ints* edges) except -1:
        return negated(self.engine.aig.conjoin(edge_of(literal), negated(self.circuit_of(slot, edges))))

    cdef list steps(self, Ints* twins):
        """The diagrams become circuits last, so that all have one order."""
        cdef Fixpoint engine = self.engine
        cdef int at, slot
        now, then = [input_edge(x) for x in engine.game.state], [input_edge(x) for x in engine.game.next_state]
        steps = []
        for at, slot in enumerate(engine.regions):
            moves = [*self.moves(at), *zip(then, engine.game.successor)]
            uses = (2 * at - 1, 2 * at) if at else ()
            steps.append((self.claim(engine.game.region, slot, &engine.inputs), uses, moves))
            steps.append((self.claim(engine.game.next_region, slot, twins), (2 * at + 1,), list(zip(now, then))))
        steps[len(steps) - 1] = ZERO, (len(steps) - 1,), self.moves(engine.regions.size())
        return steps

    cdef tuple export(self):
        """The variables come in the diagrams' order, and the successor's after them in the same."""
        cdef Fixpoint engine = self.engine
        cdef Ints twins
        cdef int at
        if engine.manager.gave_up:
            return None
        order = [engine.manager.nodes.order[at] for at in range(engine.inputs.size())]
        engine.put_next_state(&twins)
        inputs = [input_edge(variable_of(literal)) for literal in (engine.game.region, engine.game.next_region)]
        inputs += [engine.inputs[at] for at in order] + [twins[at] for at in order]
        inputs, steps = list(dict.fromkeys(inputs)), self.steps(&twins)
        edges = [edge for claim, _, moves in steps for edge in (claim, *(end for move in moves for end in move))]
        (gates, numbered), = engine.aig.extract(inputs, edges)
        new = dict(zip(edges, numbered))
        steps = [(new[claim], uses, tuple([(new[x], new[y]) for x, y in moves])) for claim, uses, moves in steps]
        return [engine.formula.name[input_variable(node_of(edge))] for edge in inputs], gates, steps
