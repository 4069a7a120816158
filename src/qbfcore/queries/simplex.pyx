"""The linear relaxation of a covering problem, by the dual simplex method on a dense tableau.

Every variable has two bounds, so any basis can be taken up again after the bounds have changed. The bound that it gives
is computed afresh from the rows, by Lagrange's formula, which holds for any multipliers from 0 up (Neumaier and
Shcherbina 2004). Rounding errors in the tableau can therefore only make it weaker.
"""

cimport cython
from libc.math cimport INFINITY, fabs

from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport NONE
from qbfcore.util.random cimport mix
from qbfcore.util.vectors cimport fill

cdef double TOLERANCE = 1e-7
cdef double NUDGE = 1e-7       # of each cost, so that ties do not make it cycle
cdef double ROUNDING = 1e-11   # of the terms of a sum: far more than doubles lose on as many as a tableau holds

cdef enum:
    FRESH_PIVOTS = 5000        # after which the tableau is rebuilt from the rows


@cython.final
cdef class Simplex:
    def __init__(self, costs, Budget budget not None):
        self.budget = budget
        for cost in costs:
            self.cost.push_back(cost)
        fill(&self.low, self.cost.size(), 0)
        fill(&self.high, self.cost.size(), 1)
        self.value.resize(self.cost.size())
        rebuild(self)

    cdef int add_row(self, Ints* variables, int need) except -1 nogil:
        self.rows.push_back(variables[0])
        self.needs.push_back(need)
        return add_line(self, self.rows.size() - 1)

    cdef int relax(self, double* bound) except -1 nogil:
        """No valuation within the bounds that meets all rows costs less than `bound`."""
        cdef int line, column, _
        cdef size_t variable
        cdef double step
        if self.pivots > FRESH_PIVOTS + 10 * <long>self.rows.size():
            rebuild(self)
        take_bounds(self)
        for _ in range(10 * (self.rows.size() + self.cost.size())):
            line = most_violated(self, &step)
            column = NONE if line == NONE else entering(self, line, step)
            if column == NONE:
                break
            pivot(self, line, column, step)
        for variable in range(self.cost.size()):
            column = self.place[variable]
            step = self.column_value[column] if column >= 0 else self.line_value[~column]
            self.value[variable] = step
        return lagrange_bound(self, bound)


cdef int rebuild(Simplex self) except -1 nogil:
    cdef size_t at
    self.tableau.clear()
    self.basic.clear()
    self.other.clear()
    self.place.clear()
    self.reduced.clear()
    self.pivots = 0
    for at in range(self.cost.size()):
        self.other.push_back(at)
        self.place.push_back(at)
        self.reduced.push_back(self.cost[at] * (1 + NUDGE * (mix(at + 1) % 1024) / 1024))
    for at in range(self.rows.size()):
        add_line(self, at)
    return 0


