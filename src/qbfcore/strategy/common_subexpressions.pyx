"""Pairs that several wide conjunctions have in common are built once, the most frequent first (Paar 1997).

The conjuncts are kept in order, and a pair is sought only among neighbours, so that the work stays linear.
"""

cimport cython
from libcpp.algorithm cimport sort, unique
from libcpp.vector cimport vector

from qbfcore.aig.aig cimport ONE, Edge, mapped, take_work
from qbfcore.simplify.balancing cimport Flags, list_conjuncts, mark_inner
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport NONE, Ints, node_of
from qbfcore.util.vectors cimport fill

cdef enum:
    REACH = 6           # neighbours on each side
    FIRST_LEAST = 32    # conjunctions that must have a pair in the first round; then about half, down to 2

cdef struct Place:
    Edge edge           # NONE once it has gone into a pair, and at both ends of a conjunction
    int[2] neighbours
    int next_alike

cdef struct Conjunct:
    int first_place
    int bound           # no pair with it is in more conjunctions
    int tally
    Edge pair           # with the conjunct in hand, or NONE


cdef int share(Draft draft) except -1:
    cdef Sharing sharing = Sharing()
    cdef int least = FIRST_LEAST
    cdef Edge edge
    sharing.draft = draft
    with nogil:
        sharing.load()
        while least > 1:
            edge = 0
            while edge < <int>sharing.conjuncts.size():
                if sharing.conjuncts[edge].bound >= least:
                    sharing.count_neighbours(edge)
                    sharing.make_pairs(edge, least)
                edge += 1
            least = min(least - 1, least // 2 + 1)
            spend(draft.budget, edge)
        return sharing.store()


@cython.final
cdef class Sharing:
    """A pair is a node beyond those of the graph."""

    cdef Draft draft
    cdef vector[Place] places
    cdef vector[Conjunct] conjuncts    # by edge
    cdef Ints tops, starts             # of each conjunction: its gate, and the place before its first
    cdef Ints halves                   # two for each pair
    cdef Ints tallied, image, path
    cdef int first_pair

    cdef int load(self) except -1 nogil:
        cdef Flags is_inner
        cdef Ints edges
        cdef int node
        cdef Edge edge
        self.first_pair = self.draft.aig.nodes.size()
        fill(&self.conjuncts, 2 * self.first_pair, Conjunct(NONE, 0, 0, NONE))
        mark_inner(self.draft, &is_inner)
        for node in self.draft.gates:
            if not is_inner[node]:
                list_conjuncts(self.draft.aig, node, &is_inner, &edges)
                sort(edges.begin(), edges.end())
                edges.erase(unique(edges.begin(), edges.end()), edges.end())
                self.tops.push_back(node)
                self.starts.push_back(self.add_place())
                for edge in edges:
                    self.put(edge, self.add_place())
                spend(self.draft.budget, 12 * edges.size())
        return self.add_place()

    cdef int add_place(self) except -1 nogil:
        cdef Place place
        cdef int at = self.places.size()
        place.edge, place.neighbours[0], place.neighbours[1] = NONE, at - 1, at + 1
        self.places.push_back(place)
        return at

    cdef inline void put(self, Edge edge, int at) noexcept nogil:
        self.places[at].edge, self.places[at].next_alike = edge, self.conjuncts[edge].first_place
        self.conjuncts[edge].first_place = at
        self.conjuncts[edge].bound += 1

    cdef inline int list_neighbours(self, int at, int* out) noexcept nogil:
        """Returns their number."""
        cdef int side, other, end, count = 0
        for side in range(2 if self.places[at].edge != NONE else 0):
            other, end = self.places[at].neighbours[side], count + REACH
            while count < end and self.places[other].edge != NONE:
                out[count], other = other, self.places[other].neighbours[side]
                count += 1
        self.draft.budget.ticks += 2 + count
        return count

    cdef int count_neighbours(self, Edge edge) except -1 nogil:
        cdef int[2 * REACH] near
        cdef int other, at = self.conjuncts[edge].first_place
        for other in self.tallied:
            self.conjuncts[other].tally, self.conjuncts[other].pair = 0, NONE
        self.tallied.clear()
        while at != NONE:
            for other in near[:self.list_neighbours(at, near)]:
                if not self.conjuncts[self.places[other].edge].tally:
                    self.tallied.push_back(self.places[other].edge)
                self.conjuncts[self.places[other].edge].tally += 1
            at = self.places[at].next_alike
        return spend(self.draft.budget, 4)

    cdef int make_pairs(self, Edge edge, int least) except -1 nogil:
        """In each conjunction it joins its most frequent neighbour, if that is frequent enough."""
        cdef int[2 * REACH] near
        cdef int other, best, most, following, bound = 0, at = self.conjuncts[edge].first_place
        self.conjuncts[edge].first_place = NONE
        while at != NONE:
            following, best, most = self.places[at].next_alike, NONE, 0
            for other in near[:self.list_neighbours(at, near)]:
                if self.conjuncts[self.places[other].edge].tally > most:
                    best, most = other, self.conjuncts[self.places[other].edge].tally
            if most >= least:
                self.put(self.pair_with(edge, self.places[best].edge), at)
                self.remove(best)
            elif best != NONE:
                self.put(edge, at)
                bound = max(bound, most)
            at = following
        self.conjuncts[edge].bound = bound
        return 0

    cdef Edge pair_with(self, Edge edge, Edge other) except -1 nogil:
        if self.conjuncts[other].pair == NONE:
            self.conjuncts[other].pair = self.conjuncts.size()
            self.conjuncts.push_back(Conjunct(NONE, 0, 0, NONE))
            self.conjuncts.push_back(Conjunct(NONE, 0, 0, NONE))
            self.halves.push_back(edge)
            self.halves.push_back(other)
        return self.conjuncts[other].pair

    cdef inline void remove(self, int at) noexcept nogil:
        cdef int before = self.places[at].neighbours[0], after = self.places[at].neighbours[1]
        self.places[before].neighbours[1], self.places[after].neighbours[0] = after, before
        self.places[at].edge = NONE

    cdef int store(self) except -1 nogil:
        cdef size_t number
        cdef int at
        cdef Edge whole
        self.draft.identity(&self.image)
        self.image.resize(self.conjuncts.size() // 2, NONE)
        for number in range(self.tops.size()):
            at, whole = self.places[self.starts[number]].neighbours[1], ONE
            while self.places[at].edge != NONE:
                whole = self.draft.aig.conjoin(whole, self.built(self.places[at].edge))
                at = self.places[at].neighbours[1]
            self.image[self.tops[number]] = whole
            spend(self.draft.budget, 4 + take_work(self.draft.aig))
        return self.draft.adopt_image(&self.image)

    cdef Edge built(self, Edge edge) except -1 nogil:
        """Only pairs can be missing, since a conjunct comes before its conjunction."""
        cdef Edge* halves
        if self.image[node_of(edge)] == NONE:
            self.path.push_back(node_of(edge))
        while not self.path.empty():
            halves = &self.halves[2 * (self.path.back() - self.first_pair)]
            if self.image[node_of(halves[0])] == NONE:
                self.path.push_back(node_of(halves[0]))
            elif self.image[node_of(halves[1])] == NONE:
                self.path.push_back(node_of(halves[1]))
            else:
                self.image[self.path.back()] = self.draft.aig.conjoin(
                    mapped(&self.image, halves[0]), mapped(&self.image, halves[1]))
                self.path.pop_back()
        return mapped(&self.image, edge)
