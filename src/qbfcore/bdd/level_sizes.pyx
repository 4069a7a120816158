"""How many nodes there would be with one variable at each other place, found without moving it.

The nodes of a variable are the different functions that read it and remain once the variables above are set. So their
number depends only on which side the moved variable is, and one pass each way counts them all.
"""

cimport cython

from qbfcore.bdd.unique_table cimport Branch
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport NONE, edge_to, is_negative, negated_if, node_of
from qbfcore.util.random cimport pair_key
from qbfcore.util.vectors cimport fill


@cython.final
cdef class LevelSizes:
    """It looks no further one way when the nodes have grown to `growth_percent` of the fewest."""

    def __init__(self, Nodes nodes not None, int growth_percent):
        self.nodes, self.growth_percent = nodes, growth_percent

    cdef int take(self) except -1 nogil:
        """Copy the nodes as they are now. All must be in use."""
        cdef int at, node, number = 1, places = self.nodes.shelves.size()
        cdef Ints* buckets
        cdef Branch branch
        cdef Bdd bdd
        self.numbers.resize(self.nodes.branches.size())
        self.copy.resize(self.nodes.count + 1)
        fill(&self.place, self.copy.size(), places)
        self.first_reader.resize(self.copy.size())
        fill(&self.ends, places + 1, 1)
        for at in range(places - 1, -1, -1):
            buckets = &self.nodes.shelves[self.nodes.order[at]].buckets
            for node in buckets[0]:
                while node:
                    branch = self.nodes.branches[node]
                    self.numbers[node], self.place[number] = number, at
                    self.copy[number] = Halves(read_from(self, branch.low, at), read_from(self, branch.high, at))
                    number, node = number + 1, branch.next
            self.ends[at] = number
            spend(self.nodes.budget, 2 + 5 * width(self, at))
        for bdd in self.nodes.held:
            read_from(self, bdd, -1)
        return spend(self.nodes.budget, self.nodes.held.size())

    cdef int best_place(self, int start) except -1 nogil:
        """For the variable at this place."""
        fill(&self.sizes, self.nodes.shelves.size(), NONE)
        self.best, self.sizes[start] = start, self.nodes.count
        spend(self.nodes.budget, self.sizes.size() + (self.copy.size() >> 2))
        if 2 * start >= <int>self.sizes.size():
            look_down(self, start)
            look_up(self, start)
        else:
            look_up(self, start)
            look_down(self, start)
        return self.best


cdef inline Bdd read_from(LevelSizes survey, Bdd bdd, int place) noexcept nogil:
    """The edge in the copy. Its readers come from the bottom up, so the last is the highest."""
    cdef int number = survey.numbers[node_of(bdd)]
    survey.first_reader[number] = place
    return negated_if(edge_to(number), is_negative(bdd))


cdef inline int width(LevelSizes survey, int place) noexcept nogil:
    return survey.ends[place] - survey.ends[place + 1]


cdef bint goes_on(LevelSizes survey, int place, int size) noexcept nogil:
    survey.sizes[place] = size
    if size < survey.sizes[survey.best]:
        survey.best = place
    return 100 * <long>size <= survey.growth_percent * <long>survey.sizes[survey.best]


cdef int empty_keys(LevelSizes survey, size_t least_slots) except -1 nogil:
    cdef size_t slots = 16
    while slots < least_slots:
        slots *= 2
    fill(&survey.keys, slots, 0)
    survey.used = 0
    return 0


cdef inline int slot_of(LevelSizes survey, Bdd low, Bdd high) noexcept nogil:
    """Put two different edges into the set. Both negated are the same pair."""
    cdef uint64_t key = pair_key(negated_if(low, is_negative(low)), negated_if(high, is_negative(low)))
    cdef size_t mask = survey.keys.size() - 1, at = (key * <uint64_t>0x9E3779B97F4A7C15ULL >> 36) & mask
    while survey.keys[at] and survey.keys[at] != key:
        at = (at + 1) & mask
    survey.used += not survey.keys[at]
    survey.keys[at] = key
    return at


cdef inline Halves signed_as(Halves halves, Bdd bdd) noexcept nogil:
    return Halves(negated_if(halves.low, is_negative(bdd)), negated_if(halves.high, is_negative(bdd)))


