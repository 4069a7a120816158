"""Balancing: each conjunction of gates that nothing else reads is joined anew.

Repeats and contradictions show, the conjuncts of each block make their own tree, and outer blocks are joined first.
"""

from libc.stdint cimport uint64_t
from libcpp.algorithm cimport sort, unique
from libcpp.vector cimport vector

from qbfcore.base.aig cimport ONE, ZERO, Aig, Edge, Node, depth_of, is_gate, mapped
from qbfcore.base.budget cimport spend
from qbfcore.base.literal cimport Ints, is_negative, negated, node_of
from qbfcore.base.random cimport pair_key
from qbfcore.base.vectors cimport fill
from qbfcore.circuit.draft cimport Draft
from qbfcore.circuit.rules cimport conjoin_simply


cdef int balance(Draft draft) except -1:
    cdef Ints image, pending
    cdef vector[unsigned char] is_inner    # it belongs to its one reader's conjunction
    cdef vector[uint64_t] conjuncts
    cdef int node
    cdef Node gate
    cdef Edge edge
    with nogil:
        draft.identity(&image)
        is_inner.resize(image.size())
        for node in draft.gates:
            gate = draft.aig.nodes[node]
            is_inner[node_of(gate.left)] = merges(draft, gate.left)
            is_inner[node_of(gate.right)] = merges(draft, gate.right)
        for node in draft.gates:
            if is_inner[node]:
                continue
            conjuncts.clear()
            fill(&pending, 1, draft.aig.nodes[node].left)
            pending.push_back(draft.aig.nodes[node].right)
            while not pending.empty():
                edge = pending.back()
                pending.pop_back()
                if is_inner[node_of(edge)]:
                    pending.push_back(draft.aig.nodes[node_of(edge)].left)
                    pending.push_back(draft.aig.nodes[node_of(edge)].right)
                else:
                    edge = mapped(&image, edge)
                    conjuncts.push_back(pair_key(depth_of(draft.aig, edge) + 1, edge))
            image[node] = joined(draft.aig, &conjuncts)
            spend(draft.budget, 20 * conjuncts.size())
        return draft.adopt_image(&image)


cdef inline bint merges(Draft draft, Edge edge) noexcept nogil:
    """A multiplexer stays whole, since the encoder and the engines know it by its shape."""
    cdef Edge[3] parts
    return (not is_negative(edge) and is_gate(draft.aig, edge) and draft.readers[node_of(edge)] == 1
            and not draft.aig.is_choice(node_of(edge), parts))


cdef Edge joined(Aig aig, vector[uint64_t]* conjuncts) except -1 nogil:
    """Each conjunct has its depth in the upper half. They are overwritten."""
    cdef Edge result = ONE
    cdef size_t at, first = 0, end, step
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
