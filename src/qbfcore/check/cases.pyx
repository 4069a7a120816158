"""Splitting a goal into cases, and cutting off the functions that make no difference to it.

A goal is true only if it is with a first case true, or with that false. Each time, the case's value may be put in
wherever the goal reads it. That leaves one reply of a decision list, or the list without its first rule.
"""

cimport cython
from libc.stdint cimport INT32_MAX

from qbfcore.check.graph cimport ONE, ZERO, Edge, Graph, Node, is_gate, mapped
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport NONE, Ints, edge_to, is_negative, negated, negated_if, node_of
from qbfcore.util.vectors cimport fill

cdef enum:
    STRIDE = 32    # cases between copies of the goal without them: more save nodes, and make each walk longer


@cython.final
cdef class Cases:
    """The goal can be true only if one of those that it yields can."""

    cdef Graph graph
    cdef Edge goal                # in the cases that are left
    cdef readonly Edge untaken    # none of the others holds
    cdef Ints cases
    cdef int done
    cdef Ints first            # by node: the first case that it is, or else reads
    cdef Ints image, touched, stack

    def __init__(self, Graph graph not None, Edge goal, cases):
        """Those that the goal does not read are left out."""
        cdef Ints cone, is_read
        cdef Edge edge
        cdef int node
        self.graph, self.goal, self.untaken = graph, goal, ONE
        graph.list_cone(&goal, 1, &cone)
        is_read.resize(graph.nodes.size())
        for node in cone:
            is_read[node] = True
        fill(&self.first, graph.nodes.size(), INT32_MAX)
        for edge in cases:
            if is_read[node_of(edge)] and self.first[node_of(edge)] == INT32_MAX:
                self.first[node_of(edge)] = self.cases.size()
                self.cases.push_back(edge)
        self.find_first(1)

    def __len__(self) -> int:
        return self.cases.size() - self.done

    def take(self) -> int:
        """The goal in the next case."""
        if not len(self):
            raise IndexError("no case is left")
        cdef Edge taken, case = self.cases[self.done]
        with nogil:
            self.assume(case)
            taken = self.graph.conjoin(self.rebuilt(self.goal), self.from_operands(case))
            self.untaken = self.graph.conjoin(self.untaken, negated(case))
            if (self.cases.size() - 1 - self.done) % STRIDE == 0:
                self.assume(negated(case))
                self.goal = self.rebuilt(self.goal)
        self.done += 1
        return taken

    def rest(self) -> int:
        """The goal in none of the cases that have been taken."""
        return self.graph.conjoin(self.goal, self.untaken)

    cdef int find_first(self, size_t start) except -1 nogil:
        cdef size_t node
        cdef int left, right
        self.first.resize(self.graph.nodes.size(), INT32_MAX)
        self.image.resize(self.graph.nodes.size(), NONE)
        for node in range(start, self.first.size()):
            if self.first[node] == INT32_MAX and is_gate(self.graph, node):
                left = self.first[node_of(self.graph.nodes[node].left)]
                right = self.first[node_of(self.graph.nodes[node].right)]
                self.first[node] = min(left, right)
        return 0

    cdef int assume(self, Edge fact) except -1 nogil:
        """That this is true and the cases before it are false."""
        cdef int node
        self.find_first(self.first.size())
        for node in self.touched:
            self.image[node] = NONE
        self.touched.clear()
        return self.settle(node_of(fact), negated_if(ONE, is_negative(fact)))

    cdef Edge from_operands(self, Edge case) except -1 nogil:
        """A case may read earlier ones, as the goal does."""
        cdef Node gate = self.graph.nodes[node_of(case)]
        if not is_gate(self.graph, node_of(case)):
            return case
        return negated_if(self.graph.conjoin(self.rebuilt(gate.left), self.rebuilt(gate.right)), is_negative(case))

    cdef Edge rebuilt(self, Edge edge) except -1 nogil:
        """With the values that are assumed. Only the gates above them are visited."""
        cdef int node, first
        cdef Node gate
        fill(&self.stack, 1, node_of(edge))
        while not self.stack.empty():
            node = self.stack.back()
            gate, first = self.graph.nodes[node], self.first[node]
            if self.image[node] != NONE:
                self.stack.pop_back()
            elif first > self.done:
                self.settle(node, edge_to(node))
            elif node_of(self.cases[first]) == node:
                self.settle(node, negated_if(ZERO, is_negative(self.cases[first])))
            elif self.image[node_of(gate.left)] == NONE:
                self.stack.push_back(node_of(gate.left))
            elif self.image[node_of(gate.right)] == NONE:
                self.stack.push_back(node_of(gate.right))
            else:
                self.settle(node, self.graph.conjoin(mapped(&self.image, gate.left), mapped(&self.image, gate.right)))
        return mapped(&self.image, edge)

    cdef inline int settle(self, int node, Edge image) except -1 nogil:
        self.image[node] = image
        self.touched.push_back(node)
        return spend(self.graph.budget, 6)


def cut(Graph graph not None, edges, moves) -> list[int]:
    """With a new input for each move that is a gate. They can still have all their values: it may copy that gate."""
    cdef Ints image, roots, cone, is_move
    cdef Edge edge
    cdef Node gate
    cdef int node
    is_move.resize(graph.nodes.size())
    for edge in moves:
        is_move[node_of(edge)] = True
    for edge in edges:
        roots.push_back(edge)
    with nogil:
        image.resize(graph.nodes.size(), ZERO)
        graph.list_cone(roots.data(), roots.size(), &cone)
        for node in cone:
            gate = graph.nodes[node]
            if not is_gate(graph, node):
                edge = edge_to(node)
            elif is_move[node]:
                edge = graph.add_input()
            else:
                edge = graph.conjoin(mapped(&image, gate.left), mapped(&image, gate.right))
            image[node] = edge
    return [mapped(&image, edge) for edge in roots]
