"""The input on which to split a goal. A strategy for a game falls apart on the opponent's first moves.

Three-valued simulation tries both values of the first inputs at once, one in each bit of a word. A search takes about
the square of the gates that a value leaves.
"""

from libc.stdint cimport uint64_t
from libcpp.algorithm cimport sort
from libcpp.vector cimport vector

from qbfcore.check.graph cimport Edge, Graph, Node, is_gate
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport NONE, Ints, edge_to, negated, node_of

cdef enum:
    CANDIDATES = 32    # each has two bits
    SAMPLES = 2000     # at least so many gates are counted, where there are as many


def pivot(Graph graph not None, Edge goal, size_t least_gates, double most_cost) -> int | None:
    """None for a smaller goal, or if the two halves would cost more than so many times the whole."""
    cdef Ints cone, inputs, gates
    cdef vector[uint64_t] is_open
    cdef int node, at, best = NONE
    cdef double cost
    cdef vector[double] left    # by trial: the open gates among the samples
    graph.list_cone(&goal, 1, &cone)
    for node in cone:
        (&gates if is_gate(graph, node) else &inputs).push_back(node)
    if gates.size() < max(least_gates, <size_t>1):
        return None
    sort(inputs.begin(), inputs.end())
    inputs.resize(min(inputs.size(), <size_t>CANDIDATES))
    mark_open(graph, goal, &inputs, &gates, &is_open)
    cdef int stride = max(<int>gates.size() // SAMPLES, 1), samples = gates.size() // stride
    left.resize(2 * CANDIDATES)
    for node in range(samples):
        for at in range(2 * CANDIDATES):
            left[at] += is_open[gates[node * stride]] >> at & 1
    for at in range(inputs.size()):
        cost = (left[2 * at] * left[2 * at] + left[2 * at + 1] * left[2 * at + 1]) / samples / samples
        if cost < most_cost:
            best, most_cost = inputs[at], cost
    return None if best == NONE else edge_to(best)


cdef int mark_open(Graph graph, Edge goal, Ints* inputs, Ints* gates, vector[uint64_t]* is_open) except -1 nogil:
    """By node, the trials in which it has no value yet, and the goal still reads it."""
    cdef vector[uint64_t] holds    # by edge
    cdef Node gate
    cdef Edge edge
    cdef int at, node
    holds.resize(2 * graph.nodes.size())
    is_open.resize(graph.nodes.size())
    for at in range(inputs.size()):
        edge = edge_to(inputs[0][at])
        holds[edge], holds[negated(edge)] = <uint64_t>1 << 2 * at, <uint64_t>2 << 2 * at
    for node in gates[0]:
        gate, edge = graph.nodes[node], edge_to(node)
        holds[edge] = holds[gate.left] & holds[gate.right]
        holds[negated(edge)] = holds[negated(gate.left)] | holds[negated(gate.right)]
    is_open[0][node_of(goal)] = ~<uint64_t>0
    for at in range(<int>gates.size() - 1, -1, -1):
        node = gates[0][at]
        gate, edge = graph.nodes[node], edge_to(node)
        is_open[0][node] &= ~(holds[edge] | holds[negated(edge)])
        is_open[0][node_of(gate.left)] |= is_open[0][node]
        is_open[0][node_of(gate.right)] |= is_open[0][node]
        is_open[0][node] &= ~(holds[gate.left] | holds[gate.right])
    return spend(graph.budget, 3 * graph.nodes.size() + 10 * gates.size())
