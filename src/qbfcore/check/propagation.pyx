"""Refute a goal by what it implies a few gates down. That settles the clauses of a gate whose function is that gate."""

cimport cython
from libc.stdint cimport INT32_MAX

from qbfcore.check.graph cimport Edge, Graph, Node, is_gate
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport Ints, is_negative, negated, node_of

cdef enum:
    MOST_FACTS = 1000    # for one goal; more reach the operands of wider gates, and cost more on the others
    MOST_STEPS = 4000    # of evaluation for one goal, which also bounds its recursion
    MOST_TURNS = 3       # disjunctions that one evaluation goes through


def unrefuted(Graph graph not None, goals) -> list[int]:
    """The goals that may still be true."""
    cdef Propagation propagation = Propagation(graph)
    return [goal for goal in goals if not propagation.refutes(goal)]


@cython.final
cdef class Propagation:
    cdef Graph graph
    cdef Ints facts    # edges that the goal implies
    cdef int steps

    def __init__(self, Graph graph not None):
        self.graph = graph

    cdef int refutes(self, Edge goal) except -1 nogil:
        cdef size_t expanded = 0, examined = 0
        cdef Edge fact
        cdef Node gate
        cdef bint is_refuted = False
        if self.graph.goal == INT32_MAX:
            self.graph.goal = 0
            self.graph.implied.clear()
        self.graph.implied.resize(2 * self.graph.nodes.size())
        self.graph.goal, self.steps = self.graph.goal + 1, 0
        self.facts.clear()
        self.add(goal)
        while not is_refuted and examined < self.facts.size() and self.steps < MOST_STEPS:
            if expanded < self.facts.size() < MOST_FACTS:
                fact, expanded = self.facts[expanded], expanded + 1
                if is_gate(self.graph, node_of(fact)) and not is_negative(fact):
                    gate = self.graph.nodes[node_of(fact)]
                    is_refuted = self.add(gate.left) or self.add(gate.right)
                continue
            fact, examined = self.facts[examined], examined + 1
            if is_gate(self.graph, node_of(fact)) and is_negative(fact):
                gate = self.graph.nodes[node_of(fact)]
                if self.holds(gate.left, MOST_TURNS):
                    is_refuted = self.add(negated(gate.right)) or self.holds(gate.right, MOST_TURNS)
                elif self.holds(gate.right, MOST_TURNS):
                    is_refuted = self.add(negated(gate.left))
        spend(self.graph.budget, 10 + 4 * self.facts.size() + 2 * self.steps)
        return is_refuted

    cdef int add(self, Edge fact) except -1 nogil:
        """Returns whether the facts now contradict each other."""
        if self.graph.implied[fact] != self.graph.goal:
            self.graph.implied[fact] = self.graph.goal
            self.facts.push_back(fact)
        return self.graph.implied[negated(fact)] == self.graph.goal

    cdef bint holds(self, Edge edge, int turns) noexcept nogil:
        """Whether a short evaluation shows that the facts make it true."""
        if self.graph.implied[edge] == self.graph.goal:
            return True
        self.steps += 1
        if not is_gate(self.graph, node_of(edge)) or self.steps >= MOST_STEPS:
            return False
        cdef Node gate = self.graph.nodes[node_of(edge)]
        if not is_negative(edge):
            return self.holds(gate.right, turns) and self.holds(gate.left, turns)
        return turns and (self.holds(negated(gate.right), turns - 1) or self.holds(negated(gate.left), turns - 1))