cdef int look_up(LevelSizes survey, int start) except -1 nogil:
    """Each node that the variable passes gives way to its two cofactors, which are numbered by their slots.

    The variable then has a node for each one passed that depends on it and has a reader further up.
    """
    cdef int number, place, size = survey.nodes.count, first = survey.ends[start]
    cdef bint differs
    cdef Halves low, high, both
    survey.cofactors.resize(survey.copy.size())
    fill(&survey.leaving, start + 1, 0)
    for number in range(survey.ends[start + 1]):
        survey.cofactors[number] = Halves(edge_to(number), edge_to(number))
    for number in range(survey.ends[start + 1], survey.ends[start]):
        survey.cofactors[number] = survey.copy[number]
        survey.leaving[survey.first_reader[number] + 1] += 1
    for place in range(start - 1, -1, -1):
        empty_keys(survey, 6 * width(survey, place))
        for number in range(survey.ends[place + 1], survey.ends[place]):
            low = survey.cofactors[node_of(survey.copy[number].low)]
            high = signed_as(survey.cofactors[node_of(survey.copy[number].high)], survey.copy[number].high)
            differs = (low.low != low.high) | (high.low != high.high)
            both.low = imagine(survey, first, low.low, high.low)
            both.high = imagine(survey, first, low.high, high.high) if differs else both.low
            survey.cofactors[number] = both
            survey.leaving[survey.first_reader[number] + 1] += differs
            size += differs
        first += survey.keys.size()
        size += <int>survey.used - width(survey, place) - survey.leaving[place + 1]
        spend(survey.nodes.budget, 4 + 3 * width(survey, place))
        if not goes_on(survey, place, size):
            break
    return 0


cdef inline Bdd imagine(LevelSizes survey, int first, Bdd low, Bdd high) noexcept nogil:
    return low if low == high else negated_if(edge_to(first + slot_of(survey, low, high)), is_negative(low))


cdef int look_down(LevelSizes survey, int start) except -1 nogil:
    """The variable's nodes are pairs of old ones. A pair becomes a node of the first variable in it, over two pairs.

    An old node stays if something above the start leads to it, or a pair of equals does.
    """
    cdef int number, place, size = survey.nodes.count, staying, open_pairs = width(survey, start)
    cdef size_t before
    cdef unsigned char stays
    cdef Halves pair, low, high
    survey.waiting.resize(survey.ends.size())
    for place in range(start + 1, <int>survey.waiting.size()):
        survey.waiting[place].clear()
    fill(&survey.stays, survey.ends[start + 1], False)
    empty_keys(survey, 8 * open_pairs)
    for number in range(survey.ends[start + 1], survey.ends[start]):
        add_pair(survey, survey.copy[number].low, survey.copy[number].high)
    for place in range(start + 1, <int>survey.sizes.size()):
        staying = 0
        for number in range(survey.ends[place + 1], survey.ends[place]):
            stays = survey.stays[number] | (survey.first_reader[number] < start)
            survey.stays[node_of(survey.copy[number].low)] |= stays
            survey.stays[node_of(survey.copy[number].high)] |= stays
            staying += stays
        if 2 * (survey.used + 2 * survey.waiting[place].size()) > survey.keys.size():
            keep_open_pairs(survey, place, open_pairs)
        before = survey.used
        for pair in survey.waiting[place]:
            low, high = split(survey, pair.low, place), split(survey, pair.high, place)
            add_pair(survey, low.low, high.low)
            add_pair(survey, low.high, high.high)
        open_pairs += <int>(survey.used - before) - <int>survey.waiting[place].size()
        size += <int>(survey.used - before) + staying - width(survey, place)
        spend(survey.nodes.budget, 4 + width(survey, place) + 6 * survey.waiting[place].size())
        if not goes_on(survey, place, size):
            break
    return 0


cdef inline Halves split(LevelSizes survey, Bdd bdd, int place) noexcept nogil:
    return signed_as(survey.copy[node_of(bdd)], bdd) if node_of(bdd) >= survey.ends[place + 1] else Halves(bdd, bdd)


cdef inline int add_pair(LevelSizes survey, Bdd low, Bdd high) except -1 nogil:
    cdef size_t before = survey.used
    if low == high:
        survey.stays[node_of(low)] = True
        return 0
    slot_of(survey, low, high)
    if survey.used != before:
        survey.waiting[survey.place[node_of(max(low, high))]].push_back(Halves(low, high))
    return 0


cdef int keep_open_pairs(LevelSizes survey, int place, size_t open_pairs) except -1 nogil:
    """Make room for the pairs that this place may add. Those above it cannot come again."""
    cdef size_t below
    cdef Halves pair
    empty_keys(survey, 4 * (open_pairs + 2 * survey.waiting[place].size()))
    for below in range(place + 1, survey.waiting.size()):
        for pair in survey.waiting[below]:
            slot_of(survey, pair.low, pair.high)
    return spend(survey.nodes.budget, open_pairs + (survey.waiting.size() >> 2))
