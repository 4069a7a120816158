"""Independent parts: a conjunction is true if all its parts are, provided that no two share an existential.

They may share universals, since that quantifier distributes over the conjunction. The same holds of a disjunction with
the players swapped. Each part gets a prefix of its own variables, so blocks merge that only the others kept apart.
"""

from libcpp.vector cimport vector

from qbfcore.aig.aig cimport Node, take_work
from qbfcore.circuit.qaig cimport Qaig, narrowed
from qbfcore.util.budget cimport spend
from qbfcore.util.bundles cimport Bundles, bundles_prepare, is_worth_splitting, part_of
from qbfcore.util.literal cimport NONE, is_negative, negated_if, node_of
from qbfcore.util.players cimport Player, player_at
from qbfcore.util.union_find cimport leader_of
from qbfcore.util.vectors cimport fill

cdef enum:
    MOST_COPIES = 2    # times the whole that the parts may add up to, with what they share


def parts_of(Qaig circuit not None, Budget budget not None, int least_nodes) -> tuple[bool, list[Qaig]]:
    """The value that needs all parts, and the parts: none unless two have so many nodes of their own.

    The circuit must have no definitions.
    """
    cdef Aig aig = circuit.aig.copy()
    cdef bint sign = is_negative(circuit.root)
    cdef Ints goals
    cdef Edge goal
    cdef size_t total = 0
    if sign and circuit.formula.dependent:
        return True, []
    with nogil:
        split_goal(aig, negated_if(circuit.root, sign), sign, least_nodes, &goals, budget)
    parts = []
    for goal in goals:
        parts.append(narrowed(circuit.formula, aig, negated_if(goal, sign), circuit.gates, budget))
        total += len(parts[len(parts) - 1].aig) - 1
        if total > MOST_COPIES * aig.nodes.size():
            return True, []
    return not sign, parts


cdef int split_goal(Aig aig, Edge goal, int level, int least_nodes, Ints* parts, Budget budget) except -1 nogil:
    """Into conjuncts that share no variable that the player of this level sets there or later, or else into none."""
    cdef Ints conjuncts, nodes, leader, size
    cdef vector[Ints] groups
    cdef Bundles bundles
    cdef int own
    cdef size_t at
    aig.conjuncts(goal, &conjuncts)
    aig.cone(conjuncts.data(), conjuncts.size(), level, &nodes)
    connect(aig, &nodes, player_at(level), &leader, &size)
    bundles_prepare(&bundles, leader.size(), least_nodes, nodes.size())
    for goal in conjuncts:
        own = find(&leader, node_of(goal))
        own = part_of(&bundles, 0, 0) if own == NONE else part_of(&bundles, own, size[own])
        groups.resize(bundles.parts)
        groups[own].push_back(goal)
    for at in range(groups.size() if is_worth_splitting(&bundles) else 0):
        parts.push_back(aig.conjoin_all(&groups[at], budget))
    return spend(budget, 8 * nodes.size() + take_work(aig))


cdef int connect(Aig aig, Ints* nodes, Player player, Ints* leader, Ints* size) except -1 nogil:
    """Union and find over the nodes that read one of this player's variables. The others have no leader."""
    cdef int node, other, side
    cdef Node gate
    fill(leader, aig.nodes.size(), NONE)
    fill(size, aig.nodes.size(), 1)
    for node in nodes[0]:
        gate = aig.nodes[node]
        if gate.left == NONE and player_at(gate.depth) == player:
            leader[0][node] = node
        for side in range(0 if gate.left == NONE else 2):
            other = find(leader, node_of(gate.right if side else gate.left))
            if other != NONE and other != node:
                leader[0][node] = leader[0][other] = node
                size[0][node] += size[0][other]
    return 0


cdef inline int find(Ints* leader, int node) noexcept nogil:
    return NONE if leader[0][node] == NONE else leader_of(leader, node)
