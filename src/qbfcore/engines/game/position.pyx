"""What is left of the formula after some moves: units and pure literals are set, and a key stands for the rest.

The key is an exclusive or of words (Zobrist 1970), for the open clauses and the false literals in them, so it does not
depend on the order of the moves. A file can be built so that fixed words cancel. So those only give the key's address,
and its signature has words from the system's random source: on any formula, two positions share one with chance 2^-64.
"""

cimport cython
from libc.string cimport memcpy

from qbfcore.engines.game.dual_rail cimport DualRail
from qbfcore.formula.flat cimport clause_at, size_at
from qbfcore.formula.occurrences cimport index_clauses, list_at, list_size
from qbfcore.sat.trail cimport trail_grow, trail_push, trail_undo
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport ERROR, FALSE, NONE, TRUE, UNKNOWN, Value, is_negative, negated, variable_of
from qbfcore.util.players cimport is_universal_level
from qbfcore.util.random cimport mix

from os import urandom


@cython.final
cdef class Position:
    def __init__(self, DualRail rails not None, Budget budget not None, bint keeps_order):
        self.budget, self.matrix, self.inputs, self.keeps_order = budget, rails.matrix, rails.inputs, keeps_order
        self.level.assign(rails.level.begin(), rails.level.end())
        self.secrets.resize(self.matrix.clauses + 2 * self.matrix.variables + 1)
        cdef bytes entropy = urandom(self.secrets.size() * sizeof(uint64_t))
        memcpy(self.secrets.data(), <const char*>entropy, len(entropy))

    cdef Verdict start(self) except ERROR nogil:
        cdef int index, variables = self.matrix.variables
        cdef Lit literal
        cdef Row row
        trail_grow(&self.trail, variables)
        self.reason.resize(variables)
        self.place.resize(variables)
        self.is_spent.resize(2 * variables)
        self.closed.resize(self.matrix.clauses)
        self.shortened.resize(self.matrix.literals.size())
        index_clauses(&self.holding, self.matrix, 0)
        for index in range(self.matrix.clauses):
            row = Row(self.matrix.start[index], size_at(self.matrix, index), 0, True, False)
            for literal in clause_at(self.matrix, index)[:row.size]:
                row.left += not is_universal(self, literal)
                row.is_idle |= is_guard(self, literal)
            self.rows.push_back(row)
            self.demands += not row.is_idle
            spend(self.budget, 10 + 6 * row.size)
        for literal in range(2 * variables):
            self.count.push_back(list_size(&self.holding, literal))
            if not self.count.back():
                note_pure(self, literal)
        for index in range(self.matrix.clauses):
            if self.rows[index].left < 2 and not examine(self, index):
                return FALSE
        return self.propagate(False)

    cdef void assign(self, Lit literal, int reason) noexcept nogil:
        self.reason[variable_of(literal)], self.place[variable_of(literal)] = reason, self.trail.size
        trail_push(&self.trail, literal)

    cdef Verdict propagate(self, bint tidies) except ERROR nogil:
        """Only if it `tidies` are the unread gates cleared away, which the key needs and an outright win does not."""
        cdef Lit literal
        while True:
            while self.trail.head < self.trail.size:
                literal = self.trail.literals[self.trail.head]
                self.trail.head += 1
                self.propagations += 1
                if not shorten(self, negated(literal)):
                    return FALSE
                close(self, literal)
            if not self.demands:
                return TRUE
            if not self.pure.empty():
                literal = self.pure.back()
                self.pure.pop_back()
            elif tidies and <size_t>self.spare_head < self.spare.size():
                literal = self.spare[self.spare_head]
                self.spare_head += 1
            else:
                return UNKNOWN
            if not self.trail.value[literal]:
                self.assign(literal, CHOSEN if is_universal(self, literal) else HARMLESS)
            spend(self.budget, 4)

    cdef Mark mark(self) noexcept nogil:
        return Mark(self.trail.size, self.closed_size, self.shortened_size, self.spare.size(), self.spare_head,
                    self.demands, self.key)

    cdef void undo(self, Mark* mark) noexcept nogil:
        cdef Row* rows = self.rows.data()
        cdef Lit* literals = self.matrix.literals.data()
        cdef int* count = self.count.data()
        cdef Lit literal
        cdef int index
        for index in self.closed.data()[mark.closed:self.closed_size]:
            rows[index].is_open = True
            for literal in literals[rows[index].first:rows[index].first + rows[index].size]:
                count[literal] += 1
        for index in self.shortened.data()[mark.shortened:self.shortened_size]:
            if index < 0:
                index = ~index
                rows[index].is_idle = True
            rows[index].left += 1
        for literal in self.trail.literals.data()[mark.trail:self.trail.head]:
            self.is_spent[negated(literal)] = False
        trail_undo(&self.trail, mark.trail)
        self.closed_size, self.shortened_size = mark.closed, mark.shortened
        self.spare_head, self.demands, self.key = mark.spare_head, mark.demands, mark.key
        self.spare.erase(self.spare.begin() + mark.spare, self.spare.end())
        self.pure.clear()


