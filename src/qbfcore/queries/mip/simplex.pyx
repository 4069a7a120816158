"""The linear relaxation of an integer program, by the dual simplex method on a dense tableau.

Every variable has two bounds, so any basis can be taken up again after the bounds have changed. A row is in the tableau
only from when it is violated until it has long been slack. The bound is computed afresh from the rows, by Lagrange's
formula, which holds for any multipliers (Neumaier and Shcherbina 2004). Rounding errors in the tableau can therefore
only make it weaker.
"""

cimport cython
from libc.limits cimport INT_MAX
from libc.math cimport INFINITY, fabs

from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport NONE
from qbfcore.util.random cimport mix

cdef double FEASIBLE = 1e-9    # how far past a bound a variable may be, in its unit
cdef double LEAST_PIVOT = 1e-8
cdef double TINY = 1e-12       # an entry below this is zero
cdef double NUDGE = 1e-7       # of each cost, so that ties do not make it cycle
cdef double ROUNDING = 1e-15   # for each term of a sum, of their sizes: several times what doubles lose
cdef int ABSENT = INT_MAX

cdef enum:
    FRESH_PIVOTS = 5000        # after which the tableau is rebuilt from the rows
    MOST_IDLE = 8
    MOST_CELLS = 16000000      # a row that would pass them stays out


@cython.final
cdef class Simplex:
    def __init__(self, Budget budget not None):
        self.budget = budget

    cdef int add_column(self, int64_t high, double cost) except -1 nogil:
        cdef size_t line
        self.columns.push_back(Variable(0, high, max(high, 1), ABSENT))
        self.cost.push_back(cost)
        self.value.push_back(0)
        add_position(self, self.columns.size() - 1)
        for line in range(self.tableau.size()):
            self.tableau[line].push_back(0)
        return spend(self.budget, 10 + self.tableau.size())

    cdef int add_row(self, vector[Entry]* entries, int64_t low, int64_t high) except -1 nogil:
        cdef Entry entry
        cdef double unit = 1
        cdef int first = self.entries.size()
        for entry in entries[0]:
            unit = max(unit, fabs(entry.weight * self.columns[entry.column].unit))
            self.entries.push_back(entry)
        self.rows.push_back(Row(Variable(low, high, unit, ABSENT), first, self.entries.size(), 0))
        return 0

    cdef int relax(self, double enough, double* bound) except -1 nogil:
        """No valuation within the bounds that meets all rows costs less than `bound`. It may stop above `enough`."""
        cdef int line, position, _
        cdef double step
        if self.pivots > FRESH_PIVOTS + 10 * <long>self.tableau.size():
            rebuild(self)
        take_bounds(self)
        for _ in range(10 * (self.rows.size() + self.columns.size()) + 1):
            line = most_violated(self, &step)
            if line == NONE:
                if objective(self) > enough or not add_violated_rows(self):
                    break
                continue
            position = entering(self, line, &step)
            if position == NONE:
                bound[0] = INFINITY
                if is_refuted(self, line, step):
                    return 0
                self.pivots += FRESH_PIVOTS // 10    # rounding errors may have built up
                take_bounds(self)
                break
            pivot(self, line, position, step)
        objective(self)
        self.margin.assign(self.cost.begin(), self.cost.end())
        lagrange_bound(self, self.reduced.data(), 1, bound)
        return drop_idle_rows(self)


cdef inline Variable* variable(Simplex self, int code) noexcept nogil:
    return &self.columns[code] if code >= 0 else &self.rows[~code].total


cdef int add_position(Simplex self, int column) except -1 nogil:
    cdef double cost = self.cost[column] * self.columns[column].unit, share = 1 + (mix(column + 1) % 1024) / 1024.0
    self.columns[column].place = self.other.size()
    self.other.push_back(column)
    self.other_value.push_back(0)
    self.reduced.push_back(cost + NUDGE * share * (cost if cost else 1))
    return 0


cdef int rebuild(Simplex self) except -1 nogil:
    cdef size_t at
    self.tableau.clear()
    self.basic.clear()
    self.line_value.clear()
    self.norm.clear()
    self.other.clear()
    self.other_value.clear()
    self.reduced.clear()
    self.pivots = 0
    for at in range(self.columns.size()):
        add_position(self, at)
    for at in range(self.rows.size()):
        self.rows[at].total.place = ABSENT
    return 0


cdef double objective(Simplex self) noexcept nogil:
    """It also sets `value`."""
    cdef size_t at
    cdef int place
    cdef double total = 0, value
    for at in range(self.columns.size()):
        place = self.columns[at].place
        value = self.other_value[place] if place >= 0 else self.line_value[~place]
        self.value[at] = value * self.columns[at].unit
        total += self.cost[at] * self.value[at]
    self.budget.ticks += self.columns.size()
    return total


