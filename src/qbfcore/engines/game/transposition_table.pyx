"""The positions that have been decided.

One that the existential player wins is known by its key. For one that it loses, a lemma has the literals that the
refutation rests on, of any level. The refutation works wherever they hold and the same universals are still to come.
"""

cimport cython
from libc.string cimport memmove

from qbfcore.engines.game.position cimport HARMLESS
from qbfcore.util.budget cimport check_memory, spend
from qbfcore.util.literal cimport NONE, Lit, variable_of
from qbfcore.util.random cimport pair_key
from qbfcore.util.table cimport table_get, table_set
from qbfcore.util.vectors cimport fill

cdef enum:
    MOST_KEYS = 2097152    # 32 MB; then new keys take the place of cheap ones
    NEIGHBOURS = 8         # slots in which a key may be
    FIRST_WORDS = 1000000  # of lemmas, before unused ones are dropped; more make each look-up slower
    MOST_WORDS = 16000000

cdef enum Header:
    SHELF, IS_USED, STEP, SIZE, HEADER


@cython.final
cdef class TranspositionTable:
    def __init__(self, int shelves, Budget budget not None):
        self.budget = budget
        self.piles.resize(shelves)
        fill(&self.won, 256, Win(0, 0, NONE))
        self.most_words = FIRST_WORDS

    cdef bint is_won(self, Key key, int* step) noexcept nogil:
        cdef Win* slot = slot_for(self, key)
        step[0] = slot.step
        return key.address and has_key(slot, key)

    cdef int add_won(self, Key key, int step) except -1 nogil:
        cdef vector[Win] old
        cdef Win moved
        self.won_count += 1
        if 2 * self.won_count > self.won.size() and self.won.size() < MOST_KEYS:
            check_memory(self.budget, 2 * self.won.size() * sizeof(Win))
            fill(&old, 2 * self.won.size(), Win(0, 0, NONE))
            old.swap(self.won)
            for moved in old:
                if moved.address:
                    slot_for(self, Key(moved.signature, moved.address))[0] = moved
                    spend(self.budget, 20)
        slot_for(self, key)[0] = Win(key.signature, key.address, step)
        return 0

    cdef int is_lost(self, Position position, int shelf, Ints* nogood, int* step) except -1 nogil:
        """If so, `lemma` says why. Each lemma that is looked at moves to the pile of a literal that does not hold."""
        cdef size_t pile = 0
        cdef int* words
        cdef Lit other
        position.budget.ticks += self.piles[shelf].size()
        while pile < self.piles[shelf].size():
            while not self.piles[shelf][pile].lemmas.empty() and holds(position, self.piles[shelf][pile].literal):
                words = &self.lemmas[self.piles[shelf][pile].lemmas.back()]
                other = missing_literal(position, words + HEADER, words[<int>SIZE])
                if other == NONE:
                    words[<int>IS_USED], step[0] = True, words[<int>STEP]
                    nogood.assign(words + HEADER, words + HEADER + words[<int>SIZE])
                    return True
                self.piles[shelf][pile].lemmas.pop_back()
                watch(self, words - self.lemmas.data(), other)
            pile += 1
        return False

    cdef int add_lost(self, int shelf, Ints* nogood, int step) except -1 nogil:
        if nogood.empty():
            return 0
        if self.lemmas.size() > self.most_words:
            forget(self)
        cdef int reference = self.lemmas.size()
        self.lemmas.push_back(shelf)
        self.lemmas.push_back(False)
        self.lemmas.push_back(step)
        self.lemmas.push_back(nogood.size())
        self.lemmas.insert(self.lemmas.end(), nogood.begin(), nogood.end())
        return watch(self, reference, nogood.front())


cdef inline bint has_key(Win* slot, Key key) noexcept nogil:
    return slot.address == key.address and slot.signature == key.signature


cdef inline Win* slot_for(TranspositionTable table, Key key) noexcept nogil:
    """The key's own slot, or an empty one, or one to overwrite."""
    cdef size_t offset, mask = table.won.size() - 1
    cdef Win* least = &table.won[key.address & mask]
    cdef Win* slot
    for offset in range(NEIGHBOURS):
        slot = &table.won[(key.address + offset) & mask]
        if not slot.address or has_key(slot, key):
            return slot
        least = slot if slot.step < least.step else least
    return least


cdef inline bint holds(Position position, Lit literal) noexcept nogil:
    return position.trail.value[literal] > 0 and position.reason[variable_of(literal)] != HARMLESS


cdef inline Lit missing_literal(Position position, Lit* literals, int size) noexcept nogil:
    cdef int at
    for at in range(size):
        if not holds(position, literals[at]):
            position.budget.ticks += 20 + at
            return literals[at]
    return NONE


cdef int watch(TranspositionTable table, int reference, Lit literal) except -1 nogil:
    cdef int shelf = table.lemmas[reference + <int>SHELF], pile = table_get(&table.pile_of, pair_key(shelf, literal))
    if pile == NONE:
        pile = table.piles[shelf].size()
        table.piles[shelf].resize(pile + 1)
        table.piles[shelf][pile].literal = literal
        table_set(&table.pile_of, pair_key(shelf, literal), pile)
    table.piles[shelf][pile].lemmas.push_back(reference)
    return 0


cdef int forget(TranspositionTable table) except -1 nogil:
    """Of the older half, only those stay that have been used since the last time."""
    cdef int* words = table.lemmas.data()
    cdef size_t at, size, kept = 0
    table.pile_of.slots.clear()
    for at in range(table.piles.size()):
        table.piles[at].clear()
    at = 0
    while at < table.lemmas.size():
        size = HEADER + words[at + <int>SIZE]
        if words[at + <int>IS_USED] or 2 * at > table.lemmas.size():
            memmove(words + kept, words + at, size * sizeof(int))
            words[kept + <int>IS_USED] = False
            watch(table, kept, words[kept + <int>HEADER])
            kept += size
        spend(table.budget, 20 + size)
        at += size
    table.lemmas.resize(kept)
    table.most_words = min(table.most_words + table.most_words // 8, <size_t>MOST_WORDS)
    return 0
