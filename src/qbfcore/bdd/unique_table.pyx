"""The nodes of reduced ordered decision diagrams: uniqueness, collection, and moving a variable.

A move rewrites nodes in place, so a diagram keeps its number and its meaning.
"""

cimport cython
from libc.stdint cimport uint64_t

from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport edge_to
from qbfcore.util.random cimport pair_key
from qbfcore.util.vectors cimport fill

cdef enum:
    LEAST_BUCKETS = 8


@cython.final
cdef class Nodes:
    def __init__(self, int variables, Budget budget not None):
        cdef int variable
        self.budget = budget
        self.branches.push_back(Branch(variables, 0, 0, 0))
        self.shelves.resize(variables)
        for variable in range(variables + 1):
            self.rank.push_back(variable)
            self.order.push_back(variable)
        for variable in range(variables):
            self.shelves[variable].buckets.resize(LEAST_BUCKETS)

    cdef Bdd make(self, int variable, Bdd low, Bdd high) except -1 nogil:
        if low == high:
            return low
        cdef int sign = is_negative(low)
        low, high = negated_if(low, sign), negated_if(high, sign)
        cdef Shelf* shelf = &self.shelves[variable]
        cdef int node = bucket(shelf, low, high)[0]
        while node:
            if self.branches[node].low == low and self.branches[node].high == high:
                return negated_if(edge_to(node), sign)
            node = self.branches[node].next
        node = self.free
        if node:
            self.free = self.branches[node].next
        else:
            node = self.branches.size()
            self.branches.push_back(Branch(0, 0, 0, 0))
        self.branches[node] = Branch(variable, low, high, 0)
        self.count += 1
        shelve(self, node)
        if not self.readers.empty():
            self.readers.resize(self.branches.size())
            self.readers[node] = 0
            self.readers[node_of(low)] += 1
            self.readers[node_of(high)] += 1
        return negated_if(edge_to(node), sign)

    cdef int collect(self) except -1 nogil:
        """Free every node that no held diagram reaches."""
        count_readers(self)
        self.readers.clear()
        return 0

    cdef int begin_moves(self) except -1 nogil:
        """Collect, and count the readers. Emptying `readers` ends the moves."""
        return count_readers(self)

    cdef int move(self, int variable, int place) except -1 nogil:
        cdef Ints moving
        while self.rank[variable] != place:
            swap(self, self.rank[variable] - (self.rank[variable] > place), &moving)
        return 0


cdef inline int* bucket(Shelf* shelf, Bdd low, Bdd high) noexcept nogil:
    return &shelf.buckets[(pair_key(low, high) * <uint64_t>0x9E3779B97F4A7C15ULL >> 36) & (shelf.buckets.size() - 1)]


cdef inline void link(Nodes nodes, Shelf* shelf, int node) noexcept nogil:
    cdef int* head = bucket(shelf, nodes.branches[node].low, nodes.branches[node].high)
    nodes.branches[node].next = head[0]
    head[0] = node


cdef int resize(Nodes nodes, Shelf* shelf, size_t size) except -1 nogil:
    cdef Ints old
    cdef int node, following
    fill(&old, size, 0)
    old.swap(shelf.buckets)
    nodes.budget.ticks += 4 * shelf.count
    for node in old:
        while node:
            following = nodes.branches[node].next
            link(nodes, shelf, node)
            node = following
    return 0


cdef inline int shelve(Nodes nodes, int node) except -1 nogil:
    cdef Shelf* shelf = &nodes.shelves[nodes.branches[node].variable]
    link(nodes, shelf, node)
    shelf.count += 1
    if <size_t>shelf.count > shelf.buckets.size():
        resize(nodes, shelf, 4 * shelf.buckets.size())
    return 0


cdef inline void release(Nodes nodes, Shelf* shelf, int* slot) noexcept nogil:
    cdef int node = slot[0]
    slot[0] = nodes.branches[node].next
    nodes.branches[node].next = nodes.free
    nodes.free = node
    shelf.count -= 1
    nodes.count -= 1


