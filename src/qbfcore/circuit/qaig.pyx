"""A quantified and-inverter graph: a prefix over a circuit."""

cimport cython
from libcpp.algorithm cimport sort
from libcpp.vector cimport vector

from qbfcore.aig.aig cimport depth_of, edge_of, input_edge, input_node, input_variable, is_gate, mapped, take_work
from qbfcore.aig.traversal cimport copy_gates
from qbfcore.formula.flat cimport clause_at, size_at
from qbfcore.formula.strategy cimport prefix_graph
from qbfcore.formula.subprefix cimport narrow_prefix
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport Lit, edge_to, negated, node_of
from qbfcore.util.vectors cimport fill


@cython.final
cdef class Qaig:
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


def clause_circuit(Flat formula not None, Budget budget not None) -> Qaig:
    """The clauses as they are, with every variable an input."""
    cdef Qaig circuit = Qaig(formula)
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


cdef Qaig narrowed(Flat formula, Aig aig, Edge root, int gates, Budget budget, Ints* levels=NULL):
    """The root alone, under a prefix of the variables that it reads. Each is named by its index in `formula`.

    `levels`, by variable, put them in another order.
    """
    cdef Ints nodes, variables, image
    cdef int node
    with nogil:
        aig.cone(&root, 1, 0, &nodes)
        sort(nodes.begin(), nodes.end())
        for node in nodes:
            if not is_gate(aig, edge_to(node)):
                variables.push_back(input_variable(node))
    cdef Qaig circuit = Qaig(narrow_prefix(formula, &variables, levels, budget))
    with nogil:
        fill(&image, aig.nodes.size(), 0)
        for node in range(circuit.formula.variables):
            image[input_node(circuit.formula.name[node])] = input_edge(node)
        circuit.aig.reserve(nodes.size())
        copy_gates(aig, &nodes, circuit.aig, &image, budget, 20)
        circuit.root, circuit.gates = mapped(&image, root), min(gates, <int>(nodes.size() - variables.size()))
    return circuit
