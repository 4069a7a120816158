"""When to test whether all that is left of a position is blocked, as after an illegal move of the universal player.

A test costs as much as hundreds of nodes. So it comes late, when one branch has been a lot of work, and only the
successes there pay for early tests, before any branch.
"""

cimport cython

cdef enum:
    WASTE_SHARE = 50    # late tests that fail may cost one tick in so many
    PATIENCE = 2        # times the cost of a test: a lot of work
    REWARD = 128        # early tests for each late success
    MOST_CREDIT = 1000


@cython.final
cdef class QbceSchedule:
    def __init__(self, Position position not None, DualRail rails not None, bint is_thrifty):
        self.position, self.rails, self.is_thrifty = position, rails, is_thrifty
        self.cost = self.wasted = 4 * position.matrix.literals.size()

    cdef int wins_late(self, int variable, int64_t ticks) except -1 nogil:
        """Before the second branch on a universal, if the first was won in so many ticks."""
        if self.is_thrifty and (ticks < PATIENCE * self.cost or WASTE_SHARE * self.wasted > self.position.budget.ticks):
            return False
        if not is_won(self):
            self.wasted += self.cost
            return False
        self.credit, self.deepest = min(self.credit + REWARD, <int>MOST_CREDIT), max(self.deepest, variable)
        return True

    cdef int wins_early(self, int variable) except -1 nogil:
        """After a branch on this universal."""
        if not self.credit or variable > self.deepest:
            return False
        self.credit -= 1
        return is_won(self)


cdef int is_won(QbceSchedule schedule) except -1 nogil:
    if schedule.qbce is None:
        with gil:
            schedule.qbce = DynamicQbce(schedule.rails.spelt_out(), schedule.position.level, schedule.rails.budget)
            schedule.rails = None
    cdef int64_t began = schedule.position.budget.ticks
    cdef bint is_empty = schedule.qbce.leaves_nothing(schedule.position.trail.value.data())
    schedule.cost = schedule.position.budget.ticks - began
    schedule.wins += is_empty
    return is_empty
