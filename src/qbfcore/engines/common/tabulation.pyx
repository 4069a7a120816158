"""Decide a goal on few inputs by its whole function: its truth table, or else its decision diagram.

Clause learning is weak on multipliers and on sums in different orders. A table's cost is known beforehand.
"""

from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from qbfcore.aig.aig cimport is_gate, mapped
from qbfcore.bdd.building cimport build_diagrams
from qbfcore.bdd.manager cimport Manager
from qbfcore.bdd.unique_table cimport Bdd, cofactor, top_variable
from qbfcore.util.bits cimport lowest_bit, truth_column
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport ERROR, FALSE, NONE, TRUE, UNKNOWN, edge_to, is_negative, node_of
from qbfcore.util.vectors cimport fill

from qbfcore.util.budget import Stopped

cdef enum:
    LANES = 8                 # words of 64 rows that a gate computes at once
    LANE_INPUTS = 9           # that those rows cover
    TABLE_WORTH = 8           # times the ticks that search has had, since a table never fails
    MOST_TABLE_INPUTS = 36
    MOST_DIAGRAM_INPUTS = 128
    LEAST_DIAGRAM_TICKS = 2000000
    DIAGRAM_NODES = 2000000


cdef Verdict tabulate(Aig aig, Edge goal, int64_t ticks, Budget budget, Ints* point) except ERROR:
    """Within about the ticks that search has failed in. If it can be true, `point` has the input nodes to set."""
    cdef Ints nodes, inputs
    cdef int node
    cdef Verdict verdict
    aig.cone(&goal, 1, 0, &nodes)
    for node in nodes:
        if not is_gate(aig, edge_to(node)):
            inputs.push_back(edge_to(node))
    cdef int count = inputs.size()
    if count <= MOST_TABLE_INPUTS and pass_ticks(nodes.size()) << max(count - LANE_INPUTS, 0) <= TABLE_WORTH * ticks:
        with nogil:
            verdict = by_table(aig, goal, &nodes, &inputs, budget, point)
        return verdict
    if count > MOST_DIAGRAM_INPUTS or ticks < LEAST_DIAGRAM_TICKS:
        return UNKNOWN
    return by_diagram(aig, goal, &inputs, ticks, budget, point)


cdef inline int64_t pass_ticks(size_t nodes) noexcept nogil:
    return 2 * min(nodes, <size_t>1 << 30)


cdef Verdict by_table(Aig aig, Edge goal, Ints* nodes, Ints* inputs, Budget budget, Ints* point) except ERROR nogil:
    cdef vector[uint64_t] words
    cdef Ints place, operands
    cdef int node, lane, count = inputs.size()
    cdef size_t at
    cdef uint64_t batch, hits
    fill(&place, aig.nodes.size(), NONE)
    for at in range(count):
        place[node_of(inputs[0][at])] = edge_to(at)
    for node in nodes[0]:
        if place[node] == NONE:
            place[node] = edge_to(count + operands.size() // 2)
            operands.push_back(mapped(&place, aig.nodes[node].left))
            operands.push_back(mapped(&place, aig.nodes[node].right))
    words.resize(LANES * nodes.size())
    goal = mapped(&place, goal)
    for batch in range(<uint64_t>1 << max(count - LANE_INPUTS, 0)):
        for at in range(count):
            for lane in range(LANES):
                words[LANES * at + lane] = truth_column(at) if at < 6 else -((LANES * batch + lane) >> (at - 6) & 1)
        simulate(words.data(), count, &operands)
        for lane in range(LANES):
            hits = words[LANES * node_of(goal) + lane] ^ -<uint64_t>is_negative(goal)
            for at in range(count if hits else 0):
                if words[LANES * at + lane] >> lowest_bit(hits) & 1:
                    point.push_back(node_of(inputs[0][at]))
            if hits:
                return TRUE
        spend(budget, pass_ticks(nodes.size()))
    return FALSE


cdef void simulate(uint64_t* words, int inputs, Ints* operands) noexcept nogil:
    cdef size_t gate
    cdef int lane, left, right
    cdef uint64_t[LANES] result    # apart from `words`, so that the compiler sees no overlap
    for gate in range(operands.size() // 2):
        left, right = operands[0][2 * gate], operands[0][2 * gate + 1]
        for lane in range(LANES):
            result[lane] = ((words[LANES * node_of(left) + lane] ^ -<uint64_t>is_negative(left))
                            & (words[LANES * node_of(right) + lane] ^ -<uint64_t>is_negative(right)))
        for lane in range(LANES):
            words[LANES * (inputs + gate) + lane] = result[lane]


cdef Verdict by_diagram(Aig aig, Edge goal, Ints* inputs, int64_t ticks, Budget budget, Ints* point) except ERROR:
    cdef Budget trial = Budget(budget.limits)
    cdef Manager manager = Manager(inputs.size(), trial, DIAGRAM_NODES)
    cdef Ints roots
    cdef int variable, slot
    roots.push_back(goal)
    trial.grant(ticks)
    try:
        with nogil:
            slot = build_diagrams(manager, aig, inputs, &roots)
    except Stopped:    # a limit of the whole solve stops the caller's budget too
        manager.gave_up = True
    spend(budget, trial.ticks)
    if manager.gave_up:
        return UNKNOWN
    cdef Bdd bdd = manager.nodes.held[slot]
    while bdd > 1:
        variable = top_variable(manager.nodes, bdd)
        if not cofactor(manager.nodes, bdd, variable, False):
            point.push_back(node_of(inputs[0][variable]))
        bdd = cofactor(manager.nodes, bdd, variable, False) or cofactor(manager.nodes, bdd, variable, True)
    return TRUE if bdd else FALSE