cdef int add_violated_rows(Simplex self) except -1 nogil:
    """Returns how many."""
    cdef size_t at, lines = self.tableau.size()
    cdef Row* row
    cdef Entry entry
    cdef double total
    for at in range(self.rows.size()):
        row, total = &self.rows[at], 0
        if row.total.place == ABSENT and self.tableau.size() * self.columns.size() < MOST_CELLS:
            for entry in self.entries.data()[row.first:row.end]:
                total += entry.weight * self.value[entry.column]
            if max(row.total.low - total, total - row.total.high) > 2 * FEASIBLE * row.total.unit:
                add_line(self, at, total / row.total.unit)
    spend(self.budget, self.rows.size() + self.entries.size() // 3)
    return self.tableau.size() - lines


cdef int add_line(Simplex self, int number, double value) except -1 nogil:
    cdef Row* row = &self.rows[number]
    cdef size_t at, width = self.other.size(), passes = 2
    cdef Entry entry
    cdef double weight, norm = 1
    cdef int place
    self.tableau.resize(self.tableau.size() + 1)
    self.tableau.back().resize(width)
    cdef double* line = self.tableau.back().data()
    cdef double* source
    for entry in self.entries.data()[row.first:row.end]:
        place = self.columns[entry.column].place
        weight = entry.weight * self.columns[entry.column].unit / row.total.unit
        if place >= 0:
            line[place] += weight
        else:
            source = self.tableau[~place].data()
            passes += 1
            for at in range(width):
                line[at] += weight * source[at]
    for at in range(width):
        norm += line[at] * line[at]
    row.total.place, row.idle = ~<int>self.basic.size(), 0
    self.basic.push_back(~number)
    self.line_value.push_back(value)
    self.norm.push_back(norm)
    return spend(self.budget, 30 + passes * width // 4)


cdef int drop_idle_rows(Simplex self) except -1 nogil:
    cdef int line, last
    cdef Row* row
    for line in range(<int>self.tableau.size() - 1, -1, -1):
        if self.basic[line] < 0:
            row = &self.rows[~self.basic[line]]
            row.idle += 1
            if row.idle > MOST_IDLE:
                last = self.tableau.size() - 1
                self.tableau[line].swap(self.tableau[last])
                self.basic[line], self.line_value[line] = self.basic[last], self.line_value[last]
                self.norm[line] = self.norm[last]
                variable(self, self.basic[line]).place = ~line
                row.total.place = ABSENT
                self.tableau.pop_back()
                self.basic.pop_back()
                self.line_value.pop_back()
                self.norm.pop_back()
    return 0


cdef int take_bounds(Simplex self) except -1 nogil:
    """Each variable outside the basis goes to the bound that its reduced cost asks for."""
    cdef size_t position
    cdef Variable* each
    cdef double wanted
    for position in range(self.other.size()):
        each = variable(self, self.other[position])
        wanted = (each.low if self.reduced[position] >= 0 else each.high) / each.unit
        if wanted != self.other_value[position]:
            move_to(self, position, wanted)
    return spend(self.budget, self.other.size())


cdef void move_to(Simplex self, int position, double value) noexcept nogil:
    cdef size_t line
    cdef double change = value - self.other_value[position]
    self.other_value[position] = value
    for line in range(self.tableau.size()):
        self.line_value[line] += self.tableau[line][position] * change
    self.budget.ticks += self.tableau.size() // 2


cdef int most_violated(Simplex self, double* step) noexcept nogil:
    """For the length of its line. `step` is what brings its basic variable to the nearer bound."""
    cdef int line, worst = NONE
    cdef double value, gap, most = 0
    cdef Variable* each
    for line in range(self.tableau.size()):
        each = variable(self, self.basic[line])
        value = self.line_value[line] * each.unit
        if not each.low <= value <= each.high:
            gap = ((each.low if value < each.low else each.high) - value) / each.unit
            if fabs(gap) > FEASIBLE and gap * gap > most * max(self.norm[line], 1.0):
                worst, most, step[0] = line, gap * gap / max(self.norm[line], 1.0), gap
    return worst


cdef int entering(Simplex self, int line, double* step) except -2 nogil:
    """The position that can make the step at the least cost, or NONE. Cheaper ones that cannot make all of it go to
    their other bound, and `step` is what they leave."""
    cdef double* own = self.tableau[line].data()
    cdef int position, best
    cdef double gain, least, room, far
    cdef Variable* each
    self.support.clear()
    for position in range(self.other.size()):
        if fabs(own[position]) > TINY:
            self.support.push_back(position)
    spend(self.budget, self.other.size() // 3)
    while True:
        best, least = NONE, INFINITY
        for position in self.support:
            gain = fabs(own[position])
            if gain > LEAST_PIVOT and fabs(self.reduced[position]) + TINY < least * gain:
                each = variable(self, self.other[position])
                far = (each.high if (own[position] > 0) == (step[0] > 0) else each.low) / each.unit
                if far != self.other_value[position]:
                    best, least, room = position, (fabs(self.reduced[position]) + TINY) / gain, far
        spend(self.budget, self.support.size())
        if best == NONE:
            return NONE
        gain = own[best] * (room - self.other_value[best])
        if fabs(gain) > fabs(step[0]) - FEASIBLE:
            return best
        step[0] -= gain
        move_to(self, best, room)


cdef int pivot(Simplex self, int line, int position, double step) except -1 nogil:
    cdef double* own = self.tableau[line].data()
    cdef double entry = own[position], move = step / entry, factor
    cdef size_t at, changed = 1
    cdef int other, code = self.basic[line]
    self.norm[line] /= entry * entry
    for other in self.support:
        own[other] /= -entry
    own[position] = 1 / entry
    for at in range(self.tableau.size()):
        factor = self.tableau[at][position]
        if <int>at != line and fabs(factor) > TINY:
            self.line_value[at] += factor * move
            self.norm[at] += substitute(self.tableau[at].data(), own, position, &self.support)
            changed += 1
    substitute(self.reduced.data(), own, position, &self.support)
    cdef Variable* leaving = variable(self, code)
    cdef double bound = (leaving.low if step > 0 else leaving.high) / leaving.unit
    self.line_value[line], self.other_value[position] = self.other_value[position] + move, bound
    self.basic[line], self.other[position] = self.other[position], code
    variable(self, self.basic[line]).place, leaving.place = ~line, position
    if code < 0:
        self.rows[~code].idle = 0
    self.pivots += 1
    return spend(self.budget, 20 + 2 * self.tableau.size() + changed * self.support.size() // 3)


cdef inline double substitute(double* line, const double* solved, int position, Ints* support) noexcept nogil:
    """Returns the growth of the line's squared length."""
    cdef double factor = line[position], growth = 0, change
    cdef int at
    line[position] = 0
    for at in support[0]:
        change = factor * solved[at]
        growth += change * (2 * line[at] + change)
        line[at] += change
    return growth - factor * factor


cdef int is_refuted(Simplex self, int line, double step) except -1 nogil:
    """For a line whose basic variable cannot make the step: its rows add up to one that no valuation meets."""
    cdef double bound
    cdef size_t at
    self.margin.resize(self.columns.size())
    for at in range(self.margin.size()):
        self.margin[at] = 0
    lagrange_bound(self, self.tableau[line].data(), -1 if step > 0 else 1, &bound, self.basic[line])
    return bound > 0


cdef int lagrange_bound(Simplex self, double* prices, double sign, double* bound, int basic=0) except -1 nogil:
    """Of the costs in `margin`, which become the reduced ones. The multipliers are the prices of the rows, by
    position, and -1 for the `basic` one if that is a row; all of them times the sign."""
    cdef size_t at
    cdef double size = 0
    bound[0] = 0
    for at in range(self.columns.size()):
        size += fabs(self.margin[at]) * self.columns[at].unit
    for at in range(self.other.size()):
        if self.other[at] < 0 and prices[at]:
            bound[0] += price_row(self, &self.rows[~self.other[at]], sign * prices[at], &size)
    if basic < 0:
        bound[0] += price_row(self, &self.rows[~basic], -sign, &size)
    for at in range(self.columns.size()):
        bound[0] += self.margin[at] * (self.columns[at].low if self.margin[at] >= 0 else self.columns[at].high)
    bound[0] -= ROUNDING * size * (self.rows.size() + self.columns.size() + 4)
    if not fabs(bound[0]) < INFINITY:
        bound[0] = -INFINITY
    return spend(self.budget, 2 * self.columns.size())


cdef inline double price_row(Simplex self, Row* row, double price, double* size) noexcept nogil:
    cdef Entry entry
    cdef double multiplier = price / row.total.unit
    for entry in self.entries.data()[row.first:row.end]:
        self.margin[entry.column] -= multiplier * entry.weight
    size[0] += 2 * fabs(price) * (row.end - row.first)
    self.budget.ticks += row.end - row.first
    return multiplier * (row.total.low if multiplier > 0 else row.total.high)