cdef inline bint is_universal(Position position, Lit literal) noexcept nogil:
    return is_universal_level(position.level[variable_of(literal)])


cdef inline bint is_guard(Position position, Lit literal) noexcept nogil:
    """A gate is negative only in its own clauses."""
    return is_negative(literal) and variable_of(literal) >= position.inputs


cdef inline void toggle(Position position, int item) noexcept nogil:
    """An item is a literal, or the complement of a clause's index."""
    position.key.address ^= <uint32_t>mix(<uint64_t><unsigned>item + 1)
    position.key.signature ^= position.secrets[position.matrix.clauses + item]


cdef inline int note_pure(Position position, Lit absent) except -1 nogil:
    if is_universal(position, absent):
        if not position.keeps_order:
            position.pure.push_back(absent)
    elif is_guard(position, negated(absent)):
        position.spare.push_back(negated(absent))
    else:
        position.pure.push_back(negated(absent))
    return 0


cdef inline int close(Position position, Lit satisfied) except -1 nogil:
    cdef Row* rows = position.rows.data()
    cdef Lit* literals = position.matrix.literals.data()
    cdef int* count = position.count.data()
    cdef Value* value = position.trail.value.data()
    cdef int* holders = list_at(&position.holding, satisfied)
    cdef long ticks = 6
    cdef Lit literal
    cdef int index
    while count[satisfied]:
        index = holders[0]
        holders += 1
        ticks += 1
        if not rows[index].is_open:
            continue
        rows[index].is_open = False
        position.closed[position.closed_size] = index
        position.closed_size += 1
        position.demands -= not rows[index].is_idle
        toggle(position, ~index)
        ticks += 4 + 2 * rows[index].size
        for literal in literals[rows[index].first:rows[index].first + rows[index].size]:
            count[literal] -= 1
            if count[literal]:
                continue
            if not value[literal]:
                note_pure(position, literal)
            elif position.is_spent[literal]:
                toggle(position, literal)
    position.budget.ticks += ticks
    return 0


cdef inline bint shorten(Position position, Lit falsified) noexcept nogil:
    """Returns False at a conflict."""
    cdef Row* rows = position.rows.data()
    cdef int* holders = list_at(&position.holding, falsified)
    cdef int index, remaining = position.count[falsified]
    cdef bint wakes = is_guard(position, falsified), is_existential = not is_universal(position, falsified)
    position.is_spent[falsified] = True
    if remaining:
        toggle(position, falsified)
    position.budget.ticks += 4 * remaining
    while remaining:
        index = holders[0]
        holders += 1
        if not rows[index].is_open:
            continue
        remaining -= 1
        if is_existential:
            rows[index].left -= 1
            position.shortened[position.shortened_size] = ~index if wakes else index
            position.shortened_size += 1
        if wakes:
            rows[index].is_idle = False
            position.demands += 1
        if rows[index].left < 2 and not examine(position, index):
            return False
    return True


cdef inline bint examine(Position position, int index) noexcept nogil:
    """A clause with one existential left at most. It is a unit unless a universal before that one is open too."""
    cdef Row row = position.rows[index]
    cdef Value* value = position.trail.value.data()
    cdef int* level = position.level.data()
    cdef int outermost = 2147483647
    cdef Lit literal, unit = NONE
    position.budget.ticks += row.size
    for literal in position.matrix.literals.data()[row.first:row.first + row.size]:
        if value[literal] > 0:
            return True
        if value[literal] == 0 and is_universal_level(level[variable_of(literal)]):
            outermost = 0 if position.keeps_order else min(outermost, level[variable_of(literal)])
        elif value[literal] == 0:
            unit = literal
    if unit == NONE:
        position.conflict = index
    elif level[variable_of(unit)] < outermost:
        position.assign(unit, index)
    return unit != NONE
