"""Put the equations among a goal's conjuncts into it, such as those that give the next state of a game.

Where the goal is true, each such input has the value of the other side. So the goal is still true there with the other
side in the input's place.
"""

from libc.stdint cimport uint64_t

from qbfcore.check.graph cimport ZERO, Edge, Graph, Node, is_gate, mapped
from qbfcore.util.literal cimport NONE, Ints, edge_to, is_negative, negated, negated_if, node_of
from qbfcore.util.table cimport Table, table_get, table_set
from qbfcore.util.vectors cimport fill


def solve_equations(Graph graph not None, Edge goal) -> int:
    """A goal that can be true if this one can."""
    cdef Ints image, sides, cone
    cdef int node
    cdef Node gate
    with nogil:
        fill(&image, graph.nodes.size(), NONE)
        find_equations(graph, goal, &image, &sides)
        # An input that another side reads would stay, and its equation would only become harder.
        graph.list_cone(sides.data(), sides.size(), &cone)
        for node in cone:
            image[node] = NONE
        image[0] = ZERO
        graph.list_cone(&goal, 1, &cone)
        for node in cone:
            gate = graph.nodes[node]
            if is_gate(graph, node):
                image[node] = graph.conjoin(mapped(&image, gate.left), mapped(&image, gate.right))
            elif image[node] == NONE:
                image[node] = edge_to(node)
    return mapped(&image, goal)


cdef int find_equations(Graph graph, Edge goal, Ints* image, Ints* sides) except -1 nogil:
    """¬(a ∧ b) and ¬(¬a ∧ ¬b) say that a is ¬b."""
    cdef Ints conjuncts
    cdef Table denied
    cdef Edge edge, a, b
    graph.list_conjuncts(goal, &conjuncts)
    for edge in conjuncts:
        if not is_negative(edge) or not is_gate(graph, node_of(edge)):
            continue
        a, b = graph.nodes[node_of(edge)].left, graph.nodes[node_of(edge)].right
        table_set(&denied, <uint64_t>a << 32 | b, True)
        if table_get(&denied, <uint64_t>negated(a) << 32 | negated(b)) == NONE:
            continue
        if not is_gate(graph, node_of(b)):
            a, b = b, a
        if not is_gate(graph, node_of(a)):
            image[0][node_of(a)] = negated_if(negated(b), is_negative(a))
            sides.push_back(b)
    return 0
