"""What is left of the formula at a node: its open clauses and variables, and how often each literal occurs."""

cimport cython

from qbfcore.formula.flat cimport Flat, clause_at, size_at
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport Value, literal_of, negative, positive


@cython.final
cdef class ResidualFormula:
    def __init__(self, State state not None):
        self.state = state

    cdef int load(self, Part* whole) except -1 nogil:
        cdef int index, size
        cdef Lit* clause
        cdef Lit never = self.state.never
        self.length_score[0] = 1
        for size in range(1, 64):
            self.length_score[size] = self.length_score[size - 1] / 5
        for index in range(self.state.formula.clauses):
            clause, size = clause_at(self.state.formula, index), size_at(self.state.formula, index)
            if size > 3:
                self.entries.push_back(Entry(-1 - index, never, never))
            elif size > 1:
                self.entries.push_back(Entry(clause[0], clause[1], clause[2] if size == 3 else never))
        for index in range(self.state.formula.variables):
            self.variables.push_back(index)
        self.census.resize(never + 2)
        whole[0] = Part(0, self.entries.size(), 0, self.variables.size())
        return 0

    cdef int take(self, Part* part) except -1 nogil:
        """Shrink the part to its unsatisfied clauses and the unassigned variables in them, and count."""
        cdef Value* value = self.state.trail.value.data()
        cdef Census* census = self.census.data()
        cdef Entry* entries = self.entries.data()
        cdef Entry entry
        cdef int at, variable, total, kept = part.first_entry, end = part.end_entry
        cdef double score
        for at in range(part.first_variable, part.end_variable):
            variable = self.variables[at]
            census[positive(variable)] = census[negative(variable)] = Census(0, 0, 0)
        spend(self.state.budget, 4 * (end - kept) + 2 * (part.end_variable - part.first_variable))
        for at in range(kept, end):
            entry = entries[at]
            entries[at] = entries[kept]
            entries[kept] = entry
            if entry.a < 0:
                kept += count_long(self, self.state.formula, -1 - entry.a)
            else:
                kept += value[entry.a] + value[entry.b] + value[entry.c] <= 0
        part.end_entry = kept
        for at in range(part.first_entry, kept):
            entry = entries[at]
            if entry.a >= 0:
                total = value[entry.a] + value[entry.b] + value[entry.c]
                score = self.length_score[3 + total]
                count(census + entry.a, score, -total)
                count(census + entry.b, score, -total)
                count(census + entry.c, score, -total)
        take_variables(self, part)
        return 0

    cdef int open_literals(self, Entry entry, Ints* out) except -1 nogil:
        cdef Lit[3] inline = [entry.a, entry.b, entry.c]
        cdef Lit* literals = clause_at(self.state.formula, -1 - entry.a) if entry.a < 0 else &inline[0]
        cdef int size = size_at(self.state.formula, -1 - entry.a) if entry.a < 0 else 3
        cdef Lit literal
        out.clear()
        for literal in literals[:size]:
            if self.state.trail.value[literal] == 0:
                out.push_back(literal)
        return 0


cdef inline void count(Census* census, double score, int binary) noexcept nogil:
    # Assigned literals are counted too, which saves a branch. Nothing reads or clears their counts, so they may wrap.
    census.score += score
    census.binaries = <unsigned>census.binaries + binary
    census.clauses = <unsigned>census.clauses + 1


cdef inline bint count_long(ResidualFormula residual, Flat formula, int index) noexcept nogil:
    cdef Value* value = residual.state.trail.value.data()
    cdef Lit literal
    cdef int left = 0
    for literal in clause_at(formula, index)[:size_at(formula, index)]:
        if value[literal] > 0:
            return False
        left += value[literal] == 0
    residual.state.budget.ticks += 2 * size_at(formula, index)
    for literal in clause_at(formula, index)[:size_at(formula, index)]:
        count(&residual.census[literal], residual.length_score[min(left, 63)], left == 2)
    return True


cdef int take_variables(ResidualFormula residual, Part* part) except -1 nogil:
    cdef Value* value = residual.state.trail.value.data()
    cdef int* variables = residual.variables.data()
    cdef int at, variable, level, if_true, if_false, kept = part.first_variable, outermost = 2147483647, parities = 0
    residual.pure.clear()
    for at in range(kept, part.end_variable):
        variable = variables[at]
        if_true, if_false = residual.census[positive(variable)].clauses, residual.census[negative(variable)].clauses
        if value[positive(variable)] or not (if_true | if_false):
            continue
        variables[at], variables[kept] = variables[kept], variable
        kept += 1
        level = residual.state.formula.level[variable]
        outermost = min(outermost, level)
        parities |= level
        if not if_true or not if_false:
            residual.pure.push_back(literal_of(variable, (not if_true) != is_universal_level(level)))
    part.end_variable = kept
    residual.level, residual.has_universals = outermost, parities & 1
    return 0
