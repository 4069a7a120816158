"""Conflict analysis: first-UIP clauses, minimised and shrunk, with variable bumping and tiered deletion."""

from libcpp.algorithm cimport sort

from qbfcore.sat.clause_arena cimport GARBAGE, Clause, arena_clause, literals_of
from qbfcore.sat.propagator cimport NO_REASON, assign, binary_reason
from qbfcore.util.heap cimport heap_bump
from qbfcore.util.literal cimport NONE, literal_of, negated, positive, variable_of
from qbfcore.util.vectors cimport fill

cdef enum:
    MINIMISE_DEPTH = 200   # bounds the recursion; deeper searches rarely remove a literal

cdef enum Mark:
    UNMARKED, SEEN, REMOVABLE, NEEDED

cdef double SCORE_DECAY = 0.95     # lower forgets old conflicts sooner
cdef double DELETED_SHARE = 0.75   # of the idle learnt clauses, at each reduction


cdef class Learner(Propagator):
    cdef int prepare_analysis(self, int assumptions) except -1 nogil:
        self.mark.resize(self.variables)
        self.in_block.resize(self.variables)
        self.level_stamp.resize(self.variables + assumptions + 1)
        if self.increment == 0:
            self.increment = 1
        return 0

    cdef int learn(self) except -1 nogil:
        """Learn from the conflict, jump back and assert the new clause. Returns its glue."""
        cdef int i, best = 1, glue
        self.conflicts += 1
        first_uip(self)
        glue = max(1, count_levels(self, self.learnt.data() + 1, self.learnt.size() - 1))
        minimise(self)
        if self.learnt.size() > <size_t>glue + 1:
            shrink(self)
        bump_analyzed(self)
        unmark(self)
        if self.trace != NULL:
            self.trace.push_back(self.learnt.size())
            self.trace.insert(self.trace.end(), self.learnt.begin(), self.learnt.end())
        if self.learnt.size() == 1:
            self.backtrack(0)
            assign(self, self.learnt[0], NO_REASON)
            return glue
        for i in range(2, self.learnt.size()):
            if self.assigned[variable_of(self.learnt[i])].level > self.assigned[variable_of(self.learnt[best])].level:
                best = i
        self.learnt[1], self.learnt[best] = self.learnt[best], self.learnt[1]
        self.backtrack(self.assigned[variable_of(self.learnt[1])].level)
        assign(self, self.learnt[0], self.attach(self.learnt.data(), self.learnt.size(), glue))
        return glue

    cdef int blame(self, Lit implied, Ints* decisions) except -1 nogil:
        """Append the decisions that the true literal `implied` rests on, or the conflict if it is NONE."""
        cdef size_t at = 0
        cdef int variable, reason
        if implied != NONE:
            see(self, implied)
        else:
            see_clause(self, self.conflict)
            if self.conflict < 0:
                see(self, self.conflict_literal)
        while at < self.analyzed.size():
            variable = self.analyzed[at]
            at += 1
            reason = self.assigned[variable].reason
            if reason == NO_REASON:
                decisions.push_back(literal_of(variable, self.trail.value[positive(variable)] < 0))
            else:
                see_clause(self, reason)
        unmark(self)
        return 0

    cdef int reduce(self) except -1 nogil:
        """At level 0: mark the worst of the learnt clauses that have been idle as garbage."""
        cdef int reference
        cdef size_t i
        cdef Clause* clause
        self.ranked.clear()
        for reference in self.learnts:
            clause = arena_clause(&self.arena, reference)
            if clause.used:
                clause.used -= 1
            elif clause.glue > CORE_GLUE:
                self.ranked.push_back(pair[int64_t, int](-(<int64_t>clause.glue << 32 | clause.size), reference))
        sort(self.ranked.begin(), self.ranked.end())
        for i in range(<size_t>(DELETED_SHARE * self.ranked.size())):
            arena_clause(&self.arena, self.ranked[i].second).state = GARBAGE
        return 0


