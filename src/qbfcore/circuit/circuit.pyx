"""A prefix over a circuit."""

cimport cython
from libcpp.vector cimport vector

from qbfcore.base.aig cimport depth_of, edge_of, input_edge, is_gate, take_work
from qbfcore.base.budget cimport Budget, spend
from qbfcore.base.flat cimport Flat, clause_at, size_at
from qbfcore.base.literal cimport Ints, Lit, edge_to, negated, node_of
from qbfcore.base.strategy cimport prefix_graph


@cython.final
cdef class Circuit:
    def __init__(self, Flat formula not None):
        cdef int variable
        self.formula, self.aig = formula, prefix_graph(formula)
        self.definition.reserve(formula.variables)
        for variable in range(formula.variables):
            self.definition.push_back(input_edge(variable))

    def prefix(self) -> tuple[list[int], list[int]]:
        """The names and the levels of the variables."""
        return self.formula.name, self.formula.level

    def export(self) -> tuple[list[int], list[int], list[int], int]:
        """The names and the levels of the variables, and the gates and the root as AIGER numbers them."""
        cdef int variable
        inputs = [input_edge(variable) for variable in range(self.formula.variables)]
        [(gates, (root,))] = self.aig.extract(inputs, [self.root])
        return self.formula.name, self.formula.level, gates, root

    @property
    def size(self) -> int:
        """In nodes, dead ones included."""
        return self.aig.nodes.size()

    def extent(self, Budget budget not None) -> tuple[int, int]:
        """The numbers of inputs and of gates that the root reads."""
        cdef vector[unsigned char] is_read
        cdef int node, inputs = 0, gates = 0
        with nogil:
            is_read.resize(self.aig.nodes.size())
            is_read[node_of(self.root)] = True
            for node in range(node_of(self.root), 0, -1):
                if is_read[node] and is_gate(self.aig, edge_to(node)):
                    is_read[node_of(self.aig.nodes[node].left)] = is_read[node_of(self.aig.nodes[node].right)] = True
                    gates += 1
                else:
                    inputs += is_read[node]
            spend(budget, is_read.size())
        return inputs, gates

    @property
    def depth(self) -> int:
        """The innermost level that the matrix reads, or -1."""
        return depth_of(self.aig, self.root)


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
                edges.push_back(edge_of(negated(literal)))
            clauses.push_back(negated(circuit.aig.conjoin_all(&edges)))
            spend(budget, 10 + take_work(circuit.aig))
        circuit.root = circuit.aig.conjoin_all(&clauses, budget)
    return circuit
