"""Inversion and sampling as Rintanen 1999 gives them (sections 4.1 and 4.2), one universal reply at a time.

In ∃X ∀Y Φ a literal l on X must survive every valuation of Y, so one valuation under which propagation fails is
enough to conclude ¬l. Nothing may be concluded about variables inside Y.

The probes of sampling also choose the branch: a literal weighs what it does under the reply that it affects least.
"""

cimport cython
from libc.math cimport INFINITY

from qbfcore.aig.aig cimport ONE, Edge, edge_of
from qbfcore.engines.lookahead.trace cimport cut, is_kept
from qbfcore.sat.trail cimport trail_push, trail_undo
from qbfcore.util.literal cimport Lit, literal_of, negated, negative, positive, variable_of
from qbfcore.util.players cimport is_universal_level
from qbfcore.util.random cimport random_below, random_bits

cdef enum:
    # Sampling deals X into this many groups, and a group shares each reply. More groups see more valuations of Y at a
    # node; fewer save propagating them, which costs far more than probing a literal on top of one.
    REPLY_GROUPS = 8


@cython.final
cdef class ReplyTester:
    def __init__(self, Satz satz not None, uint64_t seed):
        self.satz, self.residual, self.state, self.random = satz, satz.residual, satz.state, seed

    cdef int invert(self, Part part, int valuations) except -1 nogil:
        """Fix what ∀Y ∃X Φ forces on X, for all valuations of Y or some. Returns False if the node is false."""
        cdef int number, sign
        cdef size_t i
        list_blocks(self, part)
        cdef bint exhaustive = self.universals.size() < 31 and 1 << self.universals.size() <= valuations
        for number in range(1 << self.universals.size() if exhaustive else valuations):
            self.reply.clear()
            for i in range(self.universals.size()):
                sign = (number >> i if exhaustive else random_bits(&self.random)) & 1
                self.reply.push_back(literal_of(self.universals[i], sign))
            if not try_reply(self, 0, 1, &self.inverted):
                return False
        return True

    cdef int sample(self, Part part, int samples, int sample_size) except -1 nogil:
        """Try and weigh each literal of X under random partial valuations of Y. Returns False if the node is false."""
        cdef int variable, group, _
        list_blocks(self, part)
        cdef int groups = min(<int>REPLY_GROUPS, <int>self.outer.size())
        for variable in self.outer:
            self.satz.weight[positive(variable)] = self.satz.weight[negative(variable)] = INFINITY
        for _ in range(samples):
            for group in range(groups):
                draw_reply(self, sample_size)
                if not try_reply(self, group, groups, &self.sampled):
                    return False
        return True


cdef int list_blocks(ReplyTester replies, Part part) except -1 nogil:
    """X is the part's outermost block, and Y its outermost universal one."""
    cdef int at, variable, level
    replies.outer.clear()
    replies.universals.clear()
    replies.floor = 2147483647
    for at in range(part.first_variable, part.end_variable):
        variable = replies.residual.variables[at]
        level = replies.state.formula.level[variable]
        if level == replies.residual.level:
            replies.outer.push_back(variable)
        elif is_universal_level(level) and level <= replies.floor:
            if level < replies.floor:
                replies.universals.clear()
            replies.floor = level
            replies.universals.push_back(variable)
    return 0


cdef int draw_reply(ReplyTester replies, int size) except -1 nogil:
    cdef int i, j, count = replies.universals.size()
    replies.reply.clear()
    for i in range(min(size, count)):
        j = i + random_below(&replies.random, count - i)
        replies.universals[i], replies.universals[j] = replies.universals[j], replies.universals[i]
        replies.reply.push_back(literal_of(replies.universals[i], random_bits(&replies.random) & 1))
    return 0


cdef int try_reply(ReplyTester replies, int first, int stride, int64_t* fixed) except -1 nogil:
    """Probe every `stride`th variable of X under the reply, and fix all that it forces on X. False if the node is."""
    cdef int mark = replies.state.trail.size, at = first
    cdef Lit literal
    cdef size_t traced = replies.state.trace.events.size()
    for literal in replies.reply:
        trail_push(&replies.state.trail, literal)
        replies.state.trace.play(literal, ONE)
    cdef bint survives = replies.state.propagate(replies.floor)
    while survives and at < <int>replies.outer.size():
        survives = probe_under_reply(replies, replies.outer[at])
        at += stride
    replies.forced.clear()
    for literal in replies.state.trail.literals.data()[mark:replies.state.trail.size]:
        if replies.state.formula.level[variable_of(literal)] == replies.residual.level:
            replies.forced.push_back(literal)
    trail_undo(&replies.state.trail, mark)
    fixed[0] += replies.forced.size()
    if not survives:
        return False
    if is_kept(replies.state.trace):
        note_forced(replies, traced)
    for literal in replies.forced:
        if not replies.state.fix(literal):
            return False
    return True


cdef int note_forced(ReplyTester replies, size_t traced) except -1 nogil:
    """The reply is due if any of the literals that it forces is false."""
    cdef Edge all_hold = ONE
    cdef Lit literal
    for literal in replies.forced:
        all_hold = replies.state.trace.aig.conjoin(all_hold, edge_of(literal))
    if all_hold == ONE:
        cut(replies.state.trace, traced)
    return replies.state.trace.confine(traced, negated(all_hold))


cdef int probe_under_reply(ReplyTester replies, int variable) except -1 nogil:
    """Weigh both literals, or assume the other value of one that fails. Returns False if that fails too."""
    cdef Lit literal
    cdef double weight
    if replies.state.trail.value[positive(variable)]:
        return True
    for literal in range(positive(variable), positive(variable + 1)):
        if not replies.satz.weigh(literal, replies.floor, &weight):
            trail_push(&replies.state.trail, negated(literal))
            return replies.state.propagate(replies.floor)
        replies.satz.weight[literal] = min(replies.satz.weight[literal], weight)
    return True
