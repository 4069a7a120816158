"""Unit propagation for look-ahead, which also reports the clauses that become binary.

Short existential clauses sit in implication arrays. Any other clause watches three existentials and all of its
universals, so it is visited whenever it may have shrunk to two literals, and nothing is undone on backtracking.

A propagation has a floor: the innermost level among the literals that it merely assumes. A universal inside the floor
may be reduced (Rintanen 1999, Lemma 1). One at or outside it is propagated like any other literal.
"""

cimport cython

from qbfcore.aig.aig cimport ONE, Edge, edge_of
from qbfcore.engines.lookahead.trace cimport cut, is_kept
from qbfcore.formula.flat cimport clause_at, is_universal, size_at
from qbfcore.formula.occurrences cimport index_short_clauses
from qbfcore.sat.clause_arena cimport Clause, Watch, add_watch, arena_add, arena_clause, literals_of
from qbfcore.sat.trail cimport IS_FALSE, IS_TRUE, trail_grow, trail_push, trail_undo
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport NONE, Value, is_negative, negated, positive, variable_of


@cython.final
cdef class State:
    def __init__(self, Flat formula not None, Budget budget not None, bint reduction):
        self.formula, self.budget, self.reduction, self.trace = formula, budget, reduction, Trace()

    cdef int load(self) except -1 nogil:
        """Index the clauses and propagate the units. Returns False at a conflict."""
        cdef int index, reference
        cdef Ints general, shorter
        trail_grow(&self.trail, self.formula.variables + 1)
        self.never = positive(self.formula.variables)
        trail_push(&self.trail, negated(self.never))
        self.trail.head = 1
        self.watches.resize(self.never)
        self.shortened.resize(2 * self.formula.literals.size() + 2)
        for index in range(self.formula.clauses):
            spend(self.budget, 8 * size_at(self.formula, index))
            if is_short(self, index):
                shorter.push_back(index)
            else:
                general.push_back(watch_clause(self, clause_at(self.formula, index), size_at(self.formula, index)))
        index_short_clauses(&self.binary, &self.ternary, self.formula, &shorter)
        for reference in general:
            if not evaluate(self, arena_clause(&self.arena, reference), REAL):
                return False
        return self.propagate(REAL)

    cdef int fix(self, Lit literal) except -1 nogil:
        """Make a literal true for good, and propagate. Returns False at a conflict."""
        if self.trail.value[literal]:
            return self.trail.value[literal] > 0
        trail_push(&self.trail, literal)
        return self.propagate(REAL)

    cdef int probe(self, Lit literal, int floor) except -1 nogil:
        """Whether an unassigned literal survives propagation. The trail stays as it is."""
        cdef int size = self.trail.size
        cdef size_t traced = self.trace.events.size()
        trail_push(&self.trail, literal)
        cdef bint survives = self.propagate(floor)
        trail_undo(&self.trail, size)
        return self.note_probe(traced, literal, survives) if is_kept(self.trace) else survives

    cdef int note_probe(self, size_t traced, Lit literal, bint survives) except -1 nogil:
        """Keep what the probe has added to the trace, as the answer to its literal, if it has failed."""
        if survives:
            cut(self.trace, traced)
        elif is_universal(self.formula, variable_of(literal)):
            self.trace.play(literal, ONE)
        else:
            self.trace.confine(traced, edge_of(literal))
        return survives

    cdef int propagate(self, int floor) except -1 nogil:
        """Returns False at a conflict. All binary clauses go first, so that fewer long ones are visited in vain."""
        cdef Value* value = self.trail.value.data()
        cdef Lit* trail = self.trail.literals.data()
        cdef Lit* pairs = self.shortened.data()
        cdef const int* binary_start = self.binary.start.data()
        cdef const Lit* binary = self.binary.items.data()
        cdef const int* ternary_start = self.ternary.start.data()
        cdef const Lit* ternary = self.ternary.items.data()
        cdef bint has_binary = not self.binary.items.empty(), has_general = not self.arena.empty(), consistent = True
        cdef int head = self.trail.head, binary_head = head, size = self.trail.size, count = 0, at, end, total
        cdef long ticks = 0
        cdef Lit falsified, a, b
        while head < size and consistent:
            while has_binary and binary_head < size and consistent:
                falsified = negated(trail[binary_head])
                binary_head += 1
                ticks += binary_start[falsified + 1] - binary_start[falsified]
                for at in range(binary_start[falsified], binary_start[falsified + 1]):
                    a = binary[at]
                    if value[a] == 0:
                        value[a], value[negated(a)], trail[size] = IS_TRUE, IS_FALSE, a
                        size += 1
                    elif value[a] < 0:
                        consistent = False
                        break
            if not consistent:
                break
            falsified = negated(trail[head])
            head += 1
            at, end = ternary_start[falsified], ternary_start[falsified + 1]
            ticks += 6 + end - at
            while at < end:
                a, b = ternary[at], ternary[at + 1]
                at += 2
                total = value[a] + value[b]
                pairs[count], pairs[count + 1] = a, b
                count += 2 * (total == 0)
                if total < 0:
                    if total == 2 * IS_FALSE:
                        consistent = False
                        break
                    a ^= (a ^ b) & value[a]
                    value[a], value[negated(a)], trail[size] = IS_TRUE, IS_FALSE, a
                    size += 1
            if has_general and consistent and not self.watches[falsified].empty():
                self.trail.size, self.shortened_size = size, count
                consistent = visit_watches(self, falsified, floor)
                size, count = self.trail.size, self.shortened_size
        self.propagations += head - self.trail.head
        self.trail.head, self.trail.size, self.shortened_size = head, size, count
        spend(self.budget, ticks)
        return consistent


