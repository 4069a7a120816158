"""Walks over a sequential circuit, whose latches are inputs of the graph with an edge each for their next value."""

from qbfcore.aig.aig cimport ZERO, Aig, Edge, is_gate, take_work
from qbfcore.aig.traversal cimport ANY_DEPTH, begin_walk, copy_gate, image_edge, next_node
from qbfcore.circuit.sweeping cimport Sweeper
from qbfcore.util.budget cimport Budget, spend
from qbfcore.util.items cimport take_items
from qbfcore.util.literal cimport NONE, Ints, edge_to, node_of
from qbfcore.util.vectors cimport fill

cdef enum:
    SAT_TICKS_PER_NODE = 2000


def influence(Aig aig not None, roots, dict successors not None, Budget budget not None) -> list[int]:
    """The inputs that the roots read, then those that the next values of these read, and so on."""
    cdef Ints seen, pending, found
    cdef size_t at = 0
    cdef int node
    take_items(&pending, roots)
    fill(&seen, aig.nodes.size(), NONE)
    seen[0] = ZERO
    while at < pending.size():
        begin_walk(&aig.walk, pending[at], ANY_DEPTH, NULL)
        at += 1
        while (node := next_node(aig, &aig.walk, &seen)) != NONE:
            seen[node] = ZERO
            if not is_gate(aig, edge_to(node)):
                found.push_back(edge_to(node))
                pending.push_back(successors.get(edge_to(node), ZERO))
        spend(budget, 50 + 2 * aig.walk.steps)
    spend(budget, seen.size() >> 3)
    return found


def substituted(Aig aig not None, edges, dict values not None, Budget budget not None) -> list[int]:
    """With these edges for some inputs, all at once."""
    cdef Ints image, results
    cdef Edge edge, value
    cdef int node
    fill(&image, aig.nodes.size(), NONE)
    for edge, value in values.items():
        image[node_of(edge)] = value
    for edge in edges:
        begin_walk(&aig.walk, edge, ANY_DEPTH, NULL)
        while (node := next_node(aig, &aig.walk, &image)) != NONE:
            value = copy_gate(aig, node, aig, &image) if is_gate(aig, edge_to(node)) else edge_to(node)
            image[node] = value
        results.push_back(image_edge(&image, edge))
        spend(budget, 100 + 2 * aig.walk.steps + take_work(aig))
    return results


def conjuncts_of(Aig aig not None, Edge edge) -> list[int]:
    cdef Ints found
    aig.conjuncts(edge, &found)
    return found


def swept(Aig aig not None, edges, Budget budget not None) -> list[int]:
    cdef Sweeper sweeper = Sweeper(aig, budget)
    cdef Ints results
    cdef size_t at
    cdef Edge edge
    take_items(&results, edges)
    sweeper.sat_ticks = SAT_TICKS_PER_NODE * <long>aig.nodes.size()
    with nogil:
        for at in range(results.size()):
            edge = sweeper.sweep(results[at])
            results[at] = edge
    return results