cdef int fit(Nodes nodes, Shelf* shelf) except -1 nogil:
    cdef size_t size = shelf.buckets.size()
    while size > LEAST_BUCKETS and <size_t>shelf.count * 8 < size:
        size //= 2
    return resize(nodes, shelf, size) if size != shelf.buckets.size() else 0


cdef int count_readers(Nodes nodes) except -1 nogil:
    """From the top down, so that a node's readers are all known when its turn comes. Frees those without any."""
    cdef Bdd bdd
    cdef size_t place, at
    cdef Shelf* shelf
    cdef int* slot
    fill(&nodes.readers, nodes.branches.size(), 0)
    for bdd in nodes.held:
        nodes.readers[node_of(bdd)] += 1
    for place in range(nodes.shelves.size()):
        shelf = &nodes.shelves[nodes.order[place]]
        spend(nodes.budget, shelf.buckets.size() + 6 * shelf.count)
        for at in range(shelf.buckets.size()):
            slot = &shelf.buckets[at]
            while slot[0]:
                if nodes.readers[slot[0]]:
                    nodes.readers[node_of(nodes.branches[slot[0]].low)] += 1
                    nodes.readers[node_of(nodes.branches[slot[0]].high)] += 1
                    slot = &nodes.branches[slot[0]].next
                else:
                    release(nodes, shelf, slot)
        fit(nodes, shelf)
    return 0


cdef int swap(Nodes nodes, int place, Ints* moving) except -1 nogil:
    """Exchange the variable at this place with the next."""
    cdef int upper = nodes.order[place], lower = nodes.order[place + 1], node
    cdef Shelf* shelf = &nodes.shelves[upper]
    cdef Branch old
    cdef Bdd low, high
    cdef int* slot
    cdef size_t at
    nodes.order[place], nodes.order[place + 1] = lower, upper
    nodes.rank[lower], nodes.rank[upper] = place, place + 1
    spend(nodes.budget, 8 + shelf.buckets.size() + 3 * shelf.count)
    moving.clear()
    for at in range(shelf.buckets.size() if nodes.shelves[lower].count else 0):
        slot = &shelf.buckets[at]
        while slot[0]:
            old = nodes.branches[slot[0]]
            if top_variable(nodes, old.low) == lower or top_variable(nodes, old.high) == lower:
                moving.push_back(slot[0])
                slot[0] = old.next
            else:
                slot = &nodes.branches[slot[0]].next
    shelf.count -= moving.size()
    nodes.budget.ticks += 24 * moving.size()
    for node in moving[0]:
        old = nodes.branches[node]
        low = nodes.make(upper, cofactor(nodes, old.low, lower, False), cofactor(nodes, old.high, lower, False))
        high = nodes.make(upper, cofactor(nodes, old.low, lower, True), cofactor(nodes, old.high, lower, True))
        nodes.readers[node_of(low)] += 1
        nodes.readers[node_of(high)] += 1
        unread(nodes, node_of(old.low))
        unread(nodes, node_of(old.high))
        nodes.branches[node] = Branch(lower, low, high, 0)
        shelve(nodes, node)
    fit(nodes, &nodes.shelves[lower])
    return fit(nodes, shelf)


cdef inline void unread(Nodes nodes, int node) noexcept nogil:
    """In a swap only the lower variable's nodes can die: whatever they read, the new nodes read too."""
    nodes.readers[node] -= 1
    if nodes.readers[node] or not node:
        return
    cdef Branch branch = nodes.branches[node]
    cdef Shelf* shelf = &nodes.shelves[branch.variable]
    cdef int* slot = bucket(shelf, branch.low, branch.high)
    while slot[0] != node:
        slot = &nodes.branches[slot[0]].next
    release(nodes, shelf, slot)
    nodes.readers[node_of(branch.low)] -= 1
    nodes.readers[node_of(branch.high)] -= 1
