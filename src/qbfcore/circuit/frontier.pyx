"""Count the models of a circuit by dynamic programming along an order of its inputs.

Each gate is evaluated as soon as its operands are known. The frontier is the known nodes that still have a reader to
come. The rest of the count depends on their values alone, so valuations that agree there are one state, with their
number. On a circuit of small pathwidth, such as a long clause or a chain of constraints, the steps are linear in its
size.
"""

cimport cython
from libc.stdint cimport INT64_MAX, int64_t, uint32_t, uint64_t
from libc.string cimport memcmp
from libcpp.algorithm cimport reverse, sort
from libcpp.vector cimport vector

from qbfcore.base.aig cimport ONE, Aig, Edge, Node, is_gate, take_work
from qbfcore.base.budget cimport Budget, foresee, spend
from qbfcore.base.literal cimport NONE, Ints, edge_to, is_negative, negated_if, node_of
from qbfcore.base.natural cimport Natural, natural_to_python
from qbfcore.base.occurrences cimport Lists, list_at, list_size, lists_allocate, lists_count, lists_prepare, lists_put
from qbfcore.base.random cimport mix
from qbfcore.base.vectors cimport fill

cdef enum:
    MOST_WORDS = 4000000    # of 32 bits, in the states and their counts after one input
    ORDERS = 5              # the last two begin at the two ends that the third has found

cdef struct Step:    # a node's place in a state, and its operands as edges to places; NONE for the input
    int place
    Edge left, right
    int forbidden    # bit v says that the root is false if the node has the value v


def frontier_count(Aig aig not None, Edge root, Budget budget not None) -> int | None:
    """Over the inputs that the root reads. None if the states are too many."""
    if root <= ONE:
        return root
    cdef Frontier frontier = Frontier(aig, root, budget)
    cdef States states = States(budget), following = States(budget)
    cdef Ints order
    cdef int node
    with nogil:
        frontier.narrowest_order(&order)
    frontier.restart()
    states.begin()
    for node in order:
        with nogil:
            frontier.advance(node)
            following.follow(states, frontier)
        states, following = following, states
        if 2 * states.values.size() + states.counts.size() > MOST_WORDS:
            return None
    return states.total()


