"""Rebuilding a cone from the inputs up, in its own graph or in another.

An image gives each node that has been rebuilt its new edge, and has NONE for the others. Where the nodes are listed,
`copy_gates` rebuilds them in that order. Where they are not, a walk finds the nodes that still lack an image:

    begin_walk(&walk, root, ANY_DEPTH, NULL)
    while (node := next_node(aig, &walk, &image)) != NONE:
        image[node] = copy_gate(aig, node, target, &image)
"""

from qbfcore.aig.aig cimport Aig, Edge, Node, Walk, take_work
from qbfcore.aig.two_level_rules cimport conjoin_simply
from qbfcore.util.budget cimport Budget, spend
from qbfcore.util.literal cimport NONE, Ints, is_negative, negated_if, node_of
from qbfcore.util.table cimport NodeTable, table_get, table_set
from qbfcore.util.vectors cimport fill

cdef enum:
    ANY_DEPTH = -1

ctypedef fused Image:
    Ints         # by node
    NodeTable    # for a cost that follows the cone, not the graph


cdef inline Edge image_edge(Image* image, Edge edge) noexcept nogil:
    """A node without an image stands for itself."""
    cdef Edge found
    if Image is NodeTable:
        found = table_get(image, node_of(edge))
    else:
        found = image[0][node_of(edge)]
    return edge if found == NONE else negated_if(found, is_negative(edge))


cdef inline Edge copy_gate(Aig source, int node, Aig target, Image* image) except -1 nogil:
    cdef Node gate = source.nodes[node]
    return target.conjoin(image_edge(image, gate.left), image_edge(image, gate.right))


cdef inline Edge simplify_gate(Aig source, int node, Aig target, Ints* image) except -1 nogil:
    """As `copy_gate`, by the two-level rules."""
    cdef Node gate = source.nodes[node]
    return conjoin_simply(target, image_edge(image, gate.left), image_edge(image, gate.right))


cdef inline int copy_gates(
    Aig source, Ints* nodes, Aig target, Image* image, Budget budget, int ticks_per_gate
) except -1 nogil:
    """Each node comes after those that it reads. The inputs among them are skipped."""
    cdef int node
    cdef Edge edge
    for node in nodes[0]:
        if source.nodes[node].left != NONE:
            edge = copy_gate(source, node, target, image)
            if Image is NodeTable:
                table_set(image, node, edge)
            else:
                image[0][node] = edge
            spend(budget, ticks_per_gate + take_work(target))
    return 0


cdef inline int begin_walk(Walk* walk, Edge root, int least_depth, Ints* definitions) except -1 nogil:
    """It does not look below a node of a smaller depth. With `definitions`, by node, it goes on below an input."""
    fill(&walk.path, 1, node_of(root))
    walk.least_depth, walk.definitions, walk.steps = least_depth, definitions, 0
    return 0


cdef inline int next_node(Aig aig, Walk* walk, Ints* image) except -2 nogil:
    """A node that lacks an image while its operands have one, or NONE at the end. The caller gives it its image."""
    cdef int node, operand
    while not walk.path.empty():
        node = walk.path.back()
        walk.steps += 1
        if image[0][node] != NONE:
            walk.path.pop_back()
        elif aig.nodes[node].depth < walk.least_depth:
            return node
        else:
            operand = awaited(aig, node, NONE if walk.definitions == NULL else walk.definitions[0][node], image)
            if operand == NONE:
                return node
            walk.path.push_back(operand)
    return NONE


cdef inline int awaited(Aig aig, int node, Edge definition, Ints* image) noexcept nogil:
    """The first operand without an image, or NONE. An input's operand is its definition, unless that is NONE."""
    cdef Node gate = aig.nodes[node]
    if gate.left == NONE:
        return node_of(definition) if definition != NONE and image[0][node_of(definition)] < 0 else NONE
    if image[0][node_of(gate.left)] < 0:
        return node_of(gate.left)
    return node_of(gate.right) if image[0][node_of(gate.right)] < 0 else NONE
