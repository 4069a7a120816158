"""A SAT solver for each level of a matrix, and what each of them answers for."""

cimport cython

from qbfcore.aig.aig cimport depth_of
from qbfcore.circuit.tseitin cimport Encoder
from qbfcore.util.literal cimport NONE, negated, negated_if
from qbfcore.util.players cimport existential_level, is_universal_level
from qbfcore.util.vectors cimport fill


@cython.final
cdef class LevelSolvers:
    def __init__(self, Aig aig not None, Edge root, int last, Budget budget not None, bint both_ways=False):
        self.aig, self.root, self.last, self.both_ways, self.last_goal = aig, root, last, both_ways, NONE
        self.owned = [None] * (last + 1)
        self.solvers.resize(last + 1)
        self.duties.resize(last + 1)
        for level in range(last + 1):
            self.new_solver(level, budget)

    cdef int new_solver(self, int level, Budget budget) except -1:
        cdef Encoder encoder = Encoder(self.aig, budget, level, self.both_ways)
        self.owned[level], self.solvers[level] = encoder, <void*>encoder
        return 0

    cdef int borrow_solvers(self, LevelSolvers whole, int top) except -1:
        """For the levels up to `top`, which it has in common with the other parts."""
        cdef int level
        for level in range(top + 1):
            self.owned[level], self.solvers[level] = whole.owned[level], whole.solvers[level]
        return 0

    cdef int share_out(self, int top, bint is_optimistic) except -1 nogil:
        """From `top` on. An existential level answers for the conjuncts that end with it or just before it.

        An optimistic level sees the whole matrix, as if it also made all later moves.
        """
        cdef Ints conjuncts
        cdef Edge edge
        cdef int level
        self.aig.conjuncts(self.root, &conjuncts)
        if is_universal_level(self.last):
            self.duties[self.last].push_back(negated(self.root))
        for edge in conjuncts:
            level = existential_level(depth_of(self.aig, edge))
            if level <= self.last:
                self.duties[level].push_back(edge)
        for level in range(top, self.last + 1):
            edge = goal_at(self, level) if is_optimistic else self.aig.conjoin_all(&self.duties[level])
            (<Encoder>self.solvers[level]).require(edge)
        self.last_goal = edge
        if is_optimistic or is_universal_level(self.last):
            # Then no level may rely on an outer one to have done its part, so the last answers for everything.
            for level in range(self.last):
                self.duties[level].clear()
            fill(&self.duties[self.last], 1, goal_at(self, self.last))
        return 0


cdef inline Edge goal_at(LevelSolvers levels, int level) noexcept nogil:
    return negated_if(levels.root, is_universal_level(level))
