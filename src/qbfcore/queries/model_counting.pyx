"""Count the models of a circuit by search, with components and a cache (Bacchus, Dalmao and Pitassi 2003).

What is left of the circuit is its unjustified gates and the open nodes below them. Parts of that which share no node
are counted apart, and a part is known again by its nodes. A gate is a function of the inputs, so branching on one
divides the models as branching on an input does.
"""

cimport cython
from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memcmp
from libcpp.vector cimport vector

from qbfcore.aig.aig cimport ONE, Aig, Edge
from qbfcore.queries.justification cimport Justifier, is_duty, is_wide_gate
from qbfcore.util.budget cimport Budget, spend
from qbfcore.util.literal cimport NONE, Ints, Lit, is_negative, literal_of, negated, positive, variable_of
from qbfcore.util.natural cimport Natural, natural_add, natural_multiply, natural_power_of_two, natural_to_python
from qbfcore.util.random cimport mix
from qbfcore.util.table cimport Table, table_get, table_set
from qbfcore.util.union_find cimport leader_of

cdef enum:
    CACHE_WORDS = 40000000    # past these the cache starts afresh
    DUTY_SCORE = 4            # of an unjustified reader, against 1 for an open one

cdef struct Part:    # its members, in rising order: a node's literal, which is negative for an unjustified gate
    size_t first, end

cdef struct Frame:
    Part part
    Lit other        # the branch that is still to come, or NONE
    size_t trail, members, parts    # the sizes to go back to
    Natural total, product          # of the branches that are done, and of this branch's parts that are


def model_count(Aig aig not None, Edge root, Budget budget not None) -> int:
    """Over the inputs that the root reads."""
    if root <= ONE:
        return root
    cdef Counter counter = Counter()
    counter.circuit, counter.budget = Justifier(aig, root, budget), budget
    with nogil:
        counter.run()
    return natural_to_python(&counter.frames[0].product)


