"""Count the models of a circuit by dynamic programming along an order of its inputs.

Each gate is evaluated as soon as its operands are known. The frontier is the known nodes that still have a reader to
come. The rest of the count depends on their values alone, so valuations that agree there are one row, with their
number. Parts of the frontier that no gate has joined yet are factors of their own. On a circuit of small treewidth,
such as a long clause, a counter or a chain of constraints, the steps are linear in its size.
"""

cimport cython
from libc.stdint cimport INT64_MAX, int64_t, uint64_t
from libc.string cimport memcmp
from libcpp.algorithm cimport reverse, sort
from libcpp.vector cimport vector

from qbfcore.aig.aig cimport ONE, Aig, Edge, Node, is_gate, take_work
from qbfcore.formula.occurrences cimport (
    Lists, list_at, list_size, lists_allocate, lists_count, lists_prepare, lists_put
)
from qbfcore.util.budget cimport Budget, spend
from qbfcore.util.literal cimport NONE, Ints, edge_to, is_negative, negated_if, node_of
from qbfcore.util.natural cimport Natural, natural_add, natural_multiply, natural_to_python
from qbfcore.util.random cimport mix
from qbfcore.util.union_find cimport leader_of
from qbfcore.util.vectors cimport fill

cdef enum:
    MOST_BYTES = 30000000    # of one factor
    ROW_BYTES = 64           # besides its values and its count's digits
    ORDERS = 5               # the last two begin at the two ends that the third has found

cdef struct Step:
    int place          # the node's bit in a row
    Edge left, right   # edges to its operands' places; NONE for an input
    int factor, other  # the one that it goes into, and one that this must take in first, or the same
    int forbidden      # bit v says that the root is false if the node has the value v
    int[3] freed       # the places that nothing reads afterwards: of the operands, and its own; else NONE

cdef struct Factor:
    vector[uint64_t] mask    # its places
    int places
    vector[uint64_t] rows    # each as long as the mask
    vector[Natural] counts


def frontier_count(Aig aig not None, Edge root, Budget budget not None) -> int | None:
    """Over the inputs that the root reads. None if a factor would be too large."""
    if root <= ONE:
        return root
    cdef Frontier frontier = Frontier(aig, root, budget)
    cdef Ints order
    with nogil:
        frontier.narrowest_order(&order)
    cdef Factors factors = Factors(frontier.walk_all(&order), budget)
    cdef bint fits
    with nogil:
        fits = factors.take_all(frontier, &order)
    return natural_to_python(&factors.total) if fits else None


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
    cdef vector[Step] steps    # what the last input has made known
    cdef Ints ready, joining   # gates whose operands are known: in one factor, and in two
    cdef Ints factor_of        # by node
    cdef Ints leader           # by factor, of which each input begins one: the one that has taken it in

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

    cdef int walk_all(self, Ints* order) except -1 nogil:
        """Returns the number of places that this order needs."""
        cdef int node
        self.restart()
        for node in order[0]:
            self.advance(node)
        return self.places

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
        self.factor_of.resize(self.aig.nodes.size())
        self.leader.clear()
        self.places = 0
        self.spare.clear()
        return 0

    cdef int advance(self, int node) except -1 nogil:
        """Make this input known, and with it every gate that can be. Joins wait, so that factors first get small."""
        cdef size_t joined = 0
        cdef Node gate
        self.steps.clear()
        self.joining.clear()
        self.add_step(node)
        while not self.ready.empty() or joined < self.joining.size():
            if self.ready.empty():
                self.add_step(self.joining[joined])
                joined += 1
                continue
            node = self.ready.back()
            self.ready.pop_back()
            gate = self.aig.nodes[node]
            if self.factor_with(gate.left) == self.factor_with(gate.right):
                self.add_step(node)
            else:
                self.joining.push_back(node)
        return spend(self.budget, 15 * self.steps.size())

    cdef int add_step(self, int node) except -1 nogil:
        cdef Node gate = self.aig.nodes[node]
        cdef Step step
        cdef int reader
        if gate.left == NONE:
            step.factor = step.other = self.leader.size()
            self.leader.push_back(step.factor)
            step.left = step.right = step.freed[0] = step.freed[1] = NONE
        else:
            step.factor, step.other = self.factor_with(gate.left), self.factor_with(gate.right)
            self.leader[step.other] = step.factor
            step.left, step.right = self.read(gate.left), self.read(gate.right)
            step.freed[0], step.freed[1] = self.release(node_of(gate.left)), self.release(node_of(gate.right))
        self.factor_of[node], step.forbidden = step.factor, self.forbidden[node]
        step.place = self.enter(node)
        step.freed[2] = self.release(node)
        self.steps.push_back(step)
        for reader in list_at(&self.readers, node)[:list_size(&self.readers, node)]:
            self.unknown[reader] -= 1
            if not self.unknown[reader]:
                self.ready.push_back(reader)
        return 0

    cdef inline int factor_with(self, Edge edge) noexcept nogil:
        return leader_of(&self.leader, self.factor_of[node_of(edge)])

    cdef inline Edge read(self, Edge edge) noexcept nogil:
        self.unread[node_of(edge)] -= 1
        return negated_if(edge_to(self.place[node_of(edge)]), is_negative(edge))

    cdef inline int enter(self, int node) except -1 nogil:
        if self.spare.empty():
            self.spare.push_back(self.places)
            self.places += 1
        self.place[node] = self.spare.back()
        self.spare.pop_back()
        return self.place[node]

    cdef inline int release(self, int node) except -2 nogil:
        """Its place, if nothing reads it any more."""
        if self.unread[node]:
            return NONE
        self.spare.push_back(self.place[node])
        return self.place[node]


