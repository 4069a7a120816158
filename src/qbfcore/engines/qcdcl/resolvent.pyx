"""The clause of one player's that conflict analysis is deriving. An opposing variable may be there with both signs."""

cimport cython

from qbfcore.engines.qcdcl.constraints cimport depends
from qbfcore.sat.clause_arena cimport Clause, arena_clause, literals_of
from qbfcore.util.budget cimport spend
from qbfcore.util.heap cimport heap_set
from qbfcore.util.literal cimport NONE, positive, variable_of
from qbfcore.util.players cimport player_at


@cython.final
cdef class Resolvent:
    def __init__(self, Constraints store not None, int levels):
        self.store = store
        self.signs.resize(store.variables)
        self.own_at.resize(store.variables + 1)
        self.own_in.resize(levels)
        self.base_score.assign(store.heap.score.begin(), store.heap.score.end())

    cdef void begin(self, int player) noexcept nogil:
        self.player, self.age = player, self.age + 1
        self.innermost_own = self.innermost_opposed = self.size = 0

    cdef int take(self, const Lit* literals, int count, int pivot) except -1 nogil:
        """All but the pivot's."""
        cdef Lit literal
        spend(self.store.budget, 10 + 3 * count)
        for literal in literals[:count]:
            if variable_of(literal) != pivot:
                if not self.signs[variable_of(literal)]:
                    enter(self, variable_of(literal))
                self.signs[variable_of(literal)] |= sign_bit(literal)
        return 0

    cdef int take_clause(self, int reference, int pivot) except -1 nogil:
        cdef Clause* clause = arena_clause(&self.store.arena, reference)
        clause.used = 1
        return self.take(literals_of(clause), clause.size, pivot)

    cdef void remove(self, int variable) noexcept nogil:
        """One of its own."""
        self.signs[variable] = 0
        self.own_at[self.store.decided_at[variable]] -= 1
        self.own_in[self.store.level[variable]] -= 1
        self.size -= 1

    cdef void drop_removed(self) noexcept nogil:
        cdef int variable, kept = 0
        for variable in self.own:
            self.own[kept] = variable
            kept += self.signs[variable] != 0
        self.store.budget.ticks += self.own.size()
        self.own.erase(self.own.begin() + kept, self.own.end())

    cdef int reduce(self, Ints* dropped) except -1 nogil:
        """Drop the opposing variables that are inside all own ones."""
        cdef int variable, kept = 0
        dropped.clear()
        while self.innermost_own >= 0 and not self.own_in[self.innermost_own]:
            self.innermost_own -= 1
        if self.innermost_opposed <= self.innermost_own:
            return 0
        self.innermost_opposed = self.innermost_own
        self.store.budget.ticks += self.opposed.size()
        for variable in self.opposed:
            if self.store.level[variable] < self.innermost_own:
                self.opposed[kept] = variable
                kept += 1
            else:
                dropped.push_back(literal_in(self, variable))
                self.signs[variable] = 0
        self.opposed.resize(kept)
        return 0

    cdef void minimise(self, int pivot) noexcept nogil:
        """Resolve away each other own literal whose reason adds nothing."""
        cdef int variable
        for variable in self.own:
            if self.signs[variable] and variable != pivot and is_redundant(self, variable):
                self.remove(variable)

    cdef bint asserts(self, int pivot) noexcept nogil:
        cdef int variable, level = self.store.decided_at[pivot]
        if not level or self.own_at[level] > 1:
            return False
        for variable in self.opposed:
            if depends(self.store, pivot, variable) and (
                    not self.store.trail.value[positive(variable)] or self.store.decided_at[variable] >= level):
                return False
        return True

    cdef int literals(self, Ints* out) except -1 nogil:
        """Its own come first."""
        cdef int variable
        cdef Lit literal
        out.clear()
        self.drop_removed()
        for variable in self.own:
            out.push_back(literal_in(self, variable))
        for variable in self.opposed:
            for literal in range(positive(variable), positive(variable + 1)):
                if self.signs[variable] & sign_bit(literal):
                    out.push_back(literal)
        return 0

    cdef void clear(self) noexcept nogil:
        """Before any of its variables is assigned anew."""
        cdef int variable
        for variable in self.own:
            if self.signs[variable]:
                self.remove(variable)
        for variable in self.opposed:
            self.signs[variable] = 0
        self.own.clear()
        self.opposed.clear()


cdef inline int enter(Resolvent resolvent, int variable) except -1 nogil:
    """Its score is the running mean of the conflicts that it took part in, on top of its level's."""
    cdef int level = resolvent.store.level[variable]
    cdef double score = resolvent.store.heap.score[variable] + resolvent.base_score[variable] + resolvent.age
    heap_set(&resolvent.store.heap, variable, score / 2)
    resolvent.store.budget.ticks += 8
    if player_at(level) != resolvent.player:
        resolvent.opposed.push_back(variable)
        resolvent.innermost_opposed = max(resolvent.innermost_opposed, level)
        return 0
    resolvent.own.push_back(variable)
    resolvent.own_at[resolvent.store.decided_at[variable]] += 1
    resolvent.own_in[level] += 1
    resolvent.size, resolvent.innermost_own = resolvent.size + 1, max(resolvent.innermost_own, level)
    return 0


cdef inline bint is_redundant(Resolvent resolvent, int variable) noexcept nogil:
    cdef Lit literal
    if resolvent.store.reason[variable] == NONE:
        return False
    cdef Clause* clause = arena_clause(&resolvent.store.arena, resolvent.store.reason[variable])
    for literal in literals_of(clause)[:clause.size]:
        resolvent.store.budget.ticks += 2
        if variable_of(literal) != variable and resolvent.signs[variable_of(literal)] != sign_bit(literal):
            return False
    return True
