"""Putting functions in the place of edges, in the checker's graph."""

from qbfcore.check.graph cimport ZERO, Edge, Graph, Node, is_gate, mapped
from qbfcore.util.literal cimport NONE, Ints, edge_to, is_negative, negated_if, node_of
from qbfcore.util.vectors cimport fill


def with_moves(Graph graph not None, Edge goal, moves) -> tuple[int, list[int]]:
    """Each move is an edge and its function, into which the earlier moves are put. Returns the goal and the functions.

    Under values for which each edge equals its function, the goal keeps its value.
    """
    cdef Ints image
    cdef Edge edge, function
    moves, functions = list(moves), []
    fill(&image, graph.nodes.size(), NONE)
    image[0] = ZERO
    for edge, function in moves:
        with nogil:
            function = rebuilt(graph, &image, function)
        image[node_of(edge)] = negated_if(function, is_negative(edge))
        functions.append(function)
    with nogil:
        goal = rebuilt(graph, &image, goal)
    return goal, functions


cdef Edge rebuilt(Graph graph, Ints* image, Edge edge) except -1 nogil:
    cdef Ints stack
    cdef Node gate
    cdef int node
    stack.push_back(node_of(edge))
    while not stack.empty():
        node, gate = stack.back(), graph.nodes[stack.back()]
        if image[0][node] != NONE:
            stack.pop_back()
        elif not is_gate(graph, node):
            image[0][node] = edge_to(node)
        elif image[0][node_of(gate.left)] == NONE:
            stack.push_back(node_of(gate.left))
        elif image[0][node_of(gate.right)] == NONE:
            stack.push_back(node_of(gate.right))
        else:
            image[0][node] = graph.conjoin(mapped(image, gate.left), mapped(image, gate.right))
    return mapped(image, edge)