cdef inline int see(Learner solver, Lit literal) except -1 nogil:
    cdef int variable = variable_of(literal)
    if solver.mark[variable] or solver.assigned[variable].level == 0:
        return False
    solver.mark[variable] = SEEN
    solver.analyzed.push_back(variable)
    return True


cdef int see_clause(Learner solver, int reason) except -1 nogil:
    cdef Lit literal
    if reason < 0:
        return see(solver, binary_reason(reason))
    cdef Clause* clause = arena_clause(&solver.arena, reason)
    solver.budget.ticks += 4 + clause.size
    for literal in literals_of(clause)[:clause.size]:
        see(solver, literal)
    return 0


cdef inline int resolve_literal(Learner solver, Lit literal, int level) except -1 nogil:
    """Take a false literal into the resolvent. Returns 1 if it is new and of the conflict's level."""
    if not see(solver, literal):
        return 0
    if solver.assigned[variable_of(literal)].level == level:
        return 1
    solver.learnt.push_back(literal)
    return 0


cdef int first_uip(Learner solver) except -1 nogil:
    cdef int level = solver.level_start.size(), reason = solver.conflict, at = solver.trail.size, unresolved = 0
    cdef Lit literal
    cdef Clause* clause
    fill(&solver.learnt, 1, NONE)
    if reason < 0:
        unresolved += resolve_literal(solver, solver.conflict_literal, level)
    while True:
        if reason < 0:
            unresolved += resolve_literal(solver, binary_reason(reason), level)
        else:
            clause = arena_clause(&solver.arena, reason)
            solver.budget.ticks += 6 + 2 * clause.size
            if clause.learnt:
                if clause.glue > CORE_GLUE:
                    clause.glue = max(1, min(<int>clause.glue, count_levels(solver, literals_of(clause), clause.size)))
                clause.used = 1 + (clause.glue <= MIDDLE_GLUE)
            for literal in literals_of(clause)[:clause.size]:
                unresolved += resolve_literal(solver, literal, level)
        at -= 1
        while not solver.mark[variable_of(solver.trail.literals[at])]:
            at -= 1
        literal = solver.trail.literals[at]
        unresolved -= 1
        if not unresolved:
            solver.learnt[0] = negated(literal)
            return 0
        reason = solver.assigned[variable_of(literal)].reason


cdef inline int count_levels(Learner solver, const Lit* literals, int size) noexcept nogil:
    """Also stamps those levels, which `is_implied` relies on."""
    cdef int i, level, count = 0
    solver.glue_stamps += 1
    for i in range(size):
        level = solver.assigned[variable_of(literals[i])].level
        count += solver.level_stamp[level] != solver.glue_stamps
        solver.level_stamp[level] = solver.glue_stamps
    return count


cdef int minimise(Learner solver) except -1 nogil:
    cdef size_t i, kept = 1
    for i in range(1, solver.learnt.size()):
        if not reason_is_implied(solver, variable_of(solver.learnt[i]), 0):
            solver.learnt[kept] = solver.learnt[i]
            kept += 1
    solver.learnt.resize(kept)
    return 0


cdef int shrink(Learner solver) except -1 nogil:
    """Replace the literals of one level by a single one that implies them, where no other level comes in by that
    (Fleury and Biere 2021)."""
    cdef size_t i, end, first = 0
    cdef Lit literal
    solver.ranked.clear()
    for literal in solver.learnt.data()[1:solver.learnt.size()]:
        solver.ranked.push_back(pair[int64_t, int](solver.assigned[variable_of(literal)].level, literal))
    sort(solver.ranked.begin(), solver.ranked.end())
    solver.learnt.resize(1)
    while first < solver.ranked.size():
        end = first
        solver.block.clear()
        while end < solver.ranked.size() and solver.ranked[end].first == solver.ranked[first].first:
            solver.block.push_back(variable_of(solver.ranked[end].second))
            end += 1
        literal = dominator(solver, solver.ranked[first].first) if end - first > 1 else NONE
        if literal != NONE:
            solver.learnt.push_back(negated(literal))
        for i in range(first, end if literal == NONE else first):
            solver.learnt.push_back(solver.ranked[i].second)
        first = end
    return 0


