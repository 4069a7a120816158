"""An order of the inputs for decision diagrams.

A strategy that was made from diagrams is mostly choices on inputs, and shows their order in which choice leads to
which. For any other, the order of play keeps the diagrams about as small as the tree of the game.
"""

from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from qbfcore.check.graph cimport Edge, Graph, is_gate
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport NONE, Ints, edge_to, negated, node_of
from qbfcore.util.random cimport pair_key
from qbfcore.util.table cimport Table, table_get, table_set
from qbfcore.util.vectors cimport fill

cdef enum:
    GATES_PER_LINK = 25    # with no more for each choice that leads to another, the strategy counts as diagrams
    UNLINKED = 2           # ranks beyond any part of the links
    PLACED = 3


def input_order(Graph graph not None, goals, size_t most_inputs) -> list[int] | None:
    """The edges of the inputs that the goals read, or None if there are more than so many."""
    cdef Ints roots, cone, inputs, tested
    cdef vector[Ints] below
    cdef Edge edge
    cdef int node
    for edge in goals:
        roots.push_back(edge)
    graph.list_cone(roots.data(), roots.size(), &cone)
    edges = sorted([edge_to(node) for node in cone if not is_gate(graph, node)])
    if len(edges) > most_inputs:
        return None
    for edge in edges:
        inputs.push_back(node_of(edge))
    if GATES_PER_LINK * link_choices(graph, &cone, &inputs, &below) < <int64_t>cone.size():
        return edges
    drop_outvoted(&below)
    sort_by_links(&below, &tested)
    return [edges[node] for node in tested]


cdef int64_t link_choices(Graph graph, Ints* cone, Ints* inputs, vector[Ints]* below) except -1 nogil:
    """List for each input those that are tested right after it, as often as that is so. Returns how many there are."""
    cdef Ints index, tested    # by node: of an input, and of the input that a choice tests
    cdef Edge[3] parts
    cdef Edge edge
    cdef int node
    cdef int64_t links = 0
    fill(&index, graph.nodes.size(), NONE)
    fill(&tested, graph.nodes.size(), NONE)
    below.resize(inputs.size())
    for node in range(inputs.size()):
        index[inputs[0][node]] = node
    for node in cone[0]:
        if not is_gate(graph, node) or not graph.is_choice(node, parts) or parts[1] == negated(parts[2]):
            continue
        tested[node] = index[node_of(parts[0])]
        for edge in parts[1:3 if tested[node] != NONE else 1]:
            if tested[node_of(edge)] != NONE:
                below[0][tested[node]].push_back(tested[node_of(edge)])
                links += 1
    spend(graph.budget, 10 * cone.size())
    return links


cdef int drop_outvoted(vector[Ints]* below) except -1 nogil:
    """Rewriting turns some links round. Between two inputs, keep only those that go the more common way."""
    cdef Table votes
    cdef Ints kept
    cdef int at, other
    for at in range(below.size()):
        for other in below[0][at]:
            table_set(&votes, pair_key(at, other), max(table_get(&votes, pair_key(at, other)), 0) + 1)
    for at in range(below.size()):
        kept.clear()
        for other in below[0][at]:
            if table_get(&votes, pair_key(at, other)) > table_get(&votes, pair_key(other, at)):
                kept.push_back(other)
        below[0][at].swap(kept)
    return 0


cdef int sort_by_links(vector[Ints]* below, Ints* order) except -1 nogil:
    """Next comes the input with the least part of its links from those that are left.

    Among equals the busiest goes first, so that one which is rarely tested waits until another needs it placed.
    """
    cdef vector[double] above, links, rank
    cdef int at, other, best
    above.resize(below.size())
    rank.resize(below.size())
    for at in range(below.size()):
        for other in below[0][at]:
            above[other] += 1
    for at in range(below.size()):
        links.push_back(above[at] + below[0][at].size())
    while order.size() < below.size():
        best = 0
        for at in range(below.size()):
            if rank[at] != PLACED:
                rank[at] = above[at] / links[at] if links[at] else UNLINKED
            if rank[at] < rank[best] or rank[at] == rank[best] and links[at] > links[best]:
                best = at
        order.push_back(best)
        rank[best] = PLACED
        for other in below[0][best]:
            above[other] -= 1
    return 0
