"""Whole parts of graphs, for the Python layer to put together: it keeps edges, and never looks at a gate."""

from qbfcore.aig.aig cimport Aig, Edge, depth_of, input_edge, input_node, take_work
from qbfcore.aig.traversal cimport copy_gates, image_edge
from qbfcore.circuit.components cimport split_goal
from qbfcore.circuit.qaig cimport Qaig
from qbfcore.formula.flat cimport Flat
from qbfcore.util.budget cimport Budget, spend
from qbfcore.util.items cimport take_items
from qbfcore.util.literal cimport NONE, Ints, edge_to
from qbfcore.util.table cimport NodeTable, table_set
from qbfcore.util.vectors cimport fill


def depth(Aig aig not None, Edge edge) -> int:
    """The innermost level that it reads, or -1."""
    return depth_of(aig, edge)


def inputs_of(Aig aig not None, given_edges) -> list[int]:
    """The inputs that the edges read, the nearest to the first edge first: a good order for a diagram."""
    cdef Ints edges, nodes
    cdef int node
    take_items(&edges, given_edges)
    aig.support(edges.data(), edges.size(), &nodes)
    return [edge_to(node) for node in nodes][::-1]


def gate_count(Aig aig not None, Edge edge) -> int:
    cdef Ints nodes
    cdef int node
    aig.cone(&edge, 1, 0, &nodes)
    return sum([aig.nodes[node].left != NONE for node in nodes])


def conjuncts_of(Aig aig not None, Edge edge) -> list[int]:
    cdef Ints edges
    aig.conjuncts(edge, &edges)
    return edges


def conjunction(Aig aig not None, given_edges, Budget budget not None) -> int:
    cdef Ints edges
    cdef Edge edge
    take_items(&edges, given_edges)
    with nogil:
        edge = aig.conjoin_all(&edges, budget)
    return edge


def independent_parts(Aig aig not None, Edge goal, int level, int least_nodes, Budget budget not None) -> list[int]:
    """Conjuncts that share no variable that the player of this level sets there or later: at least the goal itself."""
    cdef Ints parts
    with nogil:
        split_goal(aig, goal, level, least_nodes, &parts, budget)
    return [goal] if parts.empty() else parts


def copied(Aig source not None, Edge edge, Aig target not None, dict inputs not None, Budget budget not None) -> int:
    """`inputs` has the edge in the target for each input that it reads. The cost follows the edge's cone."""
    cdef NodeTable image
    cdef Ints nodes
    cdef int node
    source.cone(&edge, 1, 0, &nodes)
    for node in nodes:
        if source.nodes[node].left == NONE:
            table_set(&image, node, <Edge>inputs[edge_to(node)])
    with nogil:
        copy_gates(source, &nodes, target, &image, budget, 10)
    return image_edge(&image, edge)


def included(Qaig circuit not None, Aig target not None, given_inputs, Budget budget not None) -> int:
    """Its matrix, with these edges for its variables."""
    cdef Ints inputs, image
    cdef Edge root
    take_items(&inputs, given_inputs)
    cdef Aig source = circuit.aig.copy()    # a walk marks the nodes, and other threads may be reading the circuit
    cdef size_t variable
    fill(&image, source.nodes.size(), NONE)
    for variable in range(inputs.size()):
        image[input_node(variable)] = inputs[variable]
    with nogil:
        root = source.compose(target, &image, circuit.root)
        spend(budget, take_work(source) + take_work(target))
    return root


def circuit_under(Flat prefix not None, Aig aig not None, Edge edge, list inputs, Budget budget not None) -> Qaig:
    """The edge as a matrix. The inputs stand for the variables of the prefix."""
    cdef Qaig circuit = Qaig(prefix)
    cdef int variable
    image = {inputs[variable]: input_edge(variable) for variable in range(prefix.variables)}
    circuit.root, circuit.gates = copied(aig, edge, circuit.aig, image, budget), 1
    return circuit


def bare_circuit(Aig aig not None, Edge root) -> Qaig:
    """For an engine that is asked for no move and no strategy. The depths of the inputs are all the prefix."""
    cdef Qaig circuit = Qaig(Flat())
    circuit.aig, circuit.root, circuit.gates = aig, root, 1
    return circuit