cdef int add_line(Simplex self, int row) except -1 nogil:
    cdef size_t at, width = self.cost.size()
    cdef int variable
    self.tableau.resize(row + 1)
    cdef Reals* line = &self.tableau[row]
    line.resize(width + 1)
    line[0][width] = -self.needs[row]
    for variable in self.rows[row]:
        if self.place[variable] >= 0:
            line[0][self.place[variable]] += 1
        for at in range(width + 1 if self.place[variable] < 0 else 0):
            line[0][at] += self.tableau[~self.place[variable]][at]
    self.basic.push_back(width + row)
    self.place.push_back(~row)
    return spend(self.budget, width * (1 + self.rows[row].size() // 8))


cdef int take_bounds(Simplex self) except -1 nogil:
    """Each variable outside the basis goes to the bound that its reduced cost asks for."""
    cdef size_t line, width = self.cost.size()
    cdef int column, variable
    cdef Ints ones
    fill(&self.column_value, width, 0)
    for column in range(width):
        variable = self.other[column]
        if <size_t>variable < width and (self.low[variable] if self.reduced[column] >= 0 else self.high[variable]):
            self.column_value[column] = 1
            ones.push_back(column)
    self.line_value.resize(self.tableau.size())
    for line in range(self.tableau.size()):
        self.line_value[line] = self.tableau[line][width]
        for column in ones:
            self.line_value[line] += self.tableau[line][column]
    return spend(self.budget, width + self.tableau.size() * (1 + ones.size() // 2))


cdef int most_violated(Simplex self, double* step) noexcept nogil:
    """`step` is what brings its basic variable to the nearer bound."""
    cdef int line, variable, worst = NONE
    cdef double value, wanted
    step[0] = TOLERANCE
    for line in range(self.tableau.size()):
        variable, value = self.basic[line], self.line_value[line]
        wanted = max(value, 0.0)
        if <size_t>variable < self.cost.size():
            wanted = min(max(value, <double>self.low[variable]), <double>self.high[variable])
        if fabs(wanted - value) > fabs(step[0]):
            worst, step[0] = line, wanted - value
    return worst


cdef int entering(Simplex self, int line, double step) noexcept nogil:
    """The column that can make the step at the least cost."""
    cdef int column, variable, best = NONE
    cdef double gain, least = INFINITY
    for column in range(self.cost.size()):
        variable = self.other[column]
        gain = self.tableau[line][column] * (1 if (step > 0) == (self.column_value[column] == 0) else -1)
        if gain > TOLERANCE and (<size_t>variable >= self.cost.size() or self.low[variable] < self.high[variable]):
            if fabs(self.reduced[column]) < least * gain:
                best, least = column, fabs(self.reduced[column]) / gain
    return best


cdef int pivot(Simplex self, int line, int column, double step) except -1 nogil:
    cdef size_t at, width = self.cost.size(), changed = 0
    cdef double* own = self.tableau[line].data()
    cdef double entry = own[column], move = step / entry, bound = self.line_value[line] + step
    for at in range(width + 1):
        own[at] /= -entry
    own[column] = 1 / entry
    for at in range(self.tableau.size()):
        if <int>at != line and fabs(self.tableau[at][column]) > TOLERANCE * TOLERANCE:
            self.line_value[at] += self.tableau[at][column] * move
            substitute(self.tableau[at].data(), own, column, width + 1)
            changed += 1
    substitute(self.reduced.data(), own, column, width)
    self.line_value[line], self.column_value[column] = self.column_value[column] + move, bound > 0.5
    self.basic[line], self.other[column] = self.other[column], self.basic[line]
    self.place[self.basic[line]], self.place[self.other[column]] = ~line, column
    self.pivots += 1
    return spend(self.budget, 2 * (width + self.tableau.size()) + changed * width // 4)


cdef inline void substitute(double* line, const double* solved, int column, size_t size) noexcept nogil:
    cdef double factor = line[column]
    cdef size_t at
    line[column] = 0
    for at in range(size):
        line[at] += factor * solved[at]


cdef int lagrange_bound(Simplex self, double* bound) except -1 nogil:
    cdef size_t row, at
    cdef int variable, column
    cdef double multiplier, size = 0
    self.margin.assign(self.cost.begin(), self.cost.end())
    bound[0] = 0
    for row in range(self.rows.size()):
        column = self.place[self.cost.size() + row]
        multiplier = self.reduced[column] if column >= 0 else 0
        if 0 < multiplier < INFINITY:
            bound[0] += multiplier * self.needs[row]
            size += 2 * multiplier * self.rows[row].size()
            self.budget.ticks += self.rows[row].size()
            for variable in self.rows[row]:
                self.margin[variable] -= multiplier
    for at in range(self.cost.size()):
        bound[0] += self.margin[at] * (self.low[at] if self.margin[at] >= 0 else self.high[at])
        size += self.cost[at]
    bound[0] -= ROUNDING * size
    return 0
