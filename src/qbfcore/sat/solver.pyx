"""Incremental CDCL under assumptions.

It alternates between a focused mode (move-to-front, restarts when the glue rises) and a stable one (VSIDS, rare
restarts, target phases). Everything costly is scheduled by conflicts, so a call without any costs only its propagation.
"""

cimport cython
from libc.math cimport sqrt

from qbfcore.sat.conflict_analysis cimport CORE_GLUE
from qbfcore.sat.luby cimport luby_advance
from qbfcore.sat.propagator cimport NO_REASON, assign
from qbfcore.sat.vivify cimport vivify
from qbfcore.sat.walk cimport walk
from qbfcore.util.budget cimport Budget, spend
from qbfcore.util.heap cimport heap_insert, heap_pop
from qbfcore.util.literal cimport (
    ERROR, FALSE, NONE, TRUE, UNKNOWN, is_negative, literal_of, negated, positive, variable_of
)

cdef enum:
    FIRST_MODE_CONFLICTS = 1000   # later modes get the ticks that this took, times a growing square
    REDUCE_CONFLICTS = 300        # times the root of the number of reductions; more keeps more clauses
    REPHASE_CONFLICTS = 1000      # times the number of rephases, and only within one long call
    STABLE_RESTART_CONFLICTS = 1024
    VIVIFY_PERCENT = 15           # of the search's ticks
    WALK_PERCENT = 5
    SHORT_SIZE = 3                # of a clause that is worth passing on, ...
    TIGHT_SIZE = 8                # ... or of one with the least glue

cdef double RESTART_MARGIN = 1.1  # how far recent glue must exceed the long-run mean


