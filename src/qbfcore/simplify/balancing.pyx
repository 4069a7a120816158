"""Balancing: each conjunction of gates that nothing else reads is joined anew.

Repeats and contradictions show, the conjuncts of each block make their own tree, and outer blocks are joined first.
"""

from libcpp.algorithm cimport sort, unique

from qbfcore.aig.aig cimport ONE, ZERO, Node, depth_of, is_gate, mapped
from qbfcore.aig.two_level_rules cimport conjoin_simply
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport is_negative, negated, node_of
from qbfcore.util.random cimport pair_key
from qbfcore.util.vectors cimport fill


cdef int balance(Draft draft) except -1:
    cdef Ints image, edges
    cdef Flags is_inner
    cdef vector[uint64_t] keys
    cdef int node, at
    with nogil:
        draft.identity(&image)
        mark_inner(draft, &is_inner)
        for node in draft.gates:
            if not is_inner[node]:
                list_conjuncts(draft.aig, node, &is_inner, &edges)
                for at in range(edges.size()):
                    edges[at] = mapped(&image, edges[at])
                image[node] = balanced(draft.aig, &edges, &keys)
                spend(draft.budget, 20 * keys.size())
        return draft.adopt_image(&image)


cdef int mark_inner(Draft draft, Flags* is_inner) except -1 nogil:
    """By node: it belongs to its one reader's conjunction."""
    cdef int node
    cdef Node gate
    is_inner.resize(draft.aig.nodes.size())
    for node in draft.gates:
        gate = draft.aig.nodes[node]
        is_inner[0][node_of(gate.left)] = merges(draft, gate.left)
        is_inner[0][node_of(gate.right)] = merges(draft, gate.right)
    return 0


cdef int list_conjuncts(Aig aig, int top, Flags* is_inner, Ints* out) except -1 nogil:
    cdef size_t at = 0
    cdef Node gate = aig.nodes[top]
    fill(out, 1, gate.left)
    out.push_back(gate.right)
    while at < out.size():
        if is_inner[0][node_of(out[0][at])]:
            gate = aig.nodes[node_of(out[0][at])]
            out[0][at] = gate.left
            out.push_back(gate.right)
        else:
            at += 1
    return 0


cdef inline bint merges(Draft draft, Edge edge) noexcept nogil:
    """A multiplexer stays whole, since the encoder and the engines know it by its shape."""
    cdef Edge[3] parts
    return (not is_negative(edge) and is_gate(draft.aig, edge) and draft.readers[node_of(edge)] == 1
            and not draft.aig.is_choice(node_of(edge), parts))


cdef Edge balanced(Aig aig, Ints* edges, vector[uint64_t]* conjuncts) except -1 nogil:
    """Their conjunction. `conjuncts` is room for the distinct ones, each with its depth in the upper half."""
    cdef Edge edge, result = ONE
    cdef size_t at, first = 0, end, step
    conjuncts.clear()
    for edge in edges[0]:
        conjuncts.push_back(pair_key(depth_of(aig, edge) + 1, edge))
    sort(conjuncts.begin(), conjuncts.end())
    conjuncts.erase(unique(conjuncts.begin(), conjuncts.end()), conjuncts.end())
    for at in range(1, conjuncts.size()):
        if <Edge>conjuncts[0][at] == negated(<Edge>conjuncts[0][at - 1]):
            return ZERO
    while first < conjuncts.size():
        end, step = first, 1
        while end < conjuncts.size() and conjuncts[0][end] >> 32 == conjuncts[0][first] >> 32:
            end += 1
        while first + step < end:
            at = first
            while at + step < end:
                conjuncts[0][at] = conjoin_simply(aig, <Edge>conjuncts[0][at], <Edge>conjuncts[0][at + step])
                at += 2 * step
            step *= 2
        result, first = conjoin_simply(aig, result, <Edge>conjuncts[0][first]), end
    return result
