"""Inversion and sampling as Rintanen 1999 gives them (sections 4.1 and 4.2), one universal reply at a time.

In ∃X ∀Y Φ a literal l on X must survive every valuation of Y, so one valuation under which propagation fails is
enough to conclude ¬l. Nothing may be concluded about variables inside Y.
"""

cimport cython
from libc.stdint cimport uint64_t

from qbfcore.base.literal cimport Lit
from qbfcore.base.random cimport random_below, random_bits
from qbfcore.base.trail cimport trail_push, trail_undo
from qbfcore.lookahead.survey cimport Part, Survey


@cython.final
cdef class Replies:
    def __init__(self, Survey survey not None, uint64_t seed):
        self.survey, self.state, self.random = survey, survey.state, seed

    cdef int invert(self, Part part, int valuations) except -1 nogil:
        """Fix what ∀Y ∃X Φ forces on X, for all valuations of Y or some. Returns False if the node is false."""
        cdef int number, variable
        cdef size_t i
        cdef Lit literal
        list_blocks(self, part)
        cdef bint exhaustive = self.universals.size() < 31 and 1 << self.universals.size() <= valuations
        for number in range(1 << self.universals.size() if exhaustive else valuations):
            self.reply.clear()
            for i in range(self.universals.size()):
                variable = self.universals[i]
                self.reply.push_back(2 * variable + ((number >> i if exhaustive else random_bits(&self.random)) & 1))
            if not collect_forced(self):
                return False
            for literal in self.forced:
                self.inverted += self.state.trail.value[literal] <= 0
                if not self.state.fix(literal):
                    return False
        return True

    cdef int sample(self, Part part, int samples, int sample_size) except -1 nogil:
        """Try each literal of X against random partial valuations of Y. Returns False if the node is false."""
        cdef int variable, _, mark
        cdef Lit literal
        cdef bint survives
        list_blocks(self, part)
        for variable in self.outer:
            for _ in range(samples):
                for literal in range(2 * variable, 2 * variable + 2):
                    if self.state.trail.value[literal]:
                        break
                    draw_reply(self, sample_size)
                    mark = self.state.trail.size
                    trail_push(&self.state.trail, literal)
                    survives = assume_reply(self)
                    trail_undo(&self.state.trail, mark)
                    if not survives:
                        self.sampled += 1
                        if not self.state.fix(literal ^ 1):
                            return False
        return True


cdef int list_blocks(Replies replies, Part part) except -1 nogil:
    """X is the part's outermost block, and Y its outermost universal one."""
    cdef int at, variable, level
    replies.outer.clear()
    replies.universals.clear()
    replies.floor = 2147483647
    for at in range(part.first_variable, part.end_variable):
        variable = replies.survey.variables[at]
        level = replies.state.formula.level[variable]
        if level == replies.survey.level:
            replies.outer.push_back(variable)
        elif level & 1 and level <= replies.floor:
            if level < replies.floor:
                replies.universals.clear()
            replies.floor = level
            replies.universals.push_back(variable)
    return 0


cdef int draw_reply(Replies replies, int size) except -1 nogil:
    cdef int i, j, count = replies.universals.size()
    replies.reply.clear()
    for i in range(min(size, count)):
        j = i + random_below(&replies.random, count - i)
        replies.universals[i], replies.universals[j] = replies.universals[j], replies.universals[i]
        replies.reply.push_back(2 * replies.universals[i] + (random_bits(&replies.random) & 1))
    return 0


cdef int assume_reply(Replies replies) except -1 nogil:
    cdef Lit literal
    for literal in replies.reply:
        trail_push(&replies.state.trail, literal)
    return replies.state.propagate(replies.floor)


cdef int collect_forced(Replies replies) except -1 nogil:
    """The units and failed literals on X under the reply. Returns False if the reply itself fails."""
    cdef int variable, mark = replies.state.trail.size
    cdef Lit literal
    cdef bint survives = assume_reply(replies)
    replies.forced.clear()
    for variable in replies.outer:
        for literal in range(2 * variable, 2 * variable + 2 if survives else 0):
            if replies.state.trail.value[literal] > 0:
                replies.forced.push_back(literal)
            elif replies.state.trail.value[literal] == 0 and not replies.state.probe(literal, replies.floor):
                replies.forced.push_back(literal ^ 1)
    trail_undo(&replies.state.trail, mark)
    return survives
