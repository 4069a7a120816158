"""That a sum of Booleans reaches a bound, in monotone circuits: these propagate far better than adders."""

cimport cython
from cython.operator cimport dereference
from libc.stdint cimport INT64_MAX, int64_t
from libcpp.map cimport map
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from qbfcore.aig.aig cimport ONE, ZERO, Aig, Edge, disjoin, take_work
from qbfcore.util.budget cimport Budget, spend
from qbfcore.util.items cimport take_items
from qbfcore.util.literal cimport NONE, Ints
from qbfcore.util.random cimport pair_key
from qbfcore.util.table cimport Table, table_get, table_set

MOST_TOTAL = 2**60    # of a diagram's weights

cdef int64_t FAR = INT64_MAX // 2

cdef struct Interval:    # the bounds for which an edge says that the later terms reach them
    int64_t low, high
    Edge edge

ctypedef map[int64_t, Interval] Level    # by `high`


@cython.final
cdef class Totaliser:
    """A tree of unary sums (Bailleux and Boufkhad 2003), whose gates are made as bounds ask for them."""

    cdef Aig aig
    cdef Ints edges
    cdef Table made    # by the node's place in the tree, as in a heap, and the count

    def __init__(self, Aig aig not None, given_edges):
        self.aig = aig
        take_items(&self.edges, given_edges)

    def __len__(self) -> int:
        return self.edges.size()

    def at_least(self, int count, Budget budget not None) -> int:
        return self.reaches(1, 0, self.edges.size(), count, budget)

    cdef Edge reaches(self, int node, int first, int size, int count, Budget budget) except -1 nogil:
        """It recurses as deep as the tree is, which is balanced."""
        cdef int share, half = size // 2
        cdef Edge left, edge = table_get(&self.made, pair_key(node, max(count, 0)))
        if count <= 0 or count > size or size == 1:
            return ONE if count <= 0 else ZERO if count > size else self.edges[first]
        if edge == NONE:
            edge = ZERO
            for share in range(max(count - size + half, 0), min(count, half) + 1):
                left = self.reaches(2 * node, first, half, share, budget)
                edge = disjoin(self.aig, edge, self.aig.conjoin(
                    left, self.reaches(2 * node + 1, first + half, size - half, count - share, budget)))
            table_set(&self.made, pair_key(node, count), edge)
            spend(budget, 10 + take_work(self.aig))
        return edge


def threshold_diagram(Aig aig not None, given_edges, given_weights, int64_t bound, int64_t most_nodes,
                      Budget budget not None) -> int | None:
    """A reduced decision diagram, by intervals (Abío and others 2012), or None if it has too many nodes.

    The weights are positive, and best in falling order.
    """
    cdef Ints edges
    cdef vector[Level] levels
    cdef vector[int64_t] weights
    cdef vector[int64_t] rest, path    # by term: the weight from it on, and the bound that is being worked on
    cdef Interval without, taken
    cdef int at
    take_items(&edges, given_edges)
    for weight in given_weights:
        weights.push_back(weight)
    with nogil:
        levels.resize(edges.size() + 1)
        rest.resize(edges.size() + 1)
        for at in range(<int>edges.size() - 1, -1, -1):
            rest[at] = rest[at + 1] + weights[at]
        if find(&levels[0], rest[0], bound).edge == NONE:
            path.push_back(bound)
        while not path.empty() and most_nodes >= 0:
            at = path.size() - 1
            without = find(&levels[at + 1], rest[at + 1], path[at])
            taken = find(&levels[at + 1], rest[at + 1], path[at] - weights[at])
            if without.edge == NONE or taken.edge == NONE:
                path.push_back(path[at] - (0 if without.edge == NONE else weights[at]))
                continue
            without.low = max(without.low, taken.low + weights[at])
            without.high = min(without.high, taken.high + weights[at])
            without.edge = disjoin(aig, without.edge, aig.conjoin(edges[at], taken.edge))
            levels[at].insert(pair[int64_t, Interval](without.high, without))
            path.pop_back()
            most_nodes -= 1
            spend(budget, 60 + take_work(aig))
    return find(&levels[0], rest[0], bound).edge if path.empty() else None


cdef inline Interval find(Level* level, int64_t rest, int64_t bound) noexcept nogil:
    if bound <= 0:
        return Interval(-FAR, 0, ONE)
    if bound > rest:
        return Interval(rest + 1, FAR, ZERO)
    cdef map[int64_t, Interval].iterator found = level.lower_bound(bound)
    if found == level.end() or dereference(found).second.low > bound:
        return Interval(0, 0, NONE)
    return dereference(found).second
