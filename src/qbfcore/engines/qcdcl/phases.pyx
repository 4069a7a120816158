"""What a merged literal of long-distance resolution stands for (Balabanov, Jiang, Janota and Widl 2015).

It is the literal of the premise whose pivot is false in the play. That pivot comes earlier in the prefix, so a strategy
can work out which sign that is, and treat the merged literal like any other.
"""

cimport cython
from libcpp.algorithm cimport sort

from qbfcore.engines.qcdcl.resolvent cimport MERGED, sign_bit
from qbfcore.formula.flat cimport Flat
from qbfcore.util.literal cimport NONE, is_negative, variable_of
from qbfcore.util.players cimport player_at
from qbfcore.util.random cimport pair_key
from qbfcore.util.table cimport table_get, table_set


@cython.final
cdef class Phases:
    def __init__(self, Aig aig not None, Resolvent resolvent not None):
        self.aig, self.resolvent = aig, resolvent
        self.clauses = DependencySets(Flat(), resolvent.store.budget)
        self.phase.resize(resolvent.signs.size())
        self.signs.resize(resolvent.signs.size())

    cdef int take(self, const Lit* literals, int size, Edge is_due) except -1 nogil:
        """Before the resolvent takes this clause, whose own literals count where the edge is true."""
        cdef int variable, number = NONE
        cdef Lit literal
        cdef Edge phase
        for literal in literals[:size]:
            self.signs[variable_of(literal)] |= sign_bit(literal)
        for literal in literals[:size]:
            variable = variable_of(literal)
            if self.signs[variable] and player_at(self.resolvent.store.level[variable]) != self.resolvent.player:
                phase = not is_negative(literal)
                if self.signs[variable] == MERGED:
                    if number == NONE:
                        number = self.number_of(literals, size)
                    phase = table_get(&self.kept, pair_key(number, variable))
                if self.resolvent.signs[variable]:
                    phase = self.aig.choose(is_due, phase, self.phase[variable])
                self.phase[variable] = phase
            self.signs[variable] = 0
        self.resolvent.store.budget.ticks += 3 * size
        return 0

    cdef int keep(self, Ints* learnt) except -1 nogil:
        """For the resolvent, which has these literals. A later derivation of the same clause is as good."""
        cdef int variable, number = NONE
        cdef Lit literal
        for literal in learnt[0]:
            variable = variable_of(literal)
            if self.resolvent.signs[variable] == MERGED:
                if number == NONE:
                    number = self.number_of(learnt.data(), learnt.size())
                table_set(&self.kept, pair_key(number, variable), self.phase[variable])
        return 0

    cdef int number_of(self, const Lit* literals, int size) except -1 nogil:
        """Two clauses have one number only if they have the same literals, in whatever order."""
        self.sorted.assign(literals, literals + size)
        sort(self.sorted.begin(), self.sorted.end())
        return self.clauses.number(&self.sorted)
