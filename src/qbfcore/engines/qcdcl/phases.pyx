"""What a merged literal of long-distance resolution stands for (Balabanov, Jiang, Janota and Widl 2015).

It is the literal of the premise whose pivot is false in the play. That pivot comes earlier in the prefix, so a strategy
can work out which sign that is, and treat the merged literal like any other.
"""

cimport cython
from libc.stdint cimport uint64_t

from qbfcore.base.aig cimport Aig, Edge
from qbfcore.base.literal cimport Ints, Lit, is_negative, variable_of
from qbfcore.base.players cimport player_at
from qbfcore.base.random cimport mix
from qbfcore.base.table cimport table_get, table_set
from qbfcore.engines.qcdcl.resolvent cimport MERGED, Resolvent, sign_bit


@cython.final
cdef class Phases:
    def __init__(self, Aig aig not None, Resolvent resolvent not None):
        self.aig, self.resolvent = aig, resolvent
        self.phase.resize(resolvent.signs.size())
        self.signs.resize(resolvent.signs.size())

    cdef int take(self, const Lit* literals, int size, Edge is_due) except -1 nogil:
        """Before the resolvent takes this clause, whose own literals count where the edge is true."""
        cdef uint64_t key = key_of(literals, size)
        cdef int variable
        cdef Lit literal
        cdef Edge phase
        for literal in literals[:size]:
            self.signs[variable_of(literal)] |= sign_bit(literal)
        for literal in literals[:size]:
            variable = variable_of(literal)
            if self.signs[variable] and player_at(self.resolvent.store.level[variable]) != self.resolvent.player:
                phase = not is_negative(literal)
                if self.signs[variable] == MERGED:
                    phase = table_get(&self.kept, key + variable)
                if self.resolvent.signs[variable]:
                    phase = self.aig.choose(is_due, phase, self.phase[variable])
                self.phase[variable] = phase
            self.signs[variable] = 0
        self.resolvent.store.budget.ticks += 3 * size
        return 0

    cdef int keep(self, Ints* learnt) except -1 nogil:
        """For the resolvent, which has these literals. A later derivation of the same clause is as good."""
        cdef uint64_t key = key_of(learnt.data(), learnt.size())
        cdef Lit literal
        for literal in learnt[0]:
            if self.resolvent.signs[variable_of(literal)] == MERGED:
                table_set(&self.kept, key + variable_of(literal), self.phase[variable_of(literal)])
        return 0


cdef uint64_t key_of(const Lit* literals, int size) noexcept nogil:
    """In whatever order they stand."""
    cdef uint64_t key = 0
    cdef Lit literal
    for literal in literals[:size]:
        key += mix(literal + 1)
    return key
