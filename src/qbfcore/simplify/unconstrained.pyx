"""Unconstrained inputs, in any place: a gate that a player can set at will, and at no other cost, becomes an input.

An input is free. So is a gate whose free operands nothing else reads, if their player sees the whole gate: both of a
conjunction, both branches of a choice, or one side of a parity (Brummayer 2009; Jonáš and Strejček 2017).
"""

cimport cython

from qbfcore.aig.aig cimport Edge, Node, depth_of, differ, input_edge, input_variable, mapped
from qbfcore.aig.traversal cimport copy_gate
from qbfcore.formula.flat cimport is_universal, may_see
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport NONE, Ints, is_negative, negated, negated_if, node_of
from qbfcore.util.vectors cimport fill

cdef enum:
    TICKS_PER_GATE = 60     # under dependency sets, each parity asks what its other side reads


cdef int absorb_inputs(Draft draft) except -1:
    """Returns how many gates have become inputs."""
    cdef Absorber absorber = Absorber()
    absorber.draft = draft
    with nogil:
        return absorber.rebuild() if absorber.find() else 0


@cython.final
cdef class Absorber:
    cdef Draft draft
    cdef Ints setter     # by node: for a free one, a variable that will stand for it; else NONE
    cdef Ints wanted     # by node: for a free one, the value that its player is to give it
    cdef Ints image

    cdef int find(self) except -1 nogil:
        """Whether any gate is free."""
        cdef Edge[3] parts
        cdef int node, found = False
        cdef long end = self.draft.budget.ticks + TICKS_PER_GATE * (100 + self.draft.gates.size())
        fill(&self.setter, self.draft.aig.nodes.size(), NONE)
        for node in self.draft.inputs:
            if not (self.draft.formula.dependent and is_universal(self.draft.formula, input_variable(node))):
                self.setter[node] = input_variable(node)
        for node in self.draft.gates:
            if self.draft.budget.ticks < end and self.take_apart(node, parts):
                self.setter[node], found = self.setter[node_of(parts[1])], True
            spend(self.draft.budget, 4)
        return found

    cdef int take_apart(self, int node, Edge* parts) except -1 nogil:
        """Whether the gate is free. If so, it has a value whenever `parts[1]` and `parts[2]` both have it, or, if they
        are opposites, whenever the one has it that `parts[0]` chooses."""
        cdef Node gate = self.draft.aig.nodes[node]
        if not (self.is_private(gate.left, 1) and self.is_private(gate.right, 1)):
            return False
        if self.are_alike(gate.left, gate.right):
            parts[0], parts[1], parts[2] = NONE, gate.left, gate.right
            return True
        if not self.draft.aig.is_choice(node, parts):
            return False
        if parts[1] != negated(parts[2]):
            return (self.is_private(parts[1], 1) and self.is_private(parts[2], 1)
                    and self.are_alike(parts[1], parts[2]) and self.sees(parts[1], parts[0]))
        if self.is_private(parts[1], 2) and self.sees(parts[1], parts[0]):
            return True
        parts[0], parts[1], parts[2] = parts[1], parts[0], negated(parts[0])
        return self.is_private(parts[1], 2) and self.sees(parts[1], parts[0])

    cdef inline bint is_private(self, Edge edge, int readers) noexcept nogil:
        return self.draft.readers[node_of(edge)] == readers

    cdef bint are_alike(self, Edge first, Edge second) noexcept nogil:
        """Both are free, for a player who knows the same at either."""
        cdef int one = self.setter[node_of(first)], other = self.setter[node_of(second)]
        return (one != NONE and other != NONE
                and may_see(self.draft.formula, one, other) and may_see(self.draft.formula, other, one))

    cdef int sees(self, Edge free, Edge other) except -1 nogil:
        cdef int variable = self.setter[node_of(free)]
        return (variable != NONE and depth_of(self.draft.aig, other) <= self.draft.formula.level[variable]
                and self.draft.sees_all(variable, other))

    cdef int rebuild(self) except -1 nogil:
        cdef Ints tops
        cdef int node
        self.draft.identity(&self.image)
        for node in self.draft.gates:
            if self.setter[node] != NONE:
                self.image[node] = input_edge(self.setter[node])
            else:
                self.image[node] = copy_gate(self.draft.aig, node, self.draft.aig, &self.image)
            spend(self.draft.budget, 12)
        self.hand_down(&tops)
        self.draft.change(&tops, &self.setter, &self.wanted)
        self.draft.adopt(mapped(&self.image, self.draft.root))
        return tops.size()

    cdef int hand_down(self, Ints* tops) except -1 nogil:
        """From the free gates that are part of no other, to their inputs."""
        cdef Edge[3] parts
        cdef int at, node
        fill(&self.wanted, self.setter.size(), NONE)
        for at in range(self.draft.gates.size() - 1, -1, -1):
            node = self.draft.gates[at]
            if self.setter[node] == NONE:
                continue
            if self.wanted[node] == NONE:
                self.wanted[node] = self.image[node]
                tops.push_back(node)
            self.take_apart(node, parts)
            if parts[1] == negated(parts[2]):
                self.want(parts[2], differ(self.draft.aig, mapped(&self.image, parts[0]), self.wanted[node]))
            else:
                self.want(parts[1], self.wanted[node])
                self.want(parts[2], self.wanted[node])
        return 0

    cdef inline void want(self, Edge edge, Edge value) noexcept nogil:
        self.wanted[node_of(edge)] = negated_if(value, is_negative(edge))
