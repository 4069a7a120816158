"""Rebuild a part of a graph with edges in the place of its inputs. The cost follows that part, not the graph.

Call `begin`, `replace` any of its `inputs`, and `apply`. The cone stays, so the last two steps may be repeated.
"""

cimport cython

from qbfcore.aig.aig cimport ONE, ZERO, Node, take_work
from qbfcore.aig.traversal cimport copy_gate
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport NONE, node_of

cdef enum:
    NEEDED = -2    # in the place of an image


@cython.final
cdef class Substitution:
    def __init__(self, Aig aig not None):
        self.aig = aig

    cdef int begin(self, const Edge* roots, int count, int least_depth) except -1 nogil:
        """The cone is what the roots read at this depth or deeper."""
        cdef int node
        self.least_depth = least_depth
        self.aig.cone(roots, count, least_depth, &self.nodes)
        self.image.resize(self.aig.nodes.size(), NONE)
        self.inputs.clear()
        for node in self.nodes:
            if self.aig.nodes[node].left == NONE:
                self.inputs.push_back(node)
        return 0

    cdef int apply(self, Edge* roots, int count, Budget budget) except -1 nogil:
        """Overwrite the roots with their images, and forget the replacements. Gates that a constant masks are not
        rebuilt, so no dead nodes pile up."""
        cdef int index
        fold_constants(self)
        mark_needed(self, roots, count)
        for index in self.nodes:
            if self.image[index] == NEEDED:
                self.image[index] = copy_gate(self.aig, index, self.aig, &self.image)
        for index in range(count):
            roots[index] = image_of(self, roots[index])
        for index in self.nodes:
            self.image[index] = NONE
        return spend(budget, 5 * self.nodes.size() + take_work(self.aig))


cdef void fold_constants(Substitution self) noexcept nogil:
    cdef int index
    cdef Node node
    cdef Edge left, right
    for index in self.nodes:
        node = self.aig.nodes[index]
        if node.left != NONE:
            left, right = image_of(self, node.left), image_of(self, node.right)
            if left == ZERO or right == ZERO or left == right == ONE:
                self.image[index] = min(left, right)


cdef void mark_needed(Substitution self, const Edge* roots, int count) noexcept nogil:
    cdef int at
    for at in range(count):
        need(self, node_of(roots[at]))
    for at in range(self.nodes.size() - 1, -1, -1):
        if self.image[self.nodes[at]] == NEEDED:
            need(self, node_of(self.aig.nodes[self.nodes[at]].left))
            need(self, node_of(self.aig.nodes[self.nodes[at]].right))


cdef inline void need(Substitution self, int node) noexcept nogil:
    cdef Node* gate = &self.aig.nodes[node]
    if self.image[node] == NONE and gate.left != NONE and gate.depth >= self.least_depth:
        self.image[node] = NEEDED
