"""Clausal abstraction that goes on from one call to the next, on a graph that the caller adds to.

What the existential player has learnt stays true when conjuncts, variables and inner blocks are added. What the
universal player has learnt does not, so only that is dropped then.
"""

from libc.stdint cimport int64_t, uint64_t

from qbfcore.aig.aig cimport ONE, Aig, Edge, depth_of
from qbfcore.aig.substitution cimport Substitution
from qbfcore.circuit.qaig cimport Qaig
from qbfcore.circuit.tseitin cimport Encoder
from qbfcore.engines.abstraction.engine cimport Abstraction
from qbfcore.engines.abstraction.level_solvers cimport LevelSolvers
from qbfcore.engines.common.assumptions cimport assume, blamed, respond_until, smaller_core
from qbfcore.formula.flat cimport Flat
from qbfcore.util.budget cimport Budget, spend
from qbfcore.util.items cimport take_items
from qbfcore.util.literal cimport ERROR, TRUE, UNKNOWN, Ints, Verdict
from qbfcore.util.players cimport existential_level


cdef class IncrementalAbstraction(Abstraction):
    """The first player's level is `outermost`, 0 or 1. After an exception it must not be used again."""

    cdef bint has_grown
    cdef int64_t end    # of the present turn, in ticks
    cdef Ints won

    def __init__(self, Aig aig not None, int outermost, Budget budget not None, uint64_t seed=0):
        Abstraction.__init__(self, Qaig(Flat()), budget, seed)
        self.aig, self.substitution, self.outermost = aig, Substitution(aig), outermost
        self.whole = LevelSolvers(aig, ONE, 0, budget)
        self.deepen(existential_level(outermost))

    def add(self, given_conjuncts) -> None:
        """To the matrix."""
        cdef Ints conjuncts
        cdef Edge edge
        cdef int level
        take_items(&conjuncts, given_conjuncts)
        for edge in conjuncts:
            level = existential_level(max(depth_of(self.aig, edge), self.outermost))
            self.deepen(level)
            self.whole.duties[level].push_back(edge)
            (<Encoder>self.whole.solvers[level]).require(edge)
            self.has_grown |= level > 0
            spend(self.budget, 20)

    def restrict(self, Edge edge) -> None:
        """The move at level 0 must make it true."""
        (<Encoder>self.whole.solvers[0]).require(edge)

    def solve(self, selectors, assumptions, int64_t ticks) -> bool | None:
        """Whether the first player wins with these edges true, or None after about so many ticks.

        The selectors are of level 0, and the assumptions of the first player's.
        """
        cdef Verdict verdict
        cdef Ints cube
        for level in range(1, self.whole.last if self.has_grown else 0, 2):
            self.whole.new_solver(level, self.budget)
        self.has_grown, self.end = False, self.budget.ticks + ticks
        assume(self.whole.owned[0], selectors)
        assume(self.whole.owned[self.outermost], assumptions if self.outermost else [*selectors, *assumptions])
        self.won.clear()
        with nogil:
            verdict = self.play_out(self.whole, 0, self.outermost, &cube)
        return None if verdict == UNKNOWN else (verdict == TRUE) != self.outermost

    def core(self) -> list[int]:
        """After a loss: selectors and assumptions that suffice for it."""
        return blamed(self.whole.owned[self.outermost])

    def smaller_core(self, core) -> list[int]:
        """For an existential first player, without selectors."""
        return smaller_core(self.whole.owned[0], (), core)

    def values(self, given_edges) -> list[bool]:
        """After a win, under its move."""
        cdef Ints edges
        cdef Edge edge
        take_items(&edges, given_edges)
        return [self.evaluate(edge) != 0 for edge in edges]

    def winning_edges(self) -> list[int]:
        """After a win: true edges of the first level. Every move that makes them true wins."""
        return self.won

    cdef int deepen(self, int last) except -1:
        self.changed_at.resize(max(<int>self.changed_at.size(), last + 2))
        while self.whole.last < last:
            self.whole.last += 1
            self.whole.owned.append(None)
            self.whole.solvers.push_back(NULL)
            self.whole.duties.resize(self.whole.last + 1)
            self.whole.new_solver(self.whole.last, self.budget)
        return 0

    cdef Verdict respond(self, LevelSolvers levels, int level) except ERROR nogil:
        return respond_until(<Encoder>levels.solvers[level], self, self.end)

    cdef int apply_move(self, int level, Ints* edges, Ints* cube) except -1 nogil:
        if level > self.outermost:
            return Abstraction.apply_move(self, level, edges, cube)
        self.won.assign(edges.begin(), edges.end())
        return 0
