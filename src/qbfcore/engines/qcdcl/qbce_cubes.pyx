"""Short cubes by dynamic blocked-clause elimination.

Where that leaves nothing of the open clauses, the literals that satisfy the others are a cube. It has no variable of
the later blocks. The strategy for the rest may depend on the cube's universals, so only those count that come before
every open existential.
"""

cimport cython
from libc.stdint cimport INT32_MAX

from qbfcore.aig.aig cimport ZERO, input_edge
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport NONE, Lit, negated, negative, positive, variable_of
from qbfcore.util.players cimport is_universal_level
from qbfcore.util.vectors cimport fill

cdef enum:
    WASTE_SHARE = 10    # attempts that shorten nothing may cost one tick in so many


@cython.final
cdef class QbceCubes:
    def __init__(self, ModelGenerator cover not None):
        self.cover, self.store = cover, cover.store
        cover.clauses.variables = self.store.variables
        self.qbce = DynamicQbce(cover.clauses, self.store.level, self.store.budget)

    cdef int shorten(self, Ints* negation) except -1 nogil:
        """The cube of a model gives way to that of the earliest win on the trail, if that has fewer universals.

        Returns whether it has.
        """
        cdef int64_t began = self.store.budget.ticks
        if WASTE_SHARE * self.wasted > began:
            return False
        cdef int decisions = earliest_win(self, last_decision(self.store, negation))
        if decisions != NONE:
            take_assignment(self, decisions)
            self.cover.find(self.value.data(), &self.other)
            if universals_in(self.store, &self.other) < universals_in(self.store, negation):
                negation.swap(self.other)
                self.successes += 1
                return True
        self.wasted += self.store.budget.ticks - began
        return False

    cdef int add_rules(self, Strategy strategy, Edge condition) except -1 nogil:
        """For the open existentials of the cube that it has just found."""
        cdef Ints edges
        cdef int variable
        for variable in range(self.store.variables):
            edges.push_back(input_edge(variable) if is_universal_level(self.store.level[variable]) else ZERO)
        self.qbce.leaves_nothing(self.value.data())    # again, since an attempt that failed may have come last
        self.qbce.answer(strategy.aig, &edges)
        for variable in range(self.store.variables):
            if not is_universal_level(self.store.level[variable]) and not self.value[positive(variable)]:
                strategy.add_rule(condition, variable, edges[variable])
        return 0


cdef int universals_in(Constraints store, Ints* literals) noexcept nogil:
    cdef Lit literal
    cdef int count = 0
    for literal in literals[0]:
        count += is_universal_level(store.level[variable_of(literal)])
    return count


cdef int last_decision(Constraints store, Ints* literals) noexcept nogil:
    """That one of their universals has come with."""
    cdef Lit literal
    cdef int last = 0
    for literal in literals[0]:
        if is_universal_level(store.level[variable_of(literal)]):
            last = max(last, store.decided_at[variable_of(literal)])
    return last


cdef int earliest_win(QbceCubes blocking, int known) except -2 nogil:
    """The fewest decisions, below the `known` number, after which nothing is left; or NONE."""
    cdef int tried = known - 1, too_few = -1, found = NONE
    while tried > too_few:
        if take_assignment(blocking, tried) and blocking.qbce.leaves_nothing(blocking.value.data()):
            found = tried
        elif found == NONE:
            break
        else:
            too_few = tried
        tried = (too_few + found) >> 1
    return found


cdef int take_assignment(QbceCubes blocking, int decisions) except -1 nogil:
    """Returns False while an existential of the first block is open, since the first move would lack it."""
    cdef int* level = blocking.store.level.data()
    cdef int variable, outermost = INT32_MAX
    cdef Lit literal
    fill(&blocking.value, 2 * blocking.store.variables, 0)
    for literal in blocking.store.trail.literals.data()[:blocking.store.level_start[decisions]]:
        blocking.value[literal], blocking.value[negated(literal)] = 1, -1
    for variable in range(blocking.store.variables):
        if not is_universal_level(level[variable]) and not blocking.value[positive(variable)]:
            outermost = min(outermost, level[variable])
        elif is_universal_level(level[variable]) and level[variable] > outermost:
            blocking.value[positive(variable)] = blocking.value[negative(variable)] = 0
    spend(blocking.store.budget, blocking.store.variables)
    return outermost > 0
