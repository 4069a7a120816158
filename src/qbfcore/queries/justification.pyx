"""Propagation on a circuit of wide and-gates, both ways, that knows which gates still have to be justified.

The nodes are numbered anew, each after those that it reads. Once propagation is done, a true gate has true operands,
so only a false gate can lack a reason.
"""

cimport cython

from qbfcore.aig.aig cimport Aig, Edge, is_gate, take_work
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport NONE, edge_to, is_negative, literal_of, negated, node_of, positive, variable_of
from qbfcore.util.vectors cimport fill

cdef enum:
    SHARED = 2    # readers of a node that stays a gate of its own


@cython.final
cdef class Justifier:
    def __init__(self, Aig aig not None, Edge root, Budget budget not None):
        """The root is no constant."""
        cdef Ints cone, readers, number
        cdef int node
        cdef Edge edge
        self.budget = budget
        with nogil:
            aig.conjuncts(root, &self.goals)
            aig.cone(self.goals.data(), self.goals.size(), 0, &cone)
            fill(&readers, aig.nodes.size(), 0)
            fill(&number, aig.nodes.size(), NONE)
            for edge in self.goals:
                readers[node_of(edge)] += SHARED
            for node in cone:
                if is_gate(aig, edge_to(node)):
                    count_reader(&readers, aig.nodes[node].left)
                    count_reader(&readers, aig.nodes[node].right)
            self.start.push_back(0)
            for node in cone:
                if readers[node] >= SHARED or not is_gate(aig, edge_to(node)):
                    number[node] = add_node(self, aig, node, &number)
            for node in range(self.goals.size()):
                self.goals[node] = literal_of(number[node_of(self.goals[node])], is_negative(self.goals[node]))
            spend(budget, readers.size() + take_work(aig))

    cdef int assume(self, Lit literal) except -1 nogil:
        """Returns False at a conflict, which the caller undoes."""
        cdef size_t head = self.trail.size()
        cdef int gate, sign
        cdef bint holds = assign(self, literal)
        while holds and head < self.trail.size():
            literal = self.trail[head]
            head += 1
            holds = examine(self, variable_of(literal))
            for sign in range(2):
                for gate in self.readers[literal ^ sign]:
                    holds = holds and examine(self, gate)
        return holds

    cdef void undo(self, size_t size) noexcept nogil:
        while self.trail.size() > size:
            count(self, self.trail.back(), -1)
            self.value[self.trail.back()] = self.value[negated(self.trail.back())] = 0
            self.trail.pop_back()


cdef inline void count_reader(Ints* readers, Edge edge) noexcept nogil:
    readers[0][node_of(edge)] += SHARED if is_negative(edge) else 1


cdef int add_node(Justifier self, Aig aig, int node, Ints* number) except -1 nogil:
    """With the operands of the gates below it that have no number."""
    cdef Ints pending
    cdef Edge edge
    self.readers.resize(2 * self.nodes + 2)
    if is_gate(aig, edge_to(node)):
        pending.push_back(edge_to(node))
    while not pending.empty():
        edge = pending.back()
        pending.pop_back()
        spend(self.budget, 10)
        if number[0][node_of(edge)] == NONE:
            pending.push_back(aig.nodes[node_of(edge)].left)
            pending.push_back(aig.nodes[node_of(edge)].right)
        else:
            self.operands.push_back(literal_of(number[0][node_of(edge)], is_negative(edge)))
            self.readers[self.operands.back()].push_back(self.nodes)
    self.unmet.push_back(self.operands.size() - self.start.back())
    self.failed.push_back(0)
    self.start.push_back(self.operands.size())
    self.nodes += 1
    self.value.resize(2 * self.nodes)
    return self.nodes - 1


cdef inline void count(Justifier self, Lit literal, int step) noexcept nogil:
    cdef int gate
    for gate in self.readers[literal]:
        self.unmet[gate] -= step
    for gate in self.readers[negated(literal)]:
        self.failed[gate] += step
    self.budget.ticks += 4 + 2 * (self.readers[literal].size() + self.readers[negated(literal)].size())


cdef inline int assign(Justifier self, Lit literal) except -1 nogil:
    """Returns False if it is false."""
    if not self.value[literal]:
        self.value[literal], self.value[negated(literal)] = 1, -1
        self.trail.push_back(literal)
        count(self, literal, 1)
    return self.value[literal] > 0


cdef int examine(Justifier self, int gate) except -1 nogil:
    cdef Lit literal
    cdef int value = self.value[positive(gate)]
    if not is_wide_gate(self, gate):
        return True
    if self.failed[gate] or not self.unmet[gate]:
        return assign(self, negative(gate) if self.failed[gate] else positive(gate))
    if value > 0 or (value < 0 and self.unmet[gate] == 1):
        for literal in self.operands.data()[self.start[gate]:self.start[gate + 1]]:
            if not self.value[literal]:
                assign(self, literal if value > 0 else negated(literal))
    return True