@cython.final
cdef class Frontier:
    cdef Aig aig
    cdef Budget budget
    cdef Ints nodes            # below the root's conjuncts
    cdef Lists readers
    cdef Ints forbidden        # by node, as in a step
    cdef Ints unknown, unread  # by node: its operands that are not known yet, and its readers that are not
    cdef Ints place, spare     # by node, while it is on the frontier; the places that have been given back
    cdef int places
    cdef vector[uint64_t] mask    # the places in use
    cdef vector[Step] steps    # what the last input has made known
    cdef Ints ready

    def __init__(self, Aig aig not None, Edge root, Budget budget not None):
        cdef Ints conjuncts
        cdef Edge edge
        cdef int node
        self.aig, self.budget = aig, budget
        aig.conjuncts(root, &conjuncts)
        aig.cone(conjuncts.data(), conjuncts.size(), 0, &self.nodes)
        fill(&self.forbidden, aig.nodes.size(), 0)
        for edge in conjuncts:
            self.forbidden[node_of(edge)] |= 1 << is_negative(edge)
        lists_prepare(&self.readers, aig.nodes.size())
        for node in self.nodes:
            if is_gate(aig, edge_to(node)):
                lists_count(&self.readers, node_of(aig.nodes[node].left), 1)
                lists_count(&self.readers, node_of(aig.nodes[node].right), 1)
        lists_allocate(&self.readers)
        for node in self.nodes:
            if is_gate(aig, edge_to(node)):
                lists_put(&self.readers, node_of(aig.nodes[node].left), node)
                lists_put(&self.readers, node_of(aig.nodes[node].right), node)
        spend(budget, 10 * self.nodes.size() + take_work(aig))

    cdef int narrowest_order(self, Ints* best) except -1 nogil:
        """The inputs as a depth-first walk meets them, as they were made, or breadth first, which finds the ends."""
        cdef Ints nodes, order
        cdef int64_t width, least = INT64_MAX
        cdef int attempt, node
        nodes.assign(self.nodes.begin(), self.nodes.end())
        for attempt in range(ORDERS):
            if attempt == 1:
                sort(nodes.begin(), nodes.end())
            elif attempt > 1:
                self.breadth_first(&nodes)
            order.clear()
            self.restart()
            width = 0
            for node in nodes:
                if not is_gate(self.aig, edge_to(node)):
                    order.push_back(node)
                    self.advance(node)
                    width += self.places - <int>self.spare.size()
            if width < least:
                least = width
                best.swap(order)
        return 0

    cdef int breadth_first(self, Ints* nodes) except -1 nogil:
        """Put them in that order, as neighbours in the graph. Each component begins at its last node in the old one."""
        cdef Ints starts, is_met
        cdef size_t head = 0
        cdef int start, node, other
        starts.swap(nodes[0])
        reverse(starts.begin(), starts.end())
        fill(&is_met, self.aig.nodes.size(), False)
        for start in starts:
            meet(start, &is_met, nodes)
            while head < nodes.size():
                node = nodes[0][head]
                head += 1
                if is_gate(self.aig, edge_to(node)):
                    meet(node_of(self.aig.nodes[node].left), &is_met, nodes)
                    meet(node_of(self.aig.nodes[node].right), &is_met, nodes)
                for other in list_at(&self.readers, node)[:list_size(&self.readers, node)]:
                    meet(other, &is_met, nodes)
                spend(self.budget, 12)
        return 0

    cdef int restart(self) except -1 nogil:
        cdef int node
        fill(&self.unknown, self.aig.nodes.size(), 2)
        self.unread.resize(self.aig.nodes.size())
        self.place.resize(self.aig.nodes.size())
        for node in self.nodes:
            self.unread[node] = list_size(&self.readers, node)
        self.places = 0
        self.spare.clear()
        fill(&self.mask, 1, 0)
        return 0

    cdef int advance(self, int node) except -1 nogil:
        """Make this input known, and with it every gate that can be."""
        cdef Step step
        cdef Node gate
        cdef int reader
        self.steps.clear()
        fill(&self.ready, 1, node)
        while not self.ready.empty():
            node = self.ready.back()
            self.ready.pop_back()
            gate, step = self.aig.nodes[node], Step(0, NONE, NONE, self.forbidden[node])
            if gate.left != NONE:
                step.left = self.read(gate.left)
                step.right = self.read(gate.right)
            step.place = self.enter(node)
            self.steps.push_back(step)
            if not self.unread[node]:
                self.leave(node)
            for reader in list_at(&self.readers, node)[:list_size(&self.readers, node)]:
                self.unknown[reader] -= 1
                if not self.unknown[reader]:
                    self.ready.push_back(reader)
        return spend(self.budget, 15 * self.steps.size())

    cdef inline Edge read(self, Edge edge) except -1 nogil:
        self.unread[node_of(edge)] -= 1
        if not self.unread[node_of(edge)]:
            self.leave(node_of(edge))
        return negated_if(edge_to(self.place[node_of(edge)]), is_negative(edge))

    cdef inline int enter(self, int node) except -1 nogil:
        if self.spare.empty():
            self.spare.push_back(self.places)
            self.mask.resize(self.places // 64 + 1)
            self.places += 1
        self.place[node] = self.spare.back()
        self.spare.pop_back()
        put(self.mask.data(), self.place[node], True)
        return self.place[node]

    cdef inline int leave(self, int node) except -1 nogil:
        self.spare.push_back(self.place[node])
        put(self.mask.data(), self.place[node], False)
        return 0


@cython.final
cdef class States:
    """Each has `width` words of values and `digits` of its count."""

    cdef Budget budget
    cdef size_t size, width, digits
    cdef vector[uint64_t] values, state
    cdef vector[uint32_t] counts
    cdef Ints slots    # the hash table: an index, or NONE

    def __init__(self, Budget budget not None):
        self.budget = budget

    cdef int begin(self) except -1 nogil:
        self.size, self.width, self.digits = 1, 1, 1
        fill(&self.values, 1, 0)
        fill(&self.counts, 1, 1)
        return 0

    cdef int follow(self, States before, Frontier frontier) except -1 nogil:
        """Become the states after the frontier's last input."""
        cdef size_t at, word, slots = 4
        cdef int value
        self.size, self.width, self.digits = 0, frontier.mask.size(), before.used_digits() + 1
        while slots < 4 * before.size:
            slots *= 2
        foresee(self.budget, before.size * (16 * self.width + 8 * self.digits))
        fill(&self.slots, slots, NONE)
        self.values.clear()
        self.counts.clear()
        self.state.resize(self.width)
        for at in range(before.size):
            for value in range(2):
                for word in range(self.width):
                    self.state[word] = before.values[at * before.width + word] if word < before.width else 0
                if survives(self.state.data(), &frontier.steps, value):
                    self.add(frontier.mask.data(), &before.counts[at * before.digits])
            spend(self.budget, 20 + 4 * frontier.steps.size() + 4 * self.width + self.digits)
        return 0

    cdef size_t used_digits(self) noexcept nogil:
        cdef size_t at
        for at in range(self.size):
            if self.counts[(at + 1) * self.digits - 1]:
                return self.digits
        return self.digits - 1

    cdef int add(self, const uint64_t* mask, const uint32_t* count) except -1 nogil:
        """So many valuations, in all digits but the last, lead to `state`."""
        cdef uint64_t key = 0, carry = 0
        cdef size_t at, last = self.slots.size() - 1
        for at in range(self.width):
            self.state[at] &= mask[at]
            key = mix(key + self.state[at] + 1)
        at = key & last
        while self.slots[at] != NONE and memcmp(
                &self.values[self.slots[at] * self.width], self.state.data(), self.width * sizeof(uint64_t)):
            at = (at + 1) & last
        if self.slots[at] == NONE:
            self.slots[at] = self.size
            self.size += 1
            self.values.insert(self.values.end(), self.state.begin(), self.state.end())
            self.counts.resize(self.size * self.digits)
        cdef uint32_t* total = &self.counts[self.slots[at] * self.digits]
        for at in range(self.digits - 1):
            carry += <uint64_t>total[at] + count[at]
            total[at] = <uint32_t>carry
            carry >>= 32
        total[self.digits - 1] += carry
        return 0

    cdef object total(self):
        """After the last input the frontier is empty, so there is one state at most."""
        return natural_to_python(<Natural*>&self.counts)


cdef inline int meet(int node, Ints* is_met, Ints* order) except -1 nogil:
    if not is_met[0][node]:
        is_met[0][node] = True
        order.push_back(node)
    return 0


cdef inline bint survives(uint64_t* state, vector[Step]* steps, int value) noexcept nogil:
    """Take the steps, with this value for their input."""
    cdef Step step
    for step in steps[0]:
        if step.left != NONE:
            value = value_of(state, step.left) & value_of(state, step.right)
        if step.forbidden >> value & 1:
            return False
        put(state, step.place, value)
    return True


cdef inline int value_of(const uint64_t* state, Edge edge) noexcept nogil:
    return (state[node_of(edge) // 64] >> node_of(edge) % 64 & 1) ^ is_negative(edge)


cdef inline void put(uint64_t* words, int place, uint64_t value) noexcept nogil:
    words[place // 64] = words[place // 64] & ~(<uint64_t>1 << place % 64) | value << place % 64