@cython.final
cdef class Factors:
    cdef Budget budget
    cdef size_t width              # of a row, in words
    cdef vector[Factor] factors    # one for each input; empty once another has taken it in
    cdef Ints slots                # a hash table of rows
    cdef Natural total             # the product of the factors that have no place left

    def __init__(self, int places, Budget budget not None):
        self.budget, self.width = budget, places // 64 + 1
        fill(&self.total, 1, 1)

    cdef int take_all(self, Frontier frontier, Ints* order) except -1 nogil:
        """Returns False if a factor would be too large."""
        cdef int node
        cdef Factor* factor
        cdef Step step
        self.factors.resize(order.size())
        frontier.restart()
        for node in order[0]:
            frontier.advance(node)
            for step in frontier.steps:
                factor = &self.factors[step.factor]
                if step.left == NONE:
                    self.begin(factor, step.place)
                elif step.other != step.factor and not self.join(factor, &self.factors[step.other]):
                    return False
                self.take(factor, &step)
        return True

    cdef int begin(self, Factor* factor, int place) except -1 nogil:
        """With a row for each value of an input."""
        factor.mask.resize(self.width)
        factor.rows.resize(2 * self.width)
        put(&factor.rows[self.width], place, True)
        factor.counts.resize(2)
        factor.counts[0].push_back(1)
        factor.counts[1].push_back(1)
        return 0

    cdef int take(self, Factor* factor, Step* step) except -1 nogil:
        """Evaluate a node in each row, and drop those in which it makes the root false."""
        cdef size_t at, kept = 0
        cdef uint64_t* row
        cdef int value
        for at in range(factor.counts.size()):
            row = &factor.rows[at * self.width]
            value = at if step.left == NONE else value_of(row, step.left) & value_of(row, step.right)
            if not step.forbidden >> value & 1:
                put(row, step.place, value)
                self.move(factor, at, kept)
                kept += 1
        spend(self.budget, 10 + 4 * factor.counts.size())
        factor.counts.resize(kept)
        set_place(factor, step.freed[0], False)
        set_place(factor, step.freed[1], False)
        set_place(factor, step.place, True)    # it may be one of those
        set_place(factor, step.freed[2], False)
        return self.finish(factor) if not factor.places else 0

    cdef int finish(self, Factor* factor) except -1 nogil:
        self.merge_equal_rows(factor)
        factor.counts.resize(1)
        spend(self.budget, self.total.size() * factor.counts[0].size())
        natural_multiply(&self.total, factor.counts[0].data(), factor.counts[0].size())
        return release_rows(factor)

    cdef int join(self, Factor* factor, Factor* other) except -1 nogil:
        """The first gets a row for each pair of theirs. Returns False if those are too many."""
        cdef vector[uint64_t] rows
        cdef vector[Natural] counts
        cdef size_t first, second, word
        cdef size_t digits = self.merge_equal_rows(factor) + self.merge_equal_rows(other)
        if factor.counts.size() * other.counts.size() * (ROW_BYTES + 8 * self.width + 4 * digits) > MOST_BYTES:
            return False
        counts.reserve(factor.counts.size() * other.counts.size())
        for first in range(factor.counts.size()):
            for second in range(other.counts.size()):
                for word in range(self.width):
                    rows.push_back(factor.rows[first * self.width + word] | other.rows[second * self.width + word])
                counts.resize(counts.size() + 1)
                set_product(&counts.back(), &factor.counts[first], &other.counts[second])
                spend(self.budget, 20 + self.width + factor.counts[first].size() * other.counts[second].size() // 4)
        factor.rows.swap(rows)
        factor.counts.swap(counts)
        for word in range(self.width):
            factor.mask[word] |= other.mask[word]
        factor.places += other.places
        release_rows(other)
        return True

    cdef int merge_equal_rows(self, Factor* factor) except -1 nogil:
        """Those that differ only in places that it no longer has. Returns the digits of the longest count."""
        cdef size_t at, word, slot, kept = 0, digits = 0, size = 4
        cdef uint64_t* row
        cdef uint64_t key
        while size < 2 * factor.counts.size():
            size *= 2
        fill(&self.slots, size, NONE)
        for at in range(factor.counts.size()):
            row, key = &factor.rows[at * self.width], 0
            for word in range(self.width):
                row[word] &= factor.mask[word]
                key = mix(key + row[word] + 1)
            slot, digits = key % size, max(digits, factor.counts[at].size())
            while self.slots[slot] != NONE and memcmp(&factor.rows[self.slots[slot] * self.width], row, 8 * self.width):
                slot = (slot + 1) % size
            if self.slots[slot] == NONE:
                self.slots[slot] = kept
                self.move(factor, at, kept)
                kept += 1
            else:
                natural_add(&factor.counts[self.slots[slot]], &factor.counts[at])
            spend(self.budget, 10 + 4 * self.width + digits // 2)
        factor.counts.resize(kept)
        return digits

    cdef inline void move(self, Factor* factor, size_t row, size_t to) noexcept nogil:
        cdef size_t word
        if row != to:
            factor.counts[to].swap(factor.counts[row])
            for word in range(self.width):
                factor.rows[to * self.width + word] = factor.rows[row * self.width + word]


cdef int set_product(Natural* product, Natural* a, Natural* b) except -1 nogil:
    if a.size() < b.size():
        a, b = b, a
    product.assign(a.begin(), a.end())
    return 0 if b.size() == 1 and b.front() == 1 else natural_multiply(product, b.data(), b.size())


cdef inline void set_place(Factor* factor, int place, bint has) noexcept nogil:
    if place != NONE:
        put(factor.mask.data(), place, has)
        factor.places += 1 if has else -1


cdef int release_rows(Factor* factor) except -1 nogil:
    cdef Factor empty
    factor.mask.swap(empty.mask)
    factor.rows.swap(empty.rows)
    factor.counts.swap(empty.counts)
    return 0


cdef inline int meet(int node, Ints* is_met, Ints* order) except -1 nogil:
    if not is_met[0][node]:
        is_met[0][node] = True
        order.push_back(node)
    return 0


cdef inline int value_of(const uint64_t* state, Edge edge) noexcept nogil:
    return (state[node_of(edge) // 64] >> node_of(edge) % 64 & 1) ^ is_negative(edge)


cdef inline void put(uint64_t* words, int place, uint64_t value) noexcept nogil:
    words[place // 64] = words[place // 64] & ~(<uint64_t>1 << place % 64) | value << place % 64
