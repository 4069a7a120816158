"""Branch and bound for a covering problem whose rows are not all known.

It proposes each cover that is cheaper than the best. The caller then lowers the best, or adds a row that the cover
misses, and the search goes on from the same node.
"""

cimport cython
from libc.math cimport ceil, fabs
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from qbfcore.queries.simplex cimport Simplex
from qbfcore.util.budget cimport Budget, spend
from qbfcore.util.items cimport take_items
from qbfcore.util.literal cimport NONE, Ints

MOST_TOTAL = 2**50    # of the costs, so that doubles hold every sum of them

cdef double WHOLE = 1e-6    # how near to 0 or 1 a value counts as that

cdef enum:
    FIRST_RESTART_NODES = 50    # in a smaller tree, a new row starts it afresh; the limit grows by a node each time


@cython.final
cdef class HittingSetSolver:
    cdef Simplex simplex
    cdef Budget budget
    cdef Ints trail, open        # the variables that are fixed, and the places of those that are yet to be tried at 0
    cdef readonly int64_t lower  # no cover that is cheaper than the best costs less
    cdef readonly bint is_exhausted
    cdef int64_t nodes, restart_nodes

    def __init__(self, costs, Budget budget not None):
        self.simplex, self.budget, self.restart_nodes = Simplex(costs, budget), budget, FIRST_RESTART_NODES

    def add_row(self, given_variables, int need) -> None:
        """So many of these must be taken."""
        cdef Ints variables
        take_items(&variables, given_variables)
        self.simplex.add_row(&variables, need)
        if self.nodes < self.restart_nodes and not self.open.empty():
            self.undo(self.open.front())
            self.open.clear()
            self.nodes, self.restart_nodes = 0, self.restart_nodes + 1

    def propose(self, int64_t best, int64_t ticks) -> list[int] | None:
        """The variables of a cover that costs less. None after about so many ticks, or when there is none."""
        cdef int64_t end = self.budget.ticks + ticks
        cdef Ints cover
        cdef bint is_found = False
        with nogil:
            while not is_found and not self.is_exhausted and self.budget.ticks < end:
                is_found = self.visit(best, &cover)
        return cover if is_found else None

    cdef int visit(self, int64_t best, Ints* cover) except -1 nogil:
        cdef double bound
        self.nodes += 1
        if not self.is_met(self.simplex.high.data()):
            return self.backtrack()
        self.simplex.relax(&bound)
        if bound > best - 1:
            return self.backtrack()
        if self.open.empty() and bound > self.lower:
            self.lower = <int64_t>ceil(bound)
        cdef int variable = self.most_fractional()
        if variable == NONE and self.is_cheaper_cover(best, cover):
            return True
        if variable != NONE:
            self.fix_by_margins(best - 1 - bound)
        return 0 if variable != NONE and self.is_fixed(variable) else self.branch(variable)

    cdef inline bint is_fixed(self, int variable) noexcept nogil:
        return self.simplex.low[variable] == self.simplex.high[variable]

    cdef int branch(self, int variable) except -1 nogil:
        """Without a fractional variable, rounding has misled it, and any open one will do."""
        cdef size_t at
        for at in range(self.simplex.cost.size() if variable == NONE else 0):
            variable = variable if self.is_fixed(at) else at
        if variable == NONE:
            return self.backtrack()
        self.open.push_back(self.trail.size())
        return self.fix(variable, 1)

    cdef int backtrack(self) except -1 nogil:
        if self.open.empty():
            self.is_exhausted = True
            return False
        cdef int variable = self.trail[self.open.back()]
        self.undo(self.open.back())
        self.open.pop_back()
        return self.fix(variable, 0)

    cdef int fix(self, int variable, bint value) except -1 nogil:
        self.simplex.low[variable] = self.simplex.high[variable] = value
        self.trail.push_back(variable)
        return False

    cdef void undo(self, size_t size) noexcept nogil:
        while self.trail.size() > size:
            self.simplex.low[self.trail.back()], self.simplex.high[self.trail.back()] = 0, 1
            self.trail.pop_back()

    cdef int fix_by_margins(self, double room) except -1 nogil:
        """A variable whose other value would raise the bound by more than the room keeps the one it has."""
        cdef size_t at
        for at in range(self.simplex.cost.size()):
            if not self.is_fixed(at) and fabs(self.simplex.margin[at]) > room:
                self.fix(at, self.simplex.margin[at] < 0)
        return 0

    cdef int most_fractional(self) noexcept nogil:
        """By what it costs to round it."""
        cdef int at, best = NONE
        cdef double distance, most = 0
        for at in range(self.simplex.cost.size()):
            distance = min(self.simplex.value[at], 1 - self.simplex.value[at])
            if distance > WHOLE and not self.is_fixed(at) and distance * self.simplex.cost[at] > most:
                best, most = at, distance * self.simplex.cost[at]
        return best

    cdef int is_cheaper_cover(self, int64_t best, Ints* cover) except -1 nogil:
        """For the relaxation's optimum, rounded within the bounds."""
        cdef vector[unsigned char] is_taken
        cdef size_t at
        cdef double cost = 0
        cover.clear()
        for at in range(self.simplex.cost.size()):
            is_taken.push_back(self.simplex.low[at] == 1 if self.is_fixed(at) else self.simplex.value[at] > 0.5)
            if is_taken.back():
                cover.push_back(at)
                cost += self.simplex.cost[at]
        return cost < best and self.is_met(is_taken.data())

    cdef int is_met(self, const unsigned char* is_taken) except -1 nogil:
        cdef size_t row
        cdef int variable, count
        for row in range(self.simplex.rows.size()):
            count = 0
            for variable in self.simplex.rows[row]:
                count += is_taken[variable]
            spend(self.budget, 2 + self.simplex.rows[row].size() // 2)
            if count < self.simplex.needs[row]:
                return False
        return True
