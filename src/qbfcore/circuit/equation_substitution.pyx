"""Put the equations of a growing conjunction in for the inner existentials that they define.

An equation defines a variable only if nothing before it has read that. So there is no cycle, what is added later never
changes an earlier conjunct, and a definition that is taken back takes all its readers with it.
"""

cimport cython
from libcpp.algorithm cimport binary_search, sort

from qbfcore.aig.aig cimport ONE, ZERO, Aig, Edge, Node, Walk, depth_of, is_gate, mapped, take_work
from qbfcore.aig.traversal cimport begin_walk, copy_gate, next_node
from qbfcore.util.budget cimport Budget, spend
from qbfcore.util.items cimport take_items
from qbfcore.util.literal cimport NONE, Ints, edge_to, is_negative, negated, negated_if, node_of
from qbfcore.util.players cimport is_universal_level
from qbfcore.util.vectors cimport fill


@cython.final
cdef class EquationSubstitution:
    cdef Aig aig
    cdef Budget budget
    cdef Ints image    # by node, once it has been read or defined
    cdef Walk walk

    def __init__(self, Aig aig not None, Budget budget not None):
        self.aig, self.budget = aig, budget
        fill(&self.image, aig.nodes.size(), NONE)
        self.image[0] = ZERO

    def rewritten(self, given_conjuncts, bint defines) -> list[int]:
        """The definitions among them fold to true. They were in the graph when it began."""
        cdef Ints conjuncts, result, members
        cdef Edge edge
        take_items(&conjuncts, given_conjuncts)
        members.assign(conjuncts.begin(), conjuncts.end())
        with nogil:
            sort(members.begin(), members.end())
            for edge in conjuncts:
                if defines:
                    self.define(edge, &members)
            for edge in conjuncts:
                self.aig.conjuncts(self.read(edge), &result)
        return result

    cdef int define(self, Edge conjunct, Ints* members) except -1 nogil:
        """By a literal, by the negation of an exclusive or, or by one of the two clauses that make up such a gate."""
        cdef Node gate = self.aig.nodes[node_of(conjunct)]
        cdef Edge[3] parts
        if gate.left == NONE:
            return self.give(conjunct, ONE)
        if self.aig.is_choice(node_of(conjunct), parts) and parts[1] == negated(parts[2]):
            return self.equate(parts[0], negated_if(parts[1], is_negative(conjunct)))
        cdef Edge other = self.aig.find(negated(gate.left), negated(gate.right))
        if is_negative(conjunct) and other != NONE and binary_search(members.begin(), members.end(), negated(other)):
            return self.equate(gate.left, negated(gate.right))
        return False

    cdef int equate(self, Edge a, Edge b) except -1 nogil:
        return self.give(max(a, b), min(a, b)) or self.give(min(a, b), max(a, b))

    cdef int give(self, Edge variable, Edge function) except -1 nogil:
        cdef int level = depth_of(self.aig, variable)
        if (is_gate(self.aig, variable) or level <= 0 or is_universal_level(level)
                or depth_of(self.aig, function) > level or self.image[node_of(variable)] != NONE):
            return False
        function = self.read(function)
        if self.image[node_of(variable)] != NONE:
            return False
        self.image[node_of(variable)] = negated_if(function, is_negative(variable))
        return True

    cdef Edge read(self, Edge edge) except -1 nogil:
        cdef int node
        begin_walk(&self.walk, edge, 1, NULL)
        while (node := next_node(self.aig, &self.walk, &self.image)) != NONE:
            if self.aig.nodes[node].left == NONE or self.aig.nodes[node].depth <= 0:
                self.image[node] = edge_to(node)
            else:
                self.image[node] = copy_gate(self.aig, node, self.aig, &self.image)
                spend(self.budget, 6 + take_work(self.aig))
        return mapped(&self.image, edge)
