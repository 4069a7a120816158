"""What the engines that play on a circuit share: a graph to add to, and its values under the present moves."""

from libc.stdint cimport uint64_t

from qbfcore.aig.aig cimport ONE, Node
from qbfcore.circuit.tseitin cimport edge_behind
from qbfcore.formula.strategy cimport Strategy
from qbfcore.sat.solver cimport in_model
from qbfcore.util.budget cimport Budget
from qbfcore.util.literal cimport ERROR, NONE, TRUE, Lit, is_negative, negated, node_of, positive
from qbfcore.util.vectors cimport fill


cdef class CircuitEngine(Engine):
    """The first move is read from `value` when the engine has decided, and the strategy begins with it."""

    def __init__(self, Qaig circuit not None, Budget budget not None, uint64_t seed=0):
        Engine.__init__(self, circuit.formula, budget, seed)
        budget.check()
        budget.expect(circuit.aig.nodes.size() * sizeof(Node) + circuit.aig.slots.size() * sizeof(int))
        self.circuit, self.aig = circuit, circuit.aig.copy()
        budget.check()
        self.value.resize(self.aig.nodes.size())
        self.changed_at.resize(3 + (self.formula.level.back() if self.formula.variables else 0))

    def new_strategy(self) -> Strategy:
        return Strategy(self.formula, self.aig)

    cdef int finish(self, bint value) except -1 nogil:
        cdef int variable
        if self.clock and self.formula.variables:
            self.begin_move(self.formula.level[0])
        for variable in range(self.formula.variables if self.clock else 0):
            if self.formula.level[variable] == self.formula.level[0]:
                self.move[variable] = self.evaluate(self.circuit.definition[variable])
                if self.certifies:
                    self.strategy.add_rule(ONE, variable, self.move[variable])
        if self.certifies:
            self.strategy.finish(value, &self.circuit.definition, self.budget)
        return 0

    cdef Verdict solve_level(self, Encoder encoder, long conflicts=-1) except ERROR nogil:
        """Solve under the outer moves. TRUE makes the move; FALSE leaves true outer edges in the solver's core."""
        cdef Lit literal
        cdef int variable
        encoder.sat.assumptions.assign(encoder.fixed.begin(), encoder.fixed.end())
        for literal in encoder.outer:
            if not self.evaluate(edge_behind(encoder, literal)):
                encoder.sat.assumptions.push_back(negated(literal))
        encoder.sat.budget.ticks += 4 * encoder.outer.size()
        cdef Verdict verdict = encoder.sat.solve(conflicts)
        if verdict == TRUE:
            self.begin_move(encoder.depth)
            for variable in encoder.inputs:
                self.value[encoder.node_of[variable]] = in_model(encoder.sat, positive(variable))
        return verdict

    cdef int begin_move(self, int depth) except -1 nogil:
        """Inputs of this depth are about to change. Deeper ones must follow before their gates are evaluated."""
        self.clock += 1
        self.changed_at[depth + 1] = self.clock
        self.value.resize(self.aig.nodes.size())
        return 0

    cdef int evaluate(self, Edge edge) except -1 nogil:
        cdef Node node
        cdef int top
        self.value.resize(self.aig.nodes.size())
        self.valid_from.resize(self.aig.nodes.size(), -1)
        if not is_evaluated(self, node_of(edge)):
            fill(&self.pending, 1, node_of(edge))
        while not self.pending.empty():
            top = self.pending.back()
            node = self.aig.nodes[top]
            self.budget.ticks += 4
            if not is_evaluated(self, node_of(node.left)):
                self.pending.push_back(node_of(node.left))
            elif (self.value[node_of(node.left)] != is_negative(node.left)
                    and not is_evaluated(self, node_of(node.right))):
                self.pending.push_back(node_of(node.right))
            else:
                self.value[top] = (self.value[node_of(node.left)] != is_negative(node.left)
                                   and self.value[node_of(node.right)] != is_negative(node.right))
                self.valid_from[top] = self.clock
                self.pending.pop_back()
        return self.value[node_of(edge)] != is_negative(edge)


cdef inline bint is_evaluated(CircuitEngine engine, int node) noexcept nogil:
    return engine.aig.nodes[node].left == NONE or (
        engine.valid_from[node] >= engine.changed_at[engine.aig.nodes[node].depth + 1])
