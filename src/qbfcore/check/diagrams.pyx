"""Refute goals by building their decision diagrams (Bryant 1986), gate by gate, in an order that is given and stays.

A diagram is 2 * node + negated, and 0 is false. Each node is the choice that it was made as, whatever the order, so a
goal whose diagram is 0 cannot be true. A gate that is in the order is late: its readers take it for an input, and its
function is put into the goals at the end, after those of the late gates that read it.
"""

cimport cython
from libc.stdint cimport INT32_MAX, int64_t, uint64_t
from libcpp.vector cimport vector

from qbfcore.check.graph cimport ONE, ZERO, Edge, Graph, is_gate, mapped
from qbfcore.util.budget cimport Budget, spend
from qbfcore.util.literal cimport NONE, Ints, edge_to, is_negative, negated, negated_if, node_of
from qbfcore.util.vectors cimport fill

ctypedef int Diagram

cdef enum:
    LEAST_ROOM = 30000    # new nodes between collections; fewer keep the tables in the cache, more keep results longer
    CALLS_PER_ROOM = 2    # a step that takes more has lost too many of its memos
    FULL = -2             # in place of a diagram: there was no room for it

MOST_INPUTS = 3000        # `choose` recurses once for each

cdef struct Branch:
    int place             # of its input in the order
    Diagram high
    Diagram low           # never negated

cdef struct Step:         # a gate, as a choice
    int node
    Edge[3] operands
    int place             # unless NONE, the step puts its second operand into its first, for the input at this place

cdef struct Memo:
    Diagram condition, then, otherwise, result


