"""A prefix over a circuit, and what the engines that play on one share: evaluation and substitution."""

cimport cython
from libc.stdint cimport uint64_t

from qbfcore.base.aig cimport ONE, Aig, Edge, Node, depth_of, edge_of, mapped, take_work
from qbfcore.base.budget cimport Budget, spend
from qbfcore.base.engine cimport Engine
from qbfcore.base.flat cimport Flat, clause_at, size_at
from qbfcore.base.literal cimport NONE, Ints, Lit
from qbfcore.base.strategy cimport Strategy, prefix_graph
from qbfcore.base.table cimport Slot
from qbfcore.base.vectors cimport fill


@cython.final
cdef class Circuit:
    def __init__(self, Flat formula not None):
        cdef int variable
        self.formula, self.aig = formula, prefix_graph(formula)
        self.definition.reserve(formula.variables)
        for variable in range(formula.variables):
            self.definition.push_back(edge_of(2 * variable))

    @property
    def blocks(self) -> int:
        """Up to the innermost one that the matrix still reads."""
        return max(depth_of(self.aig, self.root) + 1 - self.formula.level[0], 0) if self.formula.variables else 0


cdef Edge conjoin_many(Aig aig, Ints* edges, Budget budget) except -1 nogil:
    """`conjoin_all` for a whole matrix. It pauses for the limits, and changes `edges`."""
    cdef Edge edge, result = ONE
    aig.sort_by_depth(edges)
    for edge in edges[0]:
        result = aig.conjoin(result, edge)
        spend(budget, take_work(aig))
    return result


def clause_circuit(Flat formula not None, Budget budget not None) -> Circuit:
    """The clauses as they are, with every variable an input."""
    cdef Circuit circuit = Circuit(formula)
    cdef Ints clauses, edges
    cdef int index
    cdef Lit literal
    with nogil:
        for index in range(formula.clauses):
            edges.clear()
            for literal in clause_at(formula, index)[:size_at(formula, index)]:
                edges.push_back(edge_of(literal ^ 1))
            clauses.push_back(circuit.aig.conjoin_all(&edges) ^ 1)
            spend(budget, 10 + take_work(circuit.aig))
        circuit.root = conjoin_many(circuit.aig, &clauses, budget)
    return circuit


cdef class CircuitEngine(Engine):
    """The first move is read from `value` when the engine has decided, and the strategy begins with it."""

    def __init__(self, Circuit circuit not None, Budget budget not None, uint64_t seed=0):
        Engine.__init__(self, circuit.formula, budget, seed)
        budget.check()
        budget.expect(circuit.aig.nodes.size() * sizeof(Node) + circuit.aig.table.slots.size() * sizeof(Slot))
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
        if not is_evaluated(self, edge >> 1):
            fill(&self.pending, 1, edge >> 1)
        while not self.pending.empty():
            top = self.pending.back()
            node = self.aig.nodes[top]
            self.budget.ticks += 4
            if not is_evaluated(self, node.left >> 1):
                self.pending.push_back(node.left >> 1)
            elif self.value[node.left >> 1] != node.left & 1 and not is_evaluated(self, node.right >> 1):
                self.pending.push_back(node.right >> 1)
            else:
                self.value[top] = (self.value[node.left >> 1] != node.left & 1
                                   and self.value[node.right >> 1] != node.right & 1)
                self.valid_from[top] = self.clock
                self.pending.pop_back()
        return self.value[edge >> 1] != edge & 1

    cdef int collect(self, Ints* edges, int depth) except -1 nogil:
        """List in `nodes` what the edges read at this depth or deeper. The caller then gives each input an `image`."""
        self.aig.cone(edges.data(), edges.size(), depth, &self.nodes)
        self.image.resize(self.aig.nodes.size(), NONE)
        return 0

    cdef int substitute(self, Ints* edges) except -1 nogil:
        """Rebuild the edges that were collected, with each input replaced by its image."""
        cdef int index
        cdef size_t at
        cdef Node node
        for index in self.nodes:
            node = self.aig.nodes[index]
            if node.left != NONE:
                self.image[index] = self.aig.conjoin(image_of(self, node.left), image_of(self, node.right))
        for at in range(edges.size()):
            edges[0][at] = image_of(self, edges[0][at])
        for index in self.nodes:
            self.image[index] = NONE
        return spend(self.budget, 4 * self.nodes.size() + take_work(self.aig))


cdef inline Edge image_of(CircuitEngine engine, Edge edge) noexcept nogil:
    return edge if engine.image[edge >> 1] == NONE else mapped(&engine.image, edge)


cdef inline bint is_evaluated(CircuitEngine engine, int node) noexcept nogil:
    return engine.aig.nodes[node].left == NONE or (
        engine.valid_from[node] >= engine.changed_at[engine.aig.nodes[node].depth + 1])