@cython.final
cdef class Sat(Learner):
    def __init__(self, Budget budget not None):
        Learner.__init__(self, budget)
        self.next_reduction = 2 * REDUCE_CONFLICTS
        self.next_rephase = REPHASE_CONFLICTS
        self.luby = Luby(1, 1)

    def append_formula(self, rows) -> None:
        """Add clauses of signed integers, as PySAT's solvers take them."""
        cdef Ints clause
        for row in rows:
            read_literals(self, row, &clause)
            self.add_clause(&clause)

    def satisfy(self, assumptions, int64_t conflict_limit) -> bool | None:
        """None at the limit; -1 sets none."""
        cdef Verdict verdict
        read_literals(self, assumptions, &self.assumptions)
        with nogil:
            verdict = self.solve(conflict_limit)
        return None if verdict == UNKNOWN else verdict == TRUE

    def get_model(self) -> list[int]:
        cdef int variable
        return [variable + 1 if in_model(self, positive(variable)) else -variable - 1
                for variable in range(self.model.size() // 2)]

    cdef int clear(self) except -1 nogil:
        """Forget all clauses and variables, but keep the memory."""
        cdef Lit literal
        for literal in range(2 * self.variables):
            self.watches[literal].clear()
        self.variables = self.trail.size = self.trail.head = self.target_size = self.best_size = 0
        self.inconsistent = False
        self.newest = self.queue_cursor = NONE
        self.trail.value.clear()
        self.heap.items.clear()
        self.heap.position.clear()
        self.heap.score.clear()
        self.arena.clear()
        self.learnts.clear()
        self.level_start.clear()
        self.phase.clear()
        self.target.clear()
        self.best.clear()
        self.assumptions.clear()
        self.assumed.clear()
        return 0

    cdef void prefer(self, Lit literal) noexcept nogil:
        """Try this value first. Backtracking overwrites it if the variable is assigned now."""
        self.phase[variable_of(literal)] = is_negative(literal)

    cdef int simplify(self) except -1 nogil:
        """Remove what units have settled. Worth calling after many clauses were switched off by units."""
        self.backtrack(0)
        if not self.inconsistent:
            self.inconsistent = not self.propagate()
        if not self.inconsistent:
            self.collect_garbage()
        return 0

    cdef Verdict solve(self, int64_t conflict_limit=-1) except ERROR nogil:
        """UNKNOWN only when the conflict limit is reached."""
        cdef size_t kept = 0
        cdef Verdict verdict
        self.calls += 1
        self.core.clear()
        self.prepare_analysis(self.assumptions.size())
        self.target.resize(self.variables, -1)
        self.best.resize(self.variables, -1)
        while kept < min(self.assumptions.size(), self.assumed.size()) and self.assumptions[kept] == self.assumed[kept]:
            kept += 1
        self.backtrack(kept)
        self.assumed.assign(self.assumptions.begin(), self.assumptions.end())
        self.call_start = self.conflicts
        self.target_size = self.best_size = 0
        self.search_ticks -= self.budget.ticks
        verdict = search(self, conflict_limit)
        self.search_ticks += self.budget.ticks
        if verdict == TRUE:
            self.model.assign(self.trail.value.begin(), self.trail.value.end())
        spend(self.budget, 20 + (self.variables >> 4))
        return verdict


cdef int read_literals(Sat solver, row, Ints* out) except -1:
    cdef int number
    out.clear()
    for number in row:
        solver.reserve(abs(number))
        out.push_back(literal_of(abs(number) - 1, number < 0))
    return 0


cdef Verdict search(Sat solver, int64_t conflict_limit) except ERROR nogil:
    cdef Lit literal
    cdef size_t level
    cdef int glue
    while not solver.inconsistent:
        level = solver.level_start.size()
        if not solver.propagate():
            if level == 0:
                solver.inconsistent = True
                break
            if follows_target(solver):
                remember_trail(solver)
            glue = solver.learn()
            note_glue(solver, glue)
            if solver.short_lemmas != NULL:
                pass_on(solver, glue)
            spend(solver.budget, 30)
        elif level < solver.assumptions.size():
            literal = solver.assumptions[level]
            if solver.trail.value[literal] < 0:
                solver.core.push_back(literal)
                solver.blame(negated(literal), &solver.core)
                return FALSE
            solver.open_level()
            if solver.trail.value[literal] == 0:
                assign(solver, literal, NO_REASON)
        elif solver.trail.size == solver.variables:
            return TRUE
        elif 0 <= conflict_limit <= solver.conflicts - solver.call_start:
            return UNKNOWN
        elif solver.conflicts >= solver.next_reduction:
            maintain(solver)
        elif restart_is_due(solver):
            restart(solver)
        else:
            decide(solver)
    return FALSE


cdef int pass_on(Sat solver, int glue) except -1 nogil:
    if solver.learnt.size() <= (TIGHT_SIZE if glue <= CORE_GLUE else SHORT_SIZE):
        solver.short_lemmas.push_back(solver.learnt.size())
        solver.short_lemmas.insert(solver.short_lemmas.end(), solver.learnt.begin(), solver.learnt.end())
    return 0


cdef inline bint follows_target(Sat solver) noexcept nogil:
    return solver.stable and solver.conflicts - solver.call_start >= REPHASE_CONFLICTS // 10


cdef int next_variable(Sat solver) noexcept nogil:
    cdef int variable
    if solver.stable:
        while solver.trail.value[positive(solver.heap.items[0])]:
            heap_pop(&solver.heap)
            solver.budget.ticks += 10
        return solver.heap.items[0]
    variable = solver.queue_cursor
    while solver.trail.value[positive(variable)]:
        variable = solver.queue[variable].older
        solver.budget.ticks += 1
    solver.queue_cursor = variable
    return variable


cdef int decide(Sat solver) except -1 nogil:
    cdef int variable = next_variable(solver), sign = solver.phase[variable]
    if follows_target(solver) and solver.target[variable] >= 0:
        sign = solver.target[variable]
    solver.decisions += 1
    solver.open_level()
    assign(solver, literal_of(variable, sign), NO_REASON)
    return spend(solver.budget, 4)


cdef void remember_trail(Sat solver) noexcept nogil:
    cdef int i, size = solver.level_start.back()
    if size > solver.target_size:
        solver.target_size = size
        for i in range(size):
            solver.target[variable_of(solver.trail.literals[i])] = is_negative(solver.trail.literals[i])
    if size > solver.best_size:
        solver.best_size = size
        for i in range(size):
            solver.best[variable_of(solver.trail.literals[i])] = is_negative(solver.trail.literals[i])


cdef inline void note_glue(Sat solver, int glue) noexcept nogil:
    solver.fast_glue += (glue - solver.fast_glue) / min(solver.conflicts, 32)
    solver.slow_glue += (glue - solver.slow_glue) / min(solver.conflicts, 16384)


cdef inline bint restart_is_due(Sat solver) noexcept nogil:
    cdef int64_t since = solver.conflicts - max(solver.last_restart, solver.call_start)
    if solver.stable:
        return since >= STABLE_RESTART_CONFLICTS * solver.luby.length
    return since >= 3 and solver.fast_glue > RESTART_MARGIN * solver.slow_glue


cdef int restart(Sat solver) except -1 nogil:
    """Keep the decisions that would be made again."""
    cdef size_t level = solver.assumptions.size()
    cdef int decided, variable = next_variable(solver)
    solver.last_restart = solver.conflicts
    while level < solver.level_start.size():
        decided = variable_of(solver.trail.literals[solver.level_start[level]])
        if (solver.heap.score[decided] < solver.heap.score[variable] if solver.stable
                else solver.queue[decided].stamp < solver.queue[variable].stamp):
            break
        level += 1
    if solver.stable:
        luby_advance(&solver.luby)
    return solver.backtrack(level)


cdef int maintain(Sat solver) except -1 nogil:
    """All that happens at level 0: deletion, vivification, new phases and the change of mode."""
    cdef int64_t ticks = solver.search_ticks + solver.budget.ticks
    solver.reductions += 1
    solver.next_reduction = solver.conflicts + <int64_t>(REDUCE_CONFLICTS * sqrt(solver.reductions + 4))
    solver.next_reduction += solver.arena.size() >> 9   # collecting a large arena is dear
    solver.backtrack(0)
    if solver.trace == NULL:
        vivify(solver, (ticks - solver.vivified_at) * VIVIFY_PERCENT // 100)
    solver.vivified_at = solver.search_ticks + solver.budget.ticks
    solver.reduce()
    solver.simplify()
    if solver.inconsistent:
        return 0
    if solver.conflicts >= solver.next_rephase and solver.conflicts - solver.call_start >= REPHASE_CONFLICTS:
        rephase(solver, ticks)
    if solver.conflicts >= FIRST_MODE_CONFLICTS and ticks >= solver.next_switch:
        switch_mode(solver, ticks)
    return 0


cdef int rephase(Sat solver, int64_t ticks) except -1 nogil:
    """In turn: the best trail, local search, all false, the best trail, local search, all true."""
    cdef int variable, step = solver.rephases % 6
    solver.rephases += 1
    solver.next_rephase = solver.conflicts + REPHASE_CONFLICTS * solver.rephases
    if step % 3 == 1:
        walk(solver, (ticks - solver.walked_at) * WALK_PERCENT // 100, &solver.random)
        solver.walked_at = ticks
    for variable in range(solver.variables):
        if step % 3 == 2:
            solver.phase[variable] = step == 2
        elif step % 3 == 0 and solver.best[variable] >= 0:
            solver.phase[variable] = solver.best[variable]
        solver.target[variable] = -1
    solver.target_size = 0
    if step % 3 == 0:
        solver.best_size = 0
    return 0


cdef int switch_mode(Sat solver, int64_t ticks) except -1 nogil:
    cdef int variable
    if not solver.switches:
        solver.first_mode_ticks = ticks
    solver.switches += 1
    solver.next_switch = ticks + solver.first_mode_ticks * ((solver.switches + 1) // 2) * ((solver.switches + 1) // 2)
    solver.stable = not solver.stable
    solver.queue_cursor = solver.newest
    if solver.stable:
        for variable in range(solver.variables):
            heap_insert(&solver.heap, variable)
    return 0