@cython.final
cdef class Diagrams:
    cdef Budget budget
    cdef vector[Branch] branches    # each comes after those that it leads to
    cdef Ints slots                 # the hash table of the branches: an index, or 0
    cdef vector[Memo] memos
    cdef vector[Step] steps
    cdef Ints order, goals
    cdef Ints diagram               # by node, of the graph or a step's own, while a step or a goal is still to read it
    cdef Ints readers
    cdef readonly int refuted       # the goals before this one cannot be true
    cdef int64_t calls_left         # in this step
    cdef readonly size_t room       # for nodes, until the next collection

    def __init__(self, Graph graph not None, goals, order):
        """The order has the edges of all inputs that the goals read, and of any late gates."""
        cdef Edge edge
        self.budget = graph.budget
        self.branches.push_back(Branch(INT32_MAX, 0, 0))
        fill(&self.diagram, graph.nodes.size(), NONE)
        self.diagram[0] = ZERO
        self.readers.resize(graph.nodes.size())
        self.readers[0] = 1
        for edge in order:
            if self.diagram[node_of(edge)] != NONE or self.order.size() >= MOST_INPUTS:
                raise ValueError("the order is no list of a few distinct nodes")
            self.diagram[node_of(edge)] = edge_to(self.branches.size())
            self.branches.push_back(Branch(self.order.size(), ONE, ZERO))
            self.order.push_back(edge_to(node_of(edge)))
        for edge in goals:
            self.goals.push_back(edge)
        self.plan(graph)
        self.collect(0)

    cdef int plan(self, Graph graph) except -1:
        cdef Ints cone, own
        cdef Step step
        cdef int at, node
        cdef Edge edge
        graph.list_cone(self.goals.data(), self.goals.size(), &cone)
        own.assign(cone.begin(), cone.end())
        self.plan_late(graph, &own)
        for edge in self.goals:
            self.readers[node_of(edge)] += 1
        for at in range(<int>cone.size() - 1, -1, -1):
            node, step.node, step.place = cone[at], own[at], NONE
            if not is_gate(graph, node):
                if self.diagram[node] == NONE:
                    raise ValueError("the order lacks an input")
            elif self.readers[step.node]:
                if not graph.is_choice(node, step.operands):
                    step.operands[:] = [graph.nodes[node].left, graph.nodes[node].right, ZERO]
                self.add_step(step)
        return 0

    cdef int plan_late(self, Graph graph, Ints* cone) except -1:
        """A late gate gives way in the cone to a node for its function, and a goal to the node of its last step."""
        cdef vector[Step] last
        cdef Step step
        cdef int at, node
        cdef size_t goal
        for at in range(<int>cone.size() - 1, -1, -1):
            node = cone[0][at]
            if is_gate(graph, node) and self.diagram[node] != NONE:
                cone[0][at], step.place = self.add_node(), self.branches[node_of(self.diagram[node])].place
                for goal in range(self.goals.size()):
                    step.node, step.operands[:] = self.add_node(), [self.goals[goal], edge_to(cone[0][at]), ZERO]
                    self.goals[goal] = edge_to(step.node)
                    last.push_back(step)
        for at in range(<int>last.size() - 1, -1, -1):
            self.add_step(last[at])
        return 0

    cdef int add_node(self) except -1:
        self.diagram.push_back(NONE)
        self.readers.push_back(0)
        return self.diagram.size() - 1

    cdef int add_step(self, Step step) except -1:
        cdef Edge edge
        for edge in step.operands[:3]:
            self.readers[node_of(edge)] += 1
        self.steps.push_back(step)
        return 0

    @property
    def steps_left(self) -> int:
        return self.steps.size()

    def advance(self, int64_t ticks) -> dict[int, bool] | None:
        """Work for about so long. Returns values of inputs, by edge, once it finds the next goal true under them."""
        cdef int64_t end = self.budget.ticks + ticks
        cdef Edge goal
        with nogil:
            while self.budget.ticks < end and self.refuted < self.goals.size():
                goal = self.goals[self.refuted]
                if self.diagram[node_of(goal)] == NONE:
                    self.take_step()
                elif mapped(&self.diagram, goal) == ZERO:
                    self.refuted += 1
                else:
                    with gil:
                        return self.path(mapped(&self.diagram, goal))
        return None

    cdef dict path(self, Diagram diagram):
        cdef int place
        values = {}
        while diagram != ONE:
            place = self.branches[node_of(diagram)].place
            values[self.order[place]] = value = self.cofactor(diagram, place, False) == ZERO
            diagram = self.cofactor(diagram, place, value)
        return values

    cdef int take_step(self) except -1 nogil:
        """The steps are listed last first. One that finds no room is left for the next call, with more."""
        cdef Step step = self.steps.back()
        cdef size_t before = self.branches.size()
        cdef Edge edge
        self.calls_left = CALLS_PER_ROOM * self.room
        cdef Diagram first = mapped(&self.diagram, step.operands[0]), second = mapped(&self.diagram, step.operands[1])
        cdef Diagram result = self.put(first, second, step.place) if step.place != NONE else self.choose(
            first, second, mapped(&self.diagram, step.operands[2]))
        if result == FULL:
            return self.collect(self.room if self.calls_left < 0 else 4 * (self.branches.size() - before))
        self.diagram[step.node] = result
        self.steps.pop_back()
        for edge in step.operands[:3]:
            self.readers[node_of(edge)] -= 1
            if not self.readers[node_of(edge)]:
                self.diagram[node_of(edge)] = NONE
        return spend(self.budget, 10)

    cdef int collect(self, size_t wanted) except -1 nogil:
        """Keep the branches that are still read, and make room for at least so many more."""
        cdef Ints moved
        cdef size_t at, size = 64
        cdef Branch branch
        fill(&moved, self.branches.size(), NONE)
        for at in range(self.diagram.size()):
            if self.diagram[at] != NONE:
                moved[node_of(self.diagram[at])] = 0
        for at in range(self.branches.size() - 1, 0, -1):
            if moved[at] != NONE:
                moved[node_of(self.branches[at].high)] = moved[node_of(self.branches[at].low)] = 0
        cdef int live = 1
        for at in range(1, self.branches.size()):
            if moved[at] != NONE:
                branch, moved[at] = self.branches[at], edge_to(live)
                self.branches[live] = Branch(branch.place, mapped(&moved, branch.high), mapped(&moved, branch.low))
                live += 1
        self.branches.resize(live)
        for at in range(self.diagram.size()):
            if self.diagram[at] != NONE:
                self.diagram[at] = mapped(&moved, self.diagram[at])
        wanted = max(wanted, <size_t>live, self.diagram.size() // 2, min(<size_t>LEAST_ROOM, 4 * self.room + 64))
        while size < 2 * (live + wanted):
            size *= 2
        if size > INT32_MAX // 2:
            with gil:
                raise MemoryError("the decision diagrams are too large")
        self.room = size // 2
        fill(&self.slots, size, 0)
        fill(&self.memos, size // 4, Memo(NONE, NONE, NONE, NONE))
        for at in range(1, live):
            self.slot_of(self.branches[at])[0] = at
        return spend(self.budget, size + self.diagram.size() + 8 * live)

    cdef inline int* slot_of(self, Branch branch) noexcept nogil:
        cdef size_t mask = self.slots.size() - 1, at = scatter(branch.place, branch.high, branch.low) & mask
        cdef Branch* other
        while self.slots[at]:
            other = &self.branches[self.slots[at]]
            if other.high == branch.high and other.low == branch.low and other.place == branch.place:
                break
            at = (at + 1) & mask
        return &self.slots[at]

    cdef inline Diagram make(self, int place, Diagram high, Diagram low) except -1 nogil:
        if high == low:
            return low
        cdef int sign = is_negative(low)
        cdef Branch branch = Branch(place, negated_if(high, sign), negated_if(low, sign))
        cdef int* slot = self.slot_of(branch)
        if not slot[0]:
            if self.branches.size() >= self.room:
                return FULL
            self.branches.push_back(branch)
            slot[0] = self.branches.size() - 1
        return negated_if(edge_to(slot[0]), sign)

    cdef inline Diagram cofactor(self, Diagram diagram, int place, bint value) noexcept nogil:
        cdef Branch* branch = &self.branches[node_of(diagram)]
        if branch.place != place:
            return diagram
        return negated_if(branch.high if value else branch.low, is_negative(diagram))

    cdef Diagram choose(self, Diagram condition, Diagram then, Diagram otherwise) except -1 nogil:
        if is_negative(condition):
            condition, then, otherwise = negated(condition), otherwise, then
        if node_of(then) == node_of(condition):
            then = ONE if then == condition else ZERO
        if node_of(otherwise) == node_of(condition):
            otherwise = ZERO if otherwise == condition else ONE
        if condition == ZERO or then == otherwise:
            return otherwise
        if then <= ONE and otherwise <= ONE:
            return negated_if(condition, otherwise)
        cdef int sign = is_negative(otherwise)
        then, otherwise = negated_if(then, sign), negated_if(otherwise, sign)
        cdef Memo* memo = &self.memos[scatter(condition, then, otherwise) & (self.memos.size() - 1)]
        if memo.condition == condition and memo.then == then and memo.otherwise == otherwise:
            return negated_if(memo.result, sign)
        spend(self.budget, 20)
        self.calls_left -= 1
        if self.calls_left < 0:
            return FULL
        cdef int place = min(self.branches[node_of(condition)].place, self.branches[node_of(then)].place,
                             self.branches[node_of(otherwise)].place)
        cdef Diagram result = FULL, low = FULL
        cdef Diagram high = self.choose(self.cofactor(condition, place, True), self.cofactor(then, place, True),
                                        self.cofactor(otherwise, place, True))
        if high != FULL:
            low = self.choose(self.cofactor(condition, place, False), self.cofactor(then, place, False),
                              self.cofactor(otherwise, place, False))
        if low != FULL:
            result = self.make(place, high, low)
        if result == FULL:
            return FULL
        memo[0] = Memo(condition, then, otherwise, result)
        return negated_if(result, sign)

    cdef Diagram put(self, Diagram whole, Diagram part, int place) except -1 nogil:
        cdef int top = self.branches[node_of(whole)].place, mark = FULL - place    # which no choice has in its memo
        if top > place:
            return whole
        if top == place:
            return self.choose(part, self.cofactor(whole, top, True), self.cofactor(whole, top, False))
        cdef Memo* memo = &self.memos[scatter(whole, part, mark) & (self.memos.size() - 1)]
        if memo.condition == whole and memo.then == part and memo.otherwise == mark:
            return memo.result
        spend(self.budget, 20)
        self.calls_left -= 1
        if self.calls_left < 0:
            return FULL
        top = min(top, self.branches[node_of(part)].place)
        cdef Diagram result = FULL, low = FULL
        cdef Diagram high = self.put(self.cofactor(whole, top, True), self.cofactor(part, top, True), place)
        if high != FULL:
            low = self.put(self.cofactor(whole, top, False), self.cofactor(part, top, False), place)
        if low != FULL:
            result = self.make(top, high, low)
        if result != FULL:
            memo[0] = Memo(whole, part, mark, result)
        return result


cdef inline uint64_t scatter(int a, int b, int c) noexcept nogil:
    return ((<uint64_t>a * 0x9E3779B1ULL + b) * 0x85EBCA77ULL + c) * 0x9E3779B97F4A7C15ULL >> 32
