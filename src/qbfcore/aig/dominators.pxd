"""The tree of the nodes through which all paths to the root go, with jump pointers to find ancestors quickly."""

from libcpp.vector cimport vector

from qbfcore.util.literal cimport NONE

cdef struct Dominator:
    int parent     # NONE until a reader has been seen
    int jump
    int height     # below the root

ctypedef vector[Dominator] Dominators


cdef inline void settle(Dominators* tree, int node) noexcept nogil:
    """Once all of the node's readers have been noted."""
    cdef Dominator* own = &tree[0][node]
    if own.parent == NONE:
        own[0] = Dominator(node, node, 0)
        return
    cdef Dominator parent = tree[0][own.parent], far = tree[0][parent.jump]
    own.height = parent.height + 1
    own.jump = far.jump if parent.height - far.height == far.height - tree[0][far.jump].height else own.parent


cdef inline int ancestor_at(Dominators* tree, int node, int height) noexcept nogil:
    while tree[0][node].height > height:
        node = tree[0][node].jump if tree[0][tree[0][node].jump].height >= height else tree[0][node].parent
    return node


cdef inline void note_reader(Dominators* tree, int node, int reader) noexcept nogil:
    """The reader must be settled."""
    cdef int other = tree[0][node].parent
    if other != NONE:
        other = ancestor_at(tree, other, tree[0][reader].height)
        reader = ancestor_at(tree, reader, tree[0][other].height)
        while other != reader:
            if tree[0][other].jump != tree[0][reader].jump:
                other, reader = tree[0][other].jump, tree[0][reader].jump
            else:
                other, reader = tree[0][other].parent, tree[0][reader].parent
    tree[0][node].parent = reader


cdef inline bint dominates(Dominators* tree, int upper, int node) noexcept nogil:
    return ancestor_at(tree, node, tree[0][upper].height) == upper
