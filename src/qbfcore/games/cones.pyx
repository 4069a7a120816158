"""Walks over a sequential circuit, whose latches are inputs of the graph with an edge each for their next value."""

from qbfcore.aig.aig cimport ZERO, Aig, Edge, is_gate
from qbfcore.aig.substitution cimport Substitution, replace
from qbfcore.aig.traversal cimport ANY_DEPTH, begin_walk, next_node
from qbfcore.circuit.sweeping cimport Sweeper
from qbfcore.util.budget cimport Budget, spend
from qbfcore.util.items cimport take_items
from qbfcore.util.literal cimport NONE, Ints, edge_to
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
    cdef Substitution substitution = Substitution(aig)
    cdef Ints roots
    cdef int node
    take_items(&roots, edges)
    substitution.begin(roots.data(), roots.size(), 0)
    for node in substitution.inputs:
        if edge_to(node) in values:
            replace(substitution, node, values[edge_to(node)])
    substitution.apply(roots.data(), roots.size(), budget)
    return roots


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
