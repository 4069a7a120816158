"""Edges as clauses (Tseitin 1968). A choice is four clauses, and an and-gate that only one gate reads is part of it."""

cimport cython

from qbfcore.check.graph cimport Edge, Graph, is_gate
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport Ints, is_negative, node_of
from qbfcore.util.vectors cimport fill


@cython.final
cdef class Encoding:
    """Under its clauses, the literal of a root or an input is true exactly when that edge is."""

    cdef Graph graph
    cdef Ints cone, stack
    cdef Ints readers     # by node: 1 if one gate reads it, and that not negated; more for any other use
    cdef Ints variable    # by node: 0 for none. The constant is false, so it has -1
    cdef size_t done

    def __init__(self, Graph graph not None, roots):
        cdef Ints edges
        cdef Edge[3] parts
        cdef Edge edge
        cdef int at, node, count = 1
        self.graph = graph
        self.readers.resize(graph.nodes.size())
        self.variable.resize(graph.nodes.size())
        self.variable[0] = -1
        for edge in roots:
            edges.push_back(edge)
            self.readers[node_of(edge)] = 2
        graph.list_cone(edges.data(), edges.size(), &self.cone)
        for at in range(<int>self.cone.size() - 1, -1, -1):
            node = self.cone[at]
            if not self.readers[node] or not is_gate(graph, node):
                continue
            if graph.is_choice(node, parts):
                for edge in parts[:3]:
                    self.readers[node_of(edge)] = 2
            else:
                parts[0], parts[1] = graph.nodes[node].left, graph.nodes[node].right
                for edge in parts[:2]:
                    self.readers[node_of(edge)] += 1 + is_negative(edge)
        for node in self.cone:
            if self.readers[node] > 1 or self.readers[node] and (
                    not is_gate(graph, node) or graph.is_choice(node, parts)):
                self.variable[node] = count = count + 1

    cpdef int literal(self, Edge edge) noexcept:
        """0 for an input that no root reads."""
        return -self.variable[node_of(edge)] if is_negative(edge) else self.variable[node_of(edge)]

    def next_clauses(self, int count) -> list[list[int]]:
        """About so many more of them; none at the end."""
        cdef Edge[3] parts
        cdef int node, own, condition, then, otherwise
        clauses = [] if self.done else [[1]]
        self.done = max(self.done, <size_t>1)
        while self.done <= self.cone.size() and len(clauses) < count:
            node, self.done = self.cone[self.done - 1], self.done + 1
            own = self.variable[node]
            spend(self.graph.budget, 100)
            if not own or not is_gate(self.graph, node):
                continue
            if self.graph.is_choice(node, parts):
                condition, then, otherwise = self.literal(parts[0]), self.literal(parts[1]), self.literal(parts[2])
                clauses += [[-own, -condition, then], [own, -condition, -then],
                            [-own, condition, otherwise], [own, condition, -otherwise]]
            else:
                operands = self.operands(node)
                clauses += [[-own, operand] for operand in operands]
                clauses.append([own, *[-operand for operand in operands]])
        return clauses

    cdef list operands(self, int node):
        cdef Edge edge
        operands = []
        fill(&self.stack, 1, self.graph.nodes[node].left)
        self.stack.push_back(self.graph.nodes[node].right)
        while not self.stack.empty():
            edge = self.stack.back()
            self.stack.pop_back()
            if self.variable[node_of(edge)]:
                operands.append(self.literal(edge))
            else:
                self.stack.push_back(self.graph.nodes[node_of(edge)].left)
                self.stack.push_back(self.graph.nodes[node_of(edge)].right)
        return operands