cdef inline bint is_short(State state, int index) noexcept nogil:
    cdef Lit literal
    if not 2 <= size_at(state.formula, index) <= 3:
        return False
    for literal in clause_at(state.formula, index)[:size_at(state.formula, index)]:
        if is_universal(state.formula, variable_of(literal)):
            return False
    return True


cdef int watch_clause(State state, Lit* source, int size) except -1 nogil:
    cdef int i, existentials = 0, reference = arena_add(&state.arena, source, size)
    cdef Clause* clause = arena_clause(&state.arena, reference)
    cdef Lit* literals = literals_of(clause)
    # Inner literals are assigned last, so they make the quietest watches.
    for i in range(size):
        if is_universal(state.formula, variable_of(source[size - 1 - i])):
            literals[size - 1 - i + existentials] = source[size - 1 - i]
        else:
            literals[existentials] = source[size - 1 - i]
            existentials += 1
    clause.cursor = existentials
    for i in range(size):
        if i < 3 or i >= existentials:
            add_watch(&state.watches[literals[i]], literals[(i + 1) % size], reference)
    return reference


cdef int visit_watches(State state, Lit falsified, int floor) except -1 nogil:
    cdef Value* value = state.trail.value.data()
    cdef Watches* watches = &state.watches[falsified]
    cdef Watch* watch
    cdef Clause* clause
    cdef Lit* literals
    cdef size_t at = 0
    cdef int i, slot
    cdef bint movable = not is_universal(state.formula, variable_of(falsified))
    state.budget.ticks += watches.size()
    while at < watches.size():
        watch = &watches[0][at]
        at += 1
        if value[watch.blocker] > 0:
            continue
        clause = arena_clause(&state.arena, watch.clause)
        literals = literals_of(clause)
        state.budget.ticks += 4 + (clause.size >> 1)
        i = 3 if movable else clause.cursor
        while i < clause.cursor and value[literals[i]] < 0:
            i += 1
        if i >= clause.cursor:
            if not evaluate(state, clause, floor):
                return False
        elif value[literals[i]] > 0:
            watch.blocker = literals[i]
        else:
            slot = (literals[1] == falsified) + 2 * (literals[2] == falsified)
            literals[slot], literals[i] = literals[i], falsified
            add_watch(&state.watches[literals[slot]], literals[(slot + 1) % 3], watch.clause)
            watch[0] = watches.back()
            watches.pop_back()
            at -= 1
    return True


cdef int note_reduction(State state, Clause* clause, Edge condition) except -1 nogil:
    cdef Lit literal
    for literal in literals_of(clause)[clause.cursor:clause.size]:
        if not state.trail.value[literal]:
            state.trace.play(negated(literal), condition)
    return 0


cdef inline int evaluate(State state, Clause* clause, int floor) except -1 nogil:
    """Act on what is left of a clause. Returns False at a conflict."""
    cdef Value* value = state.trail.value.data()
    cdef Lit* literals = literals_of(clause)
    cdef Lit last = NONE, before = NONE, existential = NONE
    cdef int i, existentials = 0, left = 0, outermost = 2147483647
    for i in range(clause.size):
        if value[literals[i]] > 0:
            return True
        if value[literals[i]] == 0:
            before, last = last, literals[i]
            left += 1
            if i >= clause.cursor:
                outermost = min(outermost, state.formula.level[variable_of(last)])
                # All existentials are counted by now, and only reduction could make something of three literals.
                if left > 2 and (outermost <= floor or existentials == 2 or existentials and not state.reduction):
                    return True
            elif existentials == 2:
                return True
            else:
                existentials += 1
                existential = last
    if existentials == 0 and outermost > floor:
        for i in range(clause.cursor, clause.size if floor == REAL else 0):
            state.move[variable_of(literals[i])] = is_negative(literals[i])
        if is_kept(state.trace):
            note_reduction(state, clause, ONE)
        return False
    if left == 1:
        trail_push(&state.trail, last)
    elif existentials == 1 and state.reduction and (
            outermost > max(floor, state.formula.level[variable_of(existential)])):
        trail_push(&state.trail, existential)
        if is_kept(state.trace):
            note_reduction(state, clause, edge_of(negated(existential)))
    elif left == 2:
        state.shortened[state.shortened_size], state.shortened[state.shortened_size + 1] = before, last
        state.shortened_size += 2
    return True