@cython.final
cdef class Counter:
    cdef Justifier circuit
    cdef Budget budget
    cdef vector[Frame] frames
    cdef Ints members
    cdef vector[Part] parts        # that the frames have yet to count
    cdef Ints leader, score, place    # by node, while a part is split
    cdef Table cache               # by a part's hash: where `entries` has its size, members, digit count and digits
    cdef vector[uint32_t] entries

    cdef int run(self) except -1 nogil:
        cdef int node
        cdef Lit goal
        for node in range(self.circuit.nodes):
            self.members.push_back(positive(node))
        self.leader.resize(self.circuit.nodes)
        self.score.resize(self.circuit.nodes)
        self.place.resize(self.circuit.nodes)
        self.push(Part(0, self.members.size()), NONE)
        for goal in self.circuit.goals:
            if not self.circuit.assume(goal):
                return 0
        self.split()
        while self.has_parts() or self.frames.size() > 1:
            if self.has_parts():
                self.take_part()
            else:
                self.end_branch()
        return 0

    cdef inline bint has_parts(self) noexcept nogil:
        return self.parts.size() > self.frames.back().parts and not self.frames.back().product.empty()

    cdef int push(self, Part part, Lit other) except -1 nogil:
        self.frames.resize(self.frames.size() + 1)
        cdef Frame* frame = &self.frames.back()
        frame.part, frame.other = part, other
        frame.trail, frame.members, frame.parts = self.circuit.trail.size(), self.members.size(), self.parts.size()
        return 0

    cdef int take_part(self) except -1 nogil:
        cdef Part part = self.parts.back()
        cdef size_t size = part.end - part.first
        cdef int at = table_get(&self.cache, self.hash_of(part))
        self.parts.pop_back()
        if at != NONE and self.entries[at] == size and not memcmp(
                &self.entries[at + 1], &self.members[part.first], size * sizeof(int)):
            return natural_multiply(
                &self.frames.back().product, self.entries.data() + at + size + 2, self.entries[at + size + 1])
        cdef Lit literal = self.busiest(part)
        self.push(part, negated(literal))
        return self.branch(literal)

    cdef int branch(self, Lit literal) except -1 nogil:
        self.frames.back().product.clear()
        return self.split() if self.circuit.assume(literal) else 0

    cdef int end_branch(self) except -1 nogil:
        cdef Frame* frame = &self.frames.back()
        cdef Lit other = frame.other
        natural_add(&frame.total, &frame.product)
        self.circuit.undo(frame.trail)
        self.members.resize(frame.members)
        self.parts.resize(frame.parts)
        if other != NONE:
            frame.other = NONE
            return self.branch(other)
        self.remember(frame.part, &frame.total)
        natural_multiply(&self.frames[self.frames.size() - 2].product, frame.total.data(), frame.total.size())
        spend(self.budget, 30 + self.frames[self.frames.size() - 2].product.size() * frame.total.size())
        self.frames.pop_back()
        return 0

    cdef int split(self) except -1 nogil:
        """List what is left of the frame's part as new parts. Its product begins with the inputs that have gone."""
        cdef Part whole = self.frames.back().part
        cdef size_t at, first_part = self.parts.size(), end = self.members.size(), free = self.connect(whole)
        cdef int node
        for at in range(whole.first, whole.end):
            node = variable_of(self.members[at])
            if self.leader[node] == node:
                self.place[node] = self.parts.size()
                self.parts.push_back(Part(0, 0))
        for at in range(whole.first, whole.end):
            node = variable_of(self.members[at])
            if self.leader[node] != NONE:
                self.parts[self.place[leader_of(&self.leader, node)]].end += 1
        for at in range(first_part, self.parts.size()):
            self.parts[at].first, self.parts[at].end, end = end, end, end + self.parts[at].end
        self.members.resize(end)
        for at in range(whole.first, whole.end):
            node = variable_of(self.members[at])
            if self.leader[node] != NONE:
                self.add_member(&self.parts[self.place[leader_of(&self.leader, node)]], node)
        natural_power_of_two(&self.frames.back().product, free)
        return spend(self.budget, 30 + 10 * (whole.end - whole.first))

    cdef inline void add_member(self, Part* part, int node) noexcept nogil:
        self.members[part.end] = literal_of(node, is_duty(self.circuit, node))
        part.end += 1

    cdef size_t connect(self, Part whole) noexcept nogil:
        """Give each node that is left a leader and a score. Returns the number of open inputs that are not left."""
        cdef size_t at, free = 0
        cdef int node, below
        cdef Lit literal
        for at in range(whole.first, whole.end):
            node = variable_of(self.members[at])
            self.leader[node], self.score[node] = node if is_duty(self.circuit, node) else NONE, 0
        for at in range(whole.end, whole.first, -1):
            node = variable_of(self.members[at - 1])
            if self.leader[node] == NONE:
                free += not self.circuit.value[positive(node)] and not is_wide_gate(self.circuit, node)
                continue
            for literal in self.circuit.operands.data()[self.circuit.start[node]:self.circuit.start[node + 1]]:
                below = variable_of(literal)
                self.budget.ticks += 2
                if not self.circuit.value[literal]:
                    self.score[below] += DUTY_SCORE if self.circuit.value[positive(node)] else 1
                    below = below if self.leader[below] == NONE else leader_of(&self.leader, below)
                    self.leader[below] = leader_of(&self.leader, node)
        return free

    cdef Lit busiest(self, Part part) noexcept nogil:
        """The open node with the most readers. Of equals, the middle one is the likeliest to split the part."""
        cdef size_t at, count = 0
        cdef int most = 0
        for at in range(part.first, part.end):
            if not is_negative(self.members[at]) and self.score[variable_of(self.members[at])] >= most:
                count = count + 1 if self.score[variable_of(self.members[at])] == most else 1
                most = self.score[variable_of(self.members[at])]
        count //= 2
        for at in range(part.first, part.end):
            if not is_negative(self.members[at]) and self.score[variable_of(self.members[at])] == most:
                if not count:
                    return self.members[at]
                count -= 1
        return NONE

    cdef uint64_t hash_of(self, Part part) noexcept nogil:
        cdef uint64_t key = 0
        cdef size_t at
        for at in range(part.first, part.end):
            key = key * 1000003 + self.members[at]
        return mix(key)

    cdef int remember(self, Part part, Natural* count) except -1 nogil:
        if self.entries.size() > CACHE_WORDS:
            self.entries.clear()
            self.cache.slots.clear()
        table_set(&self.cache, self.hash_of(part), self.entries.size())
        self.entries.push_back(part.end - part.first)
        self.entries.insert(self.entries.end(), self.members.begin() + part.first, self.members.begin() + part.end)
        self.entries.push_back(count.size())
        self.entries.insert(self.entries.end(), count.begin(), count.end())
        return 0
