"""Branch and bound for an integer program whose rows and columns are not all known.

It proposes each solution that is cheaper than the best. The caller then lowers the best, or adds a row that the
solution misses, and the search goes on from the same node. Solutions are checked in exact integers.
"""

cimport cython
from libc.math cimport INFINITY, ceil, floor, llround
from libc.stdint cimport INT64_MIN, int64_t
from libcpp.vector cimport vector

from qbfcore.queries.mip.search_tree cimport Bounds, Branch, SearchTree
from qbfcore.queries.mip.simplex cimport Entry, Row, Simplex, Variable
from qbfcore.util.budget cimport Budget, spend
from qbfcore.util.literal cimport NONE, Ints

MOST_TOTAL = 2**50    # of the sizes of a row's terms, and of the costs, so that doubles hold every sum of them

cdef double WHOLE = 1e-6    # how near to an integer a value counts as that
cdef double DIVE = 0.2      # the part of the gap within which it goes on with a child, though another branch is better

cdef enum:
    FIRST_RESTART_NODES = 50    # in a smaller tree, a new row starts it afresh; the limit grows by a node each time
    VISITS_PER_ROW = 4          # in one propagation, which on wide ranges could go on by steps of one

cdef struct Gain:    # a pseudo-cost
    double total, count


@cython.final
cdef class BranchAndBound:
    cdef Simplex simplex
    cdef Budget budget
    cdef vector[Ints] rows_of    # by column
    cdef vector[Gain] gains      # by column and direction
    cdef vector[Bounds] trail    # as they were before
    cdef SearchTree tree
    cdef Ints trail_sizes        # before each branch of the path
    cdef bint is_new             # the branch in hand has had no relaxation yet
    cdef Ints pending            # rows to propagate
    cdef vector[unsigned char] is_pending
    cdef readonly int64_t lower  # no solution that is cheaper than the best costs less
    cdef readonly bint is_exhausted
    cdef readonly int64_t nodes
    cdef int64_t tree_nodes, restart_nodes

    def __init__(self, Budget budget not None):
        self.simplex, self.budget, self.restart_nodes = Simplex(budget), budget, FIRST_RESTART_NODES
        self.lower, self.tree = INT64_MIN, SearchTree()

    def add_column(self, int64_t high, int64_t cost) -> None:
        """An integer from 0 to `high`. Columns are numbered from 0."""
        self.simplex.add_column(high, cost)
        self.rows_of.resize(self.rows_of.size() + 1)
        self.gains.resize(self.gains.size() + 2)

    def add_row(self, weights, int64_t low, int64_t high) -> None:
        """The sum of these pairs of a column and its weight lies within the bounds."""
        cdef vector[Entry] entries
        cdef Entry entry
        for entry.column, entry.weight in weights:
            entries.push_back(entry)
            self.rows_of[entry.column].push_back(self.is_pending.size())
        self.simplex.add_row(&entries, low, high)
        self.pending.push_back(self.is_pending.size())
        self.is_pending.push_back(True)
        if self.tree_nodes < self.restart_nodes and not self.tree.path.empty():
            self.undo(0)
            self.tree.clear()
            self.tree_nodes, self.restart_nodes, self.is_new = 0, self.restart_nodes + 1, False

    def propose(self, int64_t best, int64_t ticks) -> list[int] | None:
        """The values of a solution that costs less. None after about so many ticks, or when there is none."""
        cdef int64_t end = self.budget.ticks + ticks
        cdef vector[int64_t] values
        cdef bint is_found = False
        with nogil:
            while not is_found and not self.is_exhausted and self.budget.ticks < end:
                is_found = self.visit(best, &values)
        return values if is_found else None

    cdef int visit(self, int64_t best, vector[int64_t]* values) except -1 nogil:
        cdef double bound = INFINITY
        self.nodes += 1
        self.tree_nodes += 1
        if self.propagate():
            self.simplex.relax(best - 1 + WHOLE, &bound)
        if self.is_new:
            self.note_gain(self.tree.branches[self.tree.path.back()], min(bound, <double>best))
        if bound > best - 1:
            return self.go_on(best)
        cdef double least = min(ceil(bound), self.tree.least_bound())
        if least > self.lower:
            self.lower = <int64_t>least
        cdef int column = self.best_fractional()
        if column == NONE and self.is_cheaper_solution(best, values):
            return True
        if column == NONE:
            return self.split_any(bound, best)
        self.fix_by_margins(best - 1 - bound)
        cdef double value = self.simplex.value[column]
        if self.simplex.columns[column].low < value < self.simplex.columns[column].high:
            self.branch(column, <int64_t>floor(value), value - floor(value), bound, best)
        return False

    cdef int branch(self, int column, int64_t below, double fraction, double bound, int64_t best) except -1 nogil:
        """A binary column is raised first, which settles more. Another goes to the nearer side."""
        cdef Variable now = self.simplex.columns[column]
        cdef Branch second = Branch(Bounds(column, now.low, below), False, fraction, bound, 0, 0, 0)
        cdef Branch first = Branch(Bounds(column, below + 1, now.high), True, 1 - fraction, bound, 0, 0, 0)
        if now.unit > 1 and fraction < 0.5:
            first, second = second, first
        bound = max(ceil(bound), <double>self.lower)
        self.tree.add(second, bound)
        self.tree.add(first, -INFINITY if bound - self.lower <= DIVE * (best - <double>self.lower) else bound)
        return self.go_on(best)

    cdef int split_any(self, double bound, int64_t best) except -1 nogil:
        """Without a fractional column, rounding has misled it, and any open one will do."""
        cdef size_t at
        cdef Variable now
        for at in range(self.simplex.columns.size()):
            now = self.simplex.columns[at]
            if now.low < now.high:
                return self.branch(at, (now.low + now.high) // 2, 0.5, bound, best)
        return self.go_on(best)

    cdef int go_on(self, int64_t best) except -1 nogil:
        cdef size_t depth, kept
        if self.tree.least_bound() >= best:
            self.is_exhausted = True
            return False
        kept, self.is_new = self.tree.go_on(), True
        self.undo(kept)
        for depth in range(kept, self.tree.path.size()):
            self.trail_sizes.push_back(self.trail.size())
            self.narrow(self.tree.branches[self.tree.path[depth]].bounds)
        return False

    cdef int narrow(self, Bounds bounds) except -1 nogil:
        cdef Variable* now = &self.simplex.columns[bounds.column]
        cdef int row
        self.trail.push_back(Bounds(bounds.column, now.low, now.high))
        now.low, now.high = bounds.low, bounds.high
        for row in self.rows_of[bounds.column]:
            if not self.is_pending[row]:
                self.is_pending[row] = True
                self.pending.push_back(row)
        return spend(self.budget, 4 + self.rows_of[bounds.column].size() // 2)

    cdef void undo(self, size_t depth) noexcept nogil:
        """All that the path has done from there on."""
        cdef Bounds old
        cdef size_t size = self.trail_sizes[depth] if depth < self.trail_sizes.size() else self.trail.size()
        while self.trail_sizes.size() > depth:
            self.trail_sizes.pop_back()
        while self.trail.size() > size:
            old = self.trail.back()
            self.simplex.columns[old.column].low, self.simplex.columns[old.column].high = old.low, old.high
            self.trail.pop_back()

    cdef int propagate(self) except -1 nogil:
        """False if a row cannot be met."""
        cdef size_t at = 0
        cdef bint is_possible = True
        while at < self.pending.size():
            self.is_pending[self.pending[at]] = False
            if is_possible and at < VISITS_PER_ROW * self.is_pending.size():
                is_possible = self.narrow_by(&self.simplex.rows[self.pending[at]])
            at += 1
        self.pending.clear()
        return is_possible

    cdef int narrow_by(self, Row* row) except -1 nogil:
        cdef int64_t rise = row.total.high, fall = -row.total.low, widest = 0, size, up, down
        cdef Entry entry
        cdef Variable now
        for entry in self.simplex.entries.data()[row.first:row.end]:
            now = self.simplex.columns[entry.column]
            up, down = entry.weight * now.high, entry.weight * now.low
            rise, fall, widest = rise - min(up, down), fall + max(up, down), max(widest, up - down, down - up)
        spend(self.budget, 4 + row.end - row.first)
        if min(rise, fall) < 0 or min(rise, fall) >= widest:
            return min(rise, fall) >= 0
        for entry in self.simplex.entries.data()[row.first:row.end]:
            now, size = self.simplex.columns[entry.column], max(entry.weight, -entry.weight)
            if size * (now.high - now.low) > min(rise, fall):
                up, down = (rise if entry.weight > 0 else fall) // size, (fall if entry.weight > 0 else rise) // size
                if now.high - down > now.low + up:
                    return False
                self.narrow(Bounds(entry.column, max(now.low, now.high - down), min(now.high, now.low + up)))
        return True

    cdef int fix_by_margins(self, double room) except -1 nogil:
        """A column keeps to the values that would raise the bound by no more than the room."""
        cdef size_t at
        cdef Variable now
        cdef double margin
        cdef int64_t steps
        for at in range(self.simplex.columns.size()):
            now, margin = self.simplex.columns[at], self.simplex.margin[at]
            if max(margin, -margin) * (now.high - now.low) > room * (1 + WHOLE):
                steps = <int64_t>(room * (1 + WHOLE) / max(margin, -margin))
                if margin > 0:
                    self.narrow(Bounds(at, now.low, min(now.low + steps, now.high)))
                else:
                    self.narrow(Bounds(at, max(now.high - steps, now.low), now.high))
        return 0

    cdef void note_gain(self, Branch branch, double bound) noexcept nogil:
        cdef Gain* gain = &self.gains[2 * branch.bounds.column + branch.rises]
        if branch.parent_bound > -INFINITY:
            gain.total += max(bound - branch.parent_bound, 0.0) / max(branch.distance, 0.1)
            gain.count += 1
        self.is_new = False

    cdef int best_fractional(self) noexcept nogil:
        """By the product of the gains that are expected of its branches, each times the number of its rows."""
        cdef int at, best = NONE
        cdef double value, fraction, score, most = -1
        for at in range(self.simplex.columns.size()):
            value = self.simplex.value[at]
            if self.simplex.columns[at].low < value < self.simplex.columns[at].high:
                fraction = value - floor(value)
                if WHOLE < fraction < 1 - WHOLE:
                    score = (self.expected(at, 0) * fraction + WHOLE) * (self.expected(at, 1) * (1 - fraction) + WHOLE)
                    score *= self.rows_of[at].size() * self.rows_of[at].size() / self.simplex.columns[at].unit
                    if score > most:
                        best, most = at, score
        return best

    cdef inline double expected(self, int column, int direction) noexcept nogil:
        cdef Gain gain = self.gains[2 * column + direction]
        return (gain.total + 1 + max(self.simplex.cost[column], -self.simplex.cost[column])) / (gain.count + 1)

    cdef int is_cheaper_solution(self, int64_t best, vector[int64_t]* values) except -1 nogil:
        """For the relaxation's optimum, rounded within the bounds."""
        cdef size_t at
        cdef Row row
        cdef Entry entry
        cdef Variable now
        cdef int64_t total = 0
        values.clear()
        for at in range(self.simplex.columns.size()):
            now = self.simplex.columns[at]
            values.push_back(min(max(<int64_t>llround(self.simplex.value[at]), now.low), now.high))
            total += <int64_t>self.simplex.cost[at] * values.back()
        spend(self.budget, values.size() + self.simplex.entries.size() // 2)
        if total >= best:
            return False
        for row in self.simplex.rows:
            total = 0
            for entry in self.simplex.entries.data()[row.first:row.end]:
                total += entry.weight * values[0][entry.column]
            if not row.total.low <= total <= row.total.high:
                return False
        return True
