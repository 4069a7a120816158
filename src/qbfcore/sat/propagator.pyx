"""The SAT solver's clauses and assignment: two watched literals, unit propagation and backtracking."""

from libc.string cimport memmove
from libcpp.algorithm cimport sort

from qbfcore.sat.clause_arena cimport (
    BINARY, GARBAGE, HEADER, Clause, Watch, add_watch, arena_add, arena_clause, literals_of
)
from qbfcore.sat.trail cimport trail_grow, trail_undo
from qbfcore.util.heap cimport heap_grow, heap_insert
from qbfcore.util.literal cimport NONE, Value, is_negative, negated, positive
from qbfcore.util.vectors cimport fill

cdef extern from * nogil:
    void prefetch "__builtin_prefetch"(const void*)

cdef enum:
    AHEAD = 4   # literals on the trail, whose watches are fetched early


cdef class Propagator:
    def __init__(self, Budget budget not None):
        self.budget = budget
        self.newest = self.queue_cursor = NONE

    cdef int new_variable(self) except -1 nogil:
        self.reserve(self.variables + 1)
        return self.variables - 1

    cdef int reserve(self, int variables) except -1 nogil:
        """Make sure that the variables below this number exist."""
        cdef int variable
        if variables <= self.variables:
            return 0
        trail_grow(&self.trail, variables)
        heap_grow(&self.heap, variables)
        self.watches.resize(2 * variables)
        self.assigned.resize(variables)
        self.phase.resize(variables, 1)
        self.queue.resize(variables)
        for variable in range(self.variables, variables):
            self.stamps += 1
            self.queue[variable] = Link(self.newest, NONE, self.stamps)
            if self.newest != NONE:
                self.queue[self.newest].newer = variable
            self.newest = self.queue_cursor = variable
            heap_insert(&self.heap, variable)
        self.variables = variables
        return 0

    cdef int add_clause(self, Ints* clause) except -1 nogil:
        return self.add(clause.data(), clause.size())

    cdef int add_short(self, Lit a, Lit b=NONE, Lit c=NONE) except -1 nogil:
        cdef Lit[3] literals = [a, b, c]
        return self.add(literals, 1 + (b != NONE) + (c != NONE))

    cdef int add(self, const Lit* literals, int size) except -1 nogil:
        """Add a clause between calls, keeping as much of the trail as its watches allow."""
        cdef Ints* clause = &self.scratch
        cdef Lit literal, previous = -2
        cdef int i, j, best, kept = 0
        if self.inconsistent:
            return 0
        self.budget.ticks += 8 + size
        clause.assign(literals, literals + size)
        sort(clause.begin(), clause.end())
        for i in range(size):
            literal = clause[0][i]
            if literal == negated(previous) or fixed_value(self, literal) > 0:
                return 0
            if literal != previous and fixed_value(self, literal) == 0:
                clause[0][kept] = literal
                kept += 1
            previous = literal
        if kept < 2:
            self.backtrack(0)
            if kept:
                assign(self, clause[0][0], NO_REASON)
            self.inconsistent = not kept or not self.propagate()
            return 0
        for i in range(2):
            best = i
            for j in range(i + 1, kept):
                if watch_rank(self, clause[0][j]) >= watch_rank(self, clause[0][best]):
                    best = j
            clause[0][i], clause[0][best] = clause[0][best], clause[0][i]
        if self.trail.value[clause[0][1]] < 0:
            self.backtrack(self.assigned[variable_of(clause[0][1])].level - 1)
        self.attach(clause.data(), kept, 0)
        return 0

    cdef int attach(self, const Lit* literals, int size, int glue) except -2147483647 nogil:
        """Watch the first two literals. A glue above 0 marks a learnt clause. Returns it as the first one's reason."""
        cdef int reference = BINARY
        cdef Clause* clause
        if size > 2:
            reference = arena_add(&self.arena, literals, size)
            if glue:
                clause = arena_clause(&self.arena, reference)
                clause.learnt, clause.glue, clause.used = True, min(glue, 255), 1
                self.learnts.push_back(reference)
        add_watch(&self.watches[literals[0]], literals[1], reference)
        add_watch(&self.watches[literals[1]], literals[0], reference)
        return reference if size > 2 else binary_reason(literals[1])

    cdef int propagate(self) except -1 nogil:
        """Returns False at a conflict, which it leaves in `conflict`."""
        cdef Value* value = self.trail.value.data()
        cdef int* arena = self.arena.data()
        cdef Watches* watches
        cdef Watch* source
        cdef Watch* target
        cdef Watch* end
        cdef Watch watch
        cdef Clause* clause
        cdef Lit* literals
        cdef Lit falsified, other, candidate = 0
        cdef int at, size, first = self.trail.head
        cdef long ticks = 0
        cdef bint consistent = True
        while consistent and self.trail.head < self.trail.size:
            falsified = negated(self.trail.literals[self.trail.head])
            self.trail.head += 1
            if self.trail.head + AHEAD < self.trail.size:
                fetch_ahead(self)
            watches = &self.watches[falsified]
            source = target = watches.data()
            end = source + watches.size()
            ticks += 4 + (watches.size() >> 1)
            while source != end:
                watch = source[0]
                target[0] = watch
                source += 1
                target += 1
                if value[watch.blocker] > 0:
                    continue
                if watch.clause == BINARY:
                    if value[watch.blocker] == 0:
                        assign(self, watch.blocker, binary_reason(falsified))
                        continue
                    self.conflict, self.conflict_literal = binary_reason(falsified), watch.blocker
                    consistent = False
                    break
                ticks += 4
                clause = <Clause*>(arena + watch.clause)
                literals = literals_of(clause)
                other = literals[0] ^ literals[1] ^ falsified
                if value[other] > 0:
                    (target - 1).blocker = other
                    continue
                size = clause.size
                at = clause.cursor
                while at < size and value[literals[at]] < 0:
                    at += 1
                if at == size:
                    at = 2
                    while at < clause.cursor and value[literals[at]] < 0:
                        at += 1
                    if at == clause.cursor:
                        at = size
                if at < size:
                    clause.cursor = at
                    candidate = literals[at]
                    if value[candidate] > 0:
                        (target - 1).blocker = candidate
                    else:
                        literals[0], literals[1], literals[at] = other, candidate, falsified
                        add_watch(&self.watches[candidate], other, watch.clause)
                        target -= 1
                elif value[other] == 0:
                    assign(self, other, watch.clause)
                else:
                    self.conflict = watch.clause
                    consistent = False
                    break
            if source != target:
                memmove(target, source, (end - source) * sizeof(Watch))
                watches.truncate(watches.size() - (source - target))
        self.propagations += self.trail.head - first
        self.budget.ticks += ticks
        return consistent

    cdef int open_level(self) except -1 nogil:
        self.level_start.push_back(self.trail.size)
        return 0

    cdef int backtrack(self, int level) except -1 nogil:
        cdef int i, variable
        if <int>self.level_start.size() <= level:
            return 0
        cdef int size = self.level_start[level]
        for i in range(size, self.trail.size):
            variable = variable_of(self.trail.literals[i])
            self.phase[variable] = is_negative(self.trail.literals[i])
            if self.stable:
                heap_insert(&self.heap, variable)
            elif self.queue[variable].stamp > self.queue[self.queue_cursor].stamp:
                self.queue_cursor = variable
        self.budget.ticks += (self.trail.size - size) * (4 if self.stable else 1)
        trail_undo(&self.trail, size)
        self.level_start.resize(level)
        return 0

    cdef void move_to_front(self, int variable) noexcept nogil:
        cdef Link* link = &self.queue[variable]
        if link.newer != NONE:
            self.queue[link.newer].older = link.older
            if link.older != NONE:
                self.queue[link.older].newer = link.newer
            self.queue[self.newest].newer = variable
            self.stamps += 1
            link[0] = Link(self.newest, NONE, self.stamps)
            self.newest = variable
        if self.trail.value[positive(variable)] == 0:
            self.queue_cursor = variable

    cdef int export(self, Flat formula) except -1 nogil:
        """At level 0: add the units, the binary clauses and the long ones that are not learnt to an empty formula."""
        cdef Ints* kept = &self.scratch
        cdef Lit literal
        cdef Watch watch
        cdef Clause* clause
        cdef size_t at = 0
        formula.variables = self.variables
        kept.clear()
        if self.inconsistent:
            return formula.add_clause(kept)
        for literal in range(2 * self.variables):
            if self.trail.value[literal] > 0:
                fill(kept, 1, literal)
                formula.add_clause(kept)
            for watch in self.watches[literal].data()[:self.watches[literal].size()]:
                if watch.clause == BINARY and literal < watch.blocker:
                    fill(kept, 1, literal)
                    kept.push_back(watch.blocker)
                    formula.add_clause(kept)
        while at < self.arena.size():
            clause = arena_clause(&self.arena, at)
            at += HEADER + clause.size
            if not clause.learnt:
                kept.assign(literals_of(clause), literals_of(clause) + clause.size)
                formula.add_clause(kept)
        return 0

    cdef int collect_garbage(self) except -1 nogil:
        """At level 0: drop deleted and satisfied clauses and false literals, pack the arena, and watch anew."""
        cdef Ints old
        cdef Clause* clause
        cdef Clause* moved
        cdef Lit literal
        cdef int kept, reference
        cdef size_t at = 0
        cdef Watch watch
        cdef Value* value = self.trail.value.data()
        for literal in range(2 * self.variables):
            kept = 0
            for watch in self.watches[literal].data()[:self.watches[literal].size()]:
                if watch.clause == BINARY and value[literal] == 0 and value[watch.blocker] == 0:
                    self.watches[literal][kept] = watch
                    kept += 1
            self.watches[literal].truncate(kept)
        old.swap(self.arena)
        self.arena.reserve(old.size())
        self.learnts.clear()
        self.budget.ticks += old.size() + 4 * self.variables
        while at < old.size():
            clause = arena_clause(&old, at)
            at += HEADER + clause.size
            if clause.state == GARBAGE:
                continue
            kept = 0
            for literal in literals_of(clause)[:clause.size]:
                if value[literal] > 0:
                    break
                if value[literal] == 0:
                    literals_of(clause)[kept] = literal
                    kept += 1
            else:
                reference = self.attach(literals_of(clause), kept, clause.glue)
                if kept > 2:
                    moved = arena_clause(&self.arena, reference)
                    moved.used, moved.state = clause.used, clause.state
        return 0


cdef inline void fetch_ahead(Propagator solver) noexcept nogil:
    """For the literals that come next: a far one's list, a nearer one's watches, and the next one's first clauses."""
    cdef Lit* literals = solver.trail.literals.data() + solver.trail.head
    cdef Watches* watches = &solver.watches[negated(literals[0])]
    cdef size_t at
    prefetch(&solver.watches[negated(literals[<int>AHEAD])])
    prefetch(solver.watches[negated(literals[1])].data())
    for at in range(min(watches.size(), <size_t>3)):
        prefetch(solver.arena.data() + max(watches[0][at].clause, 0))


cdef inline int watch_rank(Propagator solver, Lit literal) noexcept nogil:
    """Literals that are not false come first, then those that backtracking frees soonest."""
    return solver.assigned[variable_of(literal)].level if solver.trail.value[literal] < 0 else 2147483647
