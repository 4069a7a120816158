"""Conjunction with the two-level rules of Brummayer and Biere 2006. None of them makes more than one new gate."""

from qbfcore.aig.aig cimport ONE, ZERO, Aig, Edge, Node
from qbfcore.util.literal cimport NONE, is_negative, negated, negated_if, node_of


cdef inline Edge conjoin_simply(Aig aig, Edge a, Edge b) except -1 nogil:
    cdef Edge[2] pair = [a, b]
    while pair[0] > ONE and pair[1] > ONE and (shrinks(aig, &pair[0], &pair[1]) or shrinks(aig, &pair[1], &pair[0])):
        aig.work += 4
    return aig.conjoin(pair[0], pair[1])


cdef inline bint shrinks(Aig aig, Edge* edge, Edge* other) noexcept nogil:
    """Replace `edge` by something older, given that `other` holds."""
    cdef Node gate = aig.nodes[node_of(edge[0])]
    if gate.left == NONE:
        return False
    cdef int left = known(aig, gate.left, other[0]), right = known(aig, gate.right, other[0])
    if left == ZERO or right == ZERO:
        edge[0] = ONE if is_negative(edge[0]) else ZERO
    elif left == ONE or right == ONE:
        edge[0] = negated_if(gate.right if left == ONE else gate.left, is_negative(edge[0]))
    else:
        return resolves(aig, edge, other)
    return True


cdef inline int known(Aig aig, Edge edge, Edge fact) noexcept nogil:
    """The edge's value if the fact, or one of its two conjuncts, is about it. Else NONE."""
    cdef Node gate = aig.nodes[node_of(fact)]
    if node_of(edge) == node_of(fact):
        return edge == fact
    if is_negative(fact) or gate.left == NONE:
        return NONE
    if node_of(edge) == node_of(gate.left):
        return edge == gate.left
    return edge == gate.right if node_of(edge) == node_of(gate.right) else NONE


cdef inline bint resolves(Aig aig, Edge* edge, Edge* other) noexcept nogil:
    """¬(a ∧ b) ∧ ¬(a ∧ ¬b) is ¬a."""
    cdef Node first = aig.nodes[node_of(edge[0])], second = aig.nodes[node_of(other[0])]
    if not is_negative(edge[0]) or not is_negative(other[0]):
        return False
    if first.left == second.left and first.right == negated(second.right):
        edge[0], other[0] = negated(first.left), ONE
    elif first.right == second.right and first.left == negated(second.left):
        edge[0], other[0] = negated(first.right), ONE
    else:
        return False
    return True
