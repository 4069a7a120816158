"""The clauses of both players of a QCDCL search, and their propagation.

A cube is kept as the clause that the universal player must satisfy, so the two sides are treated alike. A clause is
lost when none of its player's literals is left, and unit when one is left that depends on no open opposing literal.
It watches two of its player's literals, or one and an opposing literal that it depends on.
"""

cimport cython
from libcpp.algorithm cimport sort
from libcpp.utility cimport pair

from qbfcore.sat.clause_arena cimport GARBAGE, HEADER, Clause, Watch, add_watch, arena_add, arena_clause, literals_of
from qbfcore.sat.trail cimport trail_grow, trail_push, trail_undo
from qbfcore.util.budget cimport check_memory, spend
from qbfcore.util.heap cimport heap_grow, heap_insert, heap_pop
from qbfcore.util.literal cimport NONE, Value, is_negative, literal_of, negated, positive, variable_of
from qbfcore.util.players cimport player_at

cdef double LEVEL_GAP = 1e10   # between the scores of two levels, so that the heap follows the prefix

cdef enum Status:
    SATISFIED, OPEN, UNIT, LOST

cdef struct Finding:
    int first       # positions in the clause: the true or unit literal, or the two to watch
    int second


@cython.final
cdef class Constraints:
    def __init__(self, Budget budget not None, Dependencies dependencies):
        self.budget, self.dependencies = budget, dependencies

    cdef int make_room(self, int more) except -1 nogil:
        """For so many more variables, whose arrays would otherwise all double at the same moment."""
        cdef size_t variables = self.variables + more
        check_memory(self.budget, variables * 2 * (sizeof(Watches) + sizeof(Ints)))
        self.watches.reserve(2 * variables)
        self.needs.reserve(variables)
        self.waiting.reserve(variables)
        return 0

    cdef int add_variable(self, int level) except -1 nogil:
        self.variables += 1
        self.level.push_back(level)
        self.phase.push_back(1)
        self.reason.push_back(NONE)
        self.decided_at.push_back(0)
        self.watches.resize(2 * self.variables)
        self.needs.resize(self.variables)
        self.waiting.resize(self.variables)
        trail_grow(&self.trail, self.variables)
        heap_grow(&self.heap, self.variables)
        self.heap.score[self.variables - 1] = -level * (1e-6 if self.dependencies == LEARNT else LEVEL_GAP)
        heap_insert(&self.heap, self.variables - 1)
        return self.variables - 1

    cdef int add(self, Ints* literals, int player, int glue) except -1 nogil:
        """A glue above 0 marks a learnt clause. It is not watched yet."""
        cdef int reference = arena_add(&self.arena, literals.data(), literals.size())
        cdef Clause* clause = arena_clause(&self.arena, reference)
        clause.cursor, clause.learnt, clause.glue, clause.used = player, glue > 0, min(glue, 255), 1
        return reference

    cdef int attach(self, int reference) except -1 nogil:
        """Watch the first two literals."""
        cdef Lit* literals = literals_of(arena_clause(&self.arena, reference))
        add_watch(&self.watches[literals[0]], literals[1], reference)
        return add_watch(&self.watches[literals[1]], literals[0], reference)

    cdef int start(self) except -2 nogil:
        """Empty the trail, watch what can be watched by now, and assign the units. Returns a lost clause or NONE."""
        cdef Finding found
        cdef Clause* clause
        cdef Status status
        cdef int reference, kept = 0
        self.backtrack(-1)
        spend(self.budget, 10 * self.unwatched.size())
        for reference in self.unwatched:
            clause = arena_clause(&self.arena, reference)
            if inspect(self, clause, &found) == OPEN:
                move_to_front(literals_of(clause), found)
                self.attach(reference)
            else:
                self.unwatched[kept] = reference
                kept += 1
        self.unwatched.resize(kept)
        for reference in self.unwatched:
            clause = arena_clause(&self.arena, reference)
            status = inspect(self, clause, &found)
            if status == LOST:
                return reference
            if status == UNIT:
                self.assign(literals_of(clause)[found.first], reference)
        return NONE

    cdef int assign(self, Lit literal, int reason) except -1 nogil:
        cdef int variable
        self.reason[variable_of(literal)], self.decided_at[variable_of(literal)] = reason, self.level_start.size()
        trail_push(&self.trail, literal)
        if not self.waiting[variable_of(literal)].empty():
            for variable in self.waiting[variable_of(literal)]:
                heap_insert(&self.heap, variable)
            self.waiting[variable_of(literal)].clear()
        return 0

    cdef int propagate(self) except -2 nogil:
        """Returns a lost clause, or NONE."""
        cdef Value* value = self.trail.value.data()
        cdef Watches* watches
        cdef Watch watch
        cdef Clause* clause
        cdef Lit* literals
        cdef Lit falsified, other
        cdef Finding found
        cdef Status status
        cdef size_t at, kept
        cdef int lost = NONE, i
        while lost == NONE and self.trail.head < self.trail.size:
            falsified = negated(self.trail.literals[self.trail.head])
            self.trail.head += 1
            self.propagations += 1
            watches, kept = &self.watches[falsified], 0
            self.budget.ticks += 6 + watches.size()
            for at in range(watches.size()):
                watch = watches[0][at]
                if lost == NONE and value[watch.blocker] <= 0:
                    clause = arena_clause(&self.arena, watch.clause)
                    literals = literals_of(clause)
                    if literals[0] != falsified and literals[1] != falsified:
                        continue
                    other = literals[0] ^ literals[1] ^ falsified
                    status = inspect(self, clause, &found)
                    if status == OPEN:
                        move_to_front(literals, found)
                        for i in range(2):
                            if literals[i] != other:
                                add_watch(&self.watches[literals[i]], literals[1 - i], watch.clause)
                        continue
                    if status == LOST:
                        lost = watch.clause
                    else:
                        watch.blocker = literals[found.first]
                        if status == UNIT:
                            self.assign(watch.blocker, watch.clause)
                watches[0][kept] = watch
                kept += 1
            watches.truncate(kept)
        return lost

    cdef int backtrack(self, int level) except -1 nogil:
        """Level -1 empties the trail."""
        cdef Lit literal
        if level >= <int>self.level_start.size():
            return 0
        cdef int size = 0 if level < 0 else self.level_start[level]
        for literal in self.trail.literals.data()[size:self.trail.size]:
            self.phase[variable_of(literal)] = is_negative(literal)
            heap_insert(&self.heap, variable_of(literal))
        self.budget.ticks += 4 * (self.trail.size - size)
        trail_undo(&self.trail, size)
        self.level_start.resize(max(level, 0))
        return 0

    cdef int decide(self) except -1 nogil:
        """One is always left: under a full assignment, one of the players has lost a clause."""
        cdef int variable, needed
        while True:
            variable = heap_pop(&self.heap)
            spend(self.budget, 12)
            if self.trail.value[positive(variable)]:
                continue
            for needed in self.needs[variable]:
                if not self.trail.value[positive(needed)]:
                    self.waiting[needed].push_back(variable)
                    break
            else:
                self.level_start.push_back(self.trail.size)
                return self.assign(literal_of(variable, self.phase[variable]), NONE)

    cdef int reduce(self) except -1 nogil:
        """Drop the worse half of the idle learnt clauses, and unwatch all. `start` must follow."""
        cdef vector[pair[int64_t, int]] ranked
        cdef Ints old
        cdef Clause* clause
        cdef size_t at = 0
        self.backtrack(-1)
        while at < self.arena.size():
            clause = arena_clause(&self.arena, at)
            if clause.learnt and not clause.used and clause.glue > 2:
                ranked.push_back(pair[int64_t, int](-(<int64_t>clause.glue << 32 | clause.size), at))
            clause.used = 0
            at += HEADER + clause.size
        sort(ranked.begin(), ranked.end())
        for at in range(ranked.size() * 2 // 3):
            arena_clause(&self.arena, ranked[at].second).state = GARBAGE
        for at in range(self.watches.size()):
            self.watches[at].clear()
        old.swap(self.arena)
        self.unwatched.clear()
        at = 0
        while at < old.size():
            clause = arena_clause(&old, at)
            if clause.state != GARBAGE:
                self.unwatched.push_back(self.arena.size())
                self.arena.insert(self.arena.end(), old.begin() + at, old.begin() + at + HEADER + clause.size)
            at += HEADER + clause.size
        return spend(self.budget, old.size())


cdef inline void move_to_front(Lit* literals, Finding found) noexcept nogil:
    cdef int first = min(found.first, found.second), second = max(found.first, found.second)
    literals[0], literals[first] = literals[first], literals[0]
    literals[1], literals[second] = literals[second], literals[1]


cdef inline Status inspect(Constraints store, Clause* clause, Finding* found) noexcept nogil:
    cdef Value* value = store.trail.value.data()
    cdef int* level = store.level.data()
    cdef Lit* literals = literals_of(clause)
    cdef int i, own = NONE, opposed = NONE
    for i in range(clause.size):
        if value[literals[i]] < 0:
            continue
        if value[literals[i]] > 0:
            store.budget.ticks += 6 + (i >> 1)
            found.first = i
            return SATISFIED
        if player_at(level[variable_of(literals[i])]) != clause.cursor:
            opposed = i if opposed == NONE else opposed
        elif own == NONE:
            own = i
        else:
            store.budget.ticks += 8 + (i >> 1)
            found[0] = Finding(own, i)
            return OPEN
    store.budget.ticks += 8 + (clause.size >> 1)
    if own == NONE:
        return LOST
    found.first = own
    for i in range(opposed, clause.size if opposed != NONE else opposed):
        if (value[literals[i]] == 0 and i != own
                and depends(store, variable_of(literals[own]), variable_of(literals[i]))):
            found.second = i
            return OPEN
    return UNIT
