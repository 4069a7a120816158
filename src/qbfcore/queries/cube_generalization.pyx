"""Widen a move to a cube: the part of it that leaves the same game to be played.

Under the move, some nodes have values and the others are open. Literals that force the values of all the nodes that
the open ones read leave the same open nodes, whatever the rest of the move is and whoever sets the other inputs.
"""

cimport cython
from libcpp.vector cimport vector

from qbfcore.aig.aig cimport Aig, Edge, Node, take_work
from qbfcore.util.budget cimport Budget, spend
from qbfcore.util.items cimport take_items
from qbfcore.util.literal cimport NONE, Ints, edge_to, is_negative, node_of

cdef enum:
    IS_TRUE = 1
    IS_KNOWN = 2
    IS_GRATIS = 4    # known without any literal of the move
    IS_NEEDED = 8


@cython.final
cdef class CubeGeneralizer:
    cdef Aig aig
    cdef vector[unsigned char] state    # by node, and zero between calls
    cdef Ints nodes

    def __init__(self, Aig aig not None):
        self.aig = aig

    def cube(self, given_edges, given_move, given_fixed, Budget budget not None) -> list[int]:
        """The literals of the move that the edges need. Those of `fixed` are true too, and stay so."""
        cdef Ints edges, move, fixed, needed
        cdef Edge edge
        cdef int node
        take_items(&edges, given_edges)
        take_items(&move, given_move)
        take_items(&fixed, given_fixed)
        with nogil:
            self.state.resize(self.aig.nodes.size())
            self.aig.cone(edges.data(), edges.size(), 0, &self.nodes)
            self.state[0] = IS_KNOWN | IS_GRATIS
            for edge in move:
                self.state[node_of(edge)] = IS_KNOWN | (not is_negative(edge))
            for edge in fixed:
                self.state[node_of(edge)] = IS_KNOWN | IS_GRATIS | (not is_negative(edge))
            self.simulate()
            for edge in edges:
                self.state[node_of(edge)] |= IS_NEEDED
            self.justify()
            for edge in move:
                if self.state[node_of(edge)] & IS_NEEDED:
                    needed.push_back(edge)
                self.state[node_of(edge)] = 0
            for edge in fixed:
                self.state[node_of(edge)] = 0
            for node in self.nodes:
                self.state[node] = 0
            spend(budget, 2 * take_work(self.aig) + move.size() + fixed.size())
        return needed

    cdef inline int state_of(self, Edge edge) noexcept nogil:
        return self.state[node_of(edge)] ^ is_negative(edge)

    cdef inline bint is_false(self, Edge edge) noexcept nogil:
        return self.state_of(edge) & (IS_KNOWN | IS_TRUE) == IS_KNOWN

    cdef void simulate(self) noexcept nogil:
        cdef int node, left, right
        cdef Node gate
        for node in self.nodes:
            gate = self.aig.nodes[node]
            if gate.left == NONE:
                continue
            left, right = self.state_of(gate.left), self.state_of(gate.right)
            if self.is_false(gate.left) or self.is_false(gate.right):
                self.state[node] = (left if self.is_false(gate.left) else 0) | (
                    right if self.is_false(gate.right) else 0)
            elif left & right & IS_KNOWN:
                self.state[node] = left & right

    cdef void justify(self) noexcept nogil:
        """A false gate needs one false operand: if it can, one that costs nothing more."""
        cdef int at
        cdef Node gate
        cdef bint takes_left, takes_right
        for at in range(<int>self.nodes.size() - 1, -1, -1):
            gate = self.aig.nodes[self.nodes[at]]
            if gate.left == NONE or self.state[self.nodes[at]] & (IS_NEEDED | IS_GRATIS) != IS_NEEDED:
                continue
            takes_left = takes_right = True
            if self.is_false(edge_to(self.nodes[at])):
                takes_right = self.is_false(gate.right) and (
                    not self.is_false(gate.left) or self.state_of(gate.right) & IS_NEEDED)
                takes_left = not takes_right
            self.state[node_of(gate.left)] |= IS_NEEDED * takes_left
            self.state[node_of(gate.right)] |= IS_NEEDED * takes_right
