"""What one player must do in the parts of the search that it has won, as a decision list.

The existential player plays the trail of each true node, under the universal decisions above it. The universal player
also answers each literal that the search has derived: if the opponent plays its negation, the universals of that
derivation are due. The earliest such deviation decides, since its derivation rests only on what came before it.
"""

cimport cython
from libcpp.algorithm cimport reverse

from qbfcore.aig.aig cimport ONE, edge_of, take_work
from qbfcore.formula.flat cimport clause_at, is_universal, size_at
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport NONE, is_negative, negated, variable_of


@cython.final
cdef class Trace:
    cdef int play(self, Lit literal, Edge condition) except -1 nogil:
        if is_kept(self):
            self.events.push_back(Event(condition, literal, 0))
        return 0

    cdef int confine(self, size_t first, Edge condition) except -1 nogil:
        if self.events.size() > first:
            self.events.push_back(Event(condition, NONE, first))
        return 0

    cdef int add_rules(self, Strategy strategy, Budget budget) except -1 nogil:
        cdef vector[Event] scopes
        cdef Event event
        cdef size_t before = strategy.rules.size()
        cdef int at
        scopes.push_back(Event(ONE, NONE, 0))
        for at in range(<int>self.events.size() - 1, -1, -1):
            while scopes.back().first > at:
                scopes.pop_back()
            event = self.events[at]
            event.condition = self.aig.conjoin(scopes.back().condition, event.condition)
            if event.literal == NONE:
                scopes.push_back(event)
            else:
                strategy.add_rule(event.condition, variable_of(event.literal), not is_negative(event.literal))
            spend(budget, 4 + take_work(self.aig))
        reverse(strategy.rules.begin() + before, strategy.rules.end())
        return 0


@cython.final
cdef class Traces:
    """Both players', while it is open who wins. Until `begin`, they keep nothing."""

    def __init__(self, Flat formula not None, Trace losses not None):
        self.formula, self.wins, self.losses = formula, Trace(), losses

    cdef int begin(self, Strategy strategy, Flat unreduced, Budget budget) except -1:
        """`unreduced` is None unless the search applies universal reduction."""
        self.wins.aig = self.losses.aig = strategy.aig
        if unreduced is not None:
            with nogil:
                add_reduction_rules(unreduced, strategy, budget)
        return 0

    cdef int choose(self, Lit literal) except -1 nogil:
        """A literal that nothing implies. The existential player's are on the trail when it wins."""
        if is_kept(self.losses) and is_universal(self.formula, variable_of(literal)):
            self.losses.play(literal, ONE)
        return 0

    cdef int end_node(self, Marks before, Lit decision, bint is_true) except -1 nogil:
        """The loser's trace of it goes, and the winner's holds only after the loser's decision."""
        cdef bint is_tested = decision != NONE and is_universal(self.formula, variable_of(decision)) == is_true
        if is_true:
            cut(self.losses, before.lost)
            return self.wins.confine(before.won, edge_of(decision)) if is_tested else 0
        cut(self.wins, before.won)
        return self.losses.confine(before.lost, edge_of(decision)) if is_tested else 0

    cdef void restart(self, Marks root) noexcept nogil:
        cut(self.wins, root.won)
        cut(self.losses, self.lost_at_root)


cdef int add_reduction_rules(Flat formula, Strategy strategy, Budget budget) except -1 nogil:
    """The universals at the end of a clause answer a play that falsifies the rest of it."""
    cdef int index, size, kept
    cdef Lit* clause
    cdef Lit literal
    cdef Edge rest
    for index in range(formula.clauses):
        clause, size = clause_at(formula, index), size_at(formula, index)
        kept, rest = size, ONE
        while kept and is_universal(formula, variable_of(clause[kept - 1])):
            kept -= 1
        for literal in clause[:kept if kept < size else 0]:
            rest = strategy.aig.conjoin(rest, edge_of(negated(literal)))
        for literal in clause[kept:size]:
            strategy.add_rule(rest, variable_of(literal), is_negative(literal))
        spend(budget, 4 + take_work(strategy.aig))
    return 0