cdef Lit dominator(Learner solver, int level) except -2 nogil:
    """The true literal of this level that implies all variables of `block`, given the learnt clause; or NONE."""
    cdef int variable, reason, size, at = solver.level_start[level], unresolved = solver.block.size()
    cdef Lit other, found = NONE
    cdef Lit* literals
    for variable in solver.block:
        solver.in_block[variable] = True
    while found == NONE and unresolved:
        at -= 1
        variable = variable_of(solver.trail.literals[at])
        solver.budget.ticks += 1
        if not solver.in_block[variable]:
            continue
        unresolved -= 1
        if not unresolved:
            found = solver.trail.literals[at]
            break
        reason = solver.assigned[variable].reason
        other = binary_reason(reason)
        literals = &other if reason < 0 else literals_of(arena_clause(&solver.arena, reason))
        size = 1 if reason < 0 else arena_clause(&solver.arena, reason).size
        solver.budget.ticks += 4 + size
        for other in literals[:size]:
            if solver.assigned[variable_of(other)].level < level:
                if not is_implied(solver, variable_of(other), 0):
                    unresolved = 0
                    break
            elif not solver.in_block[variable_of(other)]:
                solver.in_block[variable_of(other)] = True
                solver.block.push_back(variable_of(other))
                unresolved += 1
    for variable in solver.block:
        solver.in_block[variable] = False
    return found


cdef int reason_is_implied(Learner solver, int variable, int depth) except -1 nogil:
    cdef int reason = solver.assigned[variable].reason
    cdef Lit literal
    if reason == NO_REASON:
        return False
    if reason < 0:
        return is_implied(solver, variable_of(binary_reason(reason)), depth)
    cdef Clause* clause = arena_clause(&solver.arena, reason)
    solver.budget.ticks += 4 + clause.size
    for literal in literals_of(clause)[:clause.size]:
        if variable_of(literal) != variable and not is_implied(solver, variable_of(literal), depth):
            return False
    return True


cdef inline int is_implied(Learner solver, int variable, int depth) except -1 nogil:
    """Whether the learnt clause's literals imply this variable's value."""
    cdef int level = solver.assigned[variable].level
    if solver.mark[variable] or level == 0:
        return solver.mark[variable] != NEEDED
    if solver.level_stamp[level] != solver.glue_stamps or depth > MINIMISE_DEPTH:
        return False
    cdef bint implied = reason_is_implied(solver, variable, depth + 1)
    solver.mark[variable] = REMOVABLE if implied else NEEDED
    solver.marked.push_back(variable)
    return implied


cdef int bump_analyzed(Learner solver) except -1 nogil:
    cdef int variable
    cdef size_t i
    solver.budget.ticks += 8 * solver.analyzed.size()
    if solver.stable:
        for variable in solver.analyzed:
            heap_bump(&solver.heap, variable, &solver.increment)
        solver.increment /= SCORE_DECAY
        return 0
    solver.ranked.clear()
    for variable in solver.analyzed:
        solver.ranked.push_back(pair[int64_t, int](solver.queue[variable].stamp, variable))
    sort(solver.ranked.begin(), solver.ranked.end())
    for i in range(solver.ranked.size()):
        solver.move_to_front(solver.ranked[i].second)
    return 0


cdef void unmark(Learner solver) noexcept nogil:
    cdef int variable
    for variable in solver.analyzed:
        solver.mark[variable] = UNMARKED
    for variable in solver.marked:
        solver.mark[variable] = UNMARKED
    solver.analyzed.clear()
    solver.marked.clear()
