"""A goal under a value for one input, in a graph of its own, which holds no other gates."""

from libcpp.algorithm cimport sort

from qbfcore.check.graph cimport ONE, ZERO, Edge, Graph, Node, is_gate, mapped
from qbfcore.util.literal cimport NONE, Ints, is_negative, negated_if, node_of
from qbfcore.util.vectors cimport fill


def restricted(Graph graph not None, Edge goal, Edge fact, inputs) -> tuple[Graph, int, list[int | None]]:
    """The fact is an input or its negation. Returns the new graph, the goal there, and what became of the `inputs`.

    Inputs keep their order. One that the goal does not read becomes None, and a constant stays.
    """
    cdef Graph copy = Graph(graph.budget)
    cdef Ints image, cone, read
    cdef Node gate
    cdef int node
    if fact <= ONE or is_gate(graph, node_of(fact)):
        raise ValueError("the fact is about no input")
    with nogil:
        graph.list_cone(&goal, 1, &cone)
        for node in cone:
            if not is_gate(graph, node):
                read.push_back(node)
        sort(read.begin(), read.end())
        fill(&image, graph.nodes.size(), NONE)
        image[0] = ZERO
        for node in read:
            image[node] = copy.add_input()
        image[node_of(fact)] = negated_if(ONE, is_negative(fact))
        for node in cone:
            gate = graph.nodes[node]
            if is_gate(graph, node):
                image[node] = copy.conjoin(mapped(&image, gate.left), mapped(&image, gate.right))
    kept = [None if edge is None or image[node_of(edge)] == NONE else mapped(&image, edge) for edge in inputs]
    return copy, mapped(&image, goal), kept
