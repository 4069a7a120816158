"""Tell the checker which of the clauses, as they stand in the file, define gates.

Variables become known block by block, and a clause belongs to the last of its variables. An existential is a gate if
some of its clauses give it exactly one value, or if all later clauses want it with one sign. Unlike the recovery for
the engines, this names clauses, and so may neither reduce nor drop any.
"""

cimport cython
from libc.stdint cimport uint64_t
from libcpp.algorithm cimport includes
from libcpp.vector cimport vector

from qbfcore.aig.truth_tables cimport TABLE_CLAUSES, Columns, find_forcing_rows
from qbfcore.check.matrix cimport Gates, Matrix, clause_at, size_at
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport NONE, Ints, Lit, is_negative, negated, negative, positive, variable_of
from qbfcore.util.table cimport Table, table_get, table_set

cdef enum:
    EAGER_CLAUSES = 64     # a variable with more is looked at again only for a long clause, lest that be quadratic


def find_gates(Matrix matrix not None, block_sizes, read=()) -> Gates:
    """The blocks cover the variables in their order. Those that a strategy has `read` must be known exactly."""
    cdef GateFinder finder = GateFinder(matrix)
    cdef int variable, size, first = 0
    for variable in read:
        finder.wanted[positive(variable)] = finder.wanted[negative(variable)] = True
    for size in block_sizes:
        with nogil:
            finder.take_block(first, first + size)
        first += size
    with nogil:
        finder.find_one_sided()
    return finder.gates


@cython.final
cdef class GateFinder:
    cdef Matrix matrix
    cdef Gates gates
    cdef vector[Ints] holding, own        # by variable: its clauses, and those in which it is the last
    cdef Ints unknown                     # by clause: how many of its variables are
    cdef Ints ready, chosen
    cdef vector[unsigned char] known, is_ready, is_gate, is_owned, wanted, mark
    cdef Table inclusions                 # by two dependency sets

    def __init__(self, Matrix matrix not None):
        cdef int index
        cdef Lit literal
        self.matrix, self.gates = matrix, Gates(matrix)
        with nogil:
            self.gates.order.clear()
            self.holding.resize(matrix.variables)
            self.own.resize(matrix.variables)
            self.known.resize(matrix.variables)
            self.is_ready.resize(matrix.variables)
            self.is_gate.resize(matrix.variables)
            self.wanted.resize(2 * matrix.variables)
            self.mark.resize(2 * matrix.variables)
            self.is_owned.resize(matrix.clauses)
            for index in range(matrix.clauses):
                spend(matrix.budget, 4 * size_at(matrix, index))
                self.unknown.push_back(size_at(matrix, index))
                for literal in clause_at(matrix, index)[:size_at(matrix, index)]:
                    self.holding[variable_of(literal)].push_back(index)

    cdef int take_block(self, int first, int end) except -1 nogil:
        """When no gate is ready, the next variable is an input; last of all those that look like conjunctions."""
        cdef Ints inputs, later
        cdef int variable
        for variable in range(first, end):
            (&later if self.find_conjunction(variable, &self.holding[variable], 3) else &inputs).push_back(variable)
            self.ready.push_back(variable)
        inputs.insert(inputs.end(), later.begin(), later.end())
        for variable in inputs:
            self.take_ready(first, end)
            if not self.known[variable]:
                self.learn(variable)
        return 0

    cdef int take_ready(self, int first, int end) except -1 nogil:
        cdef int variable, index
        while not self.ready.empty():
            variable = self.ready.back()
            self.ready.pop_back()
            self.is_ready[variable] = False
            if self.known[variable] or not first <= variable < end:
                continue
            if self.find_conjunction(variable, &self.own[variable], 2) or self.find_table(variable):
                self.is_gate[variable] = True
                for index in self.chosen:
                    self.gates.owner[index] = variable
                self.learn(variable)
        return 0

    cdef int learn(self, int variable) except -1 nogil:
        cdef int index
        cdef Lit literal
        self.known[variable] = True
        self.gates.order.push_back(variable)
        spend(self.matrix.budget, 10 + 6 * self.holding[variable].size())
        for index in self.holding[variable]:
            self.unknown[index] -= 1
            for literal in clause_at(self.matrix, index)[:size_at(self.matrix, index) * (self.unknown[index] == 1)]:
                if not self.known[variable_of(literal)] and self.sees_all(variable_of(literal), index):
                    self.give(index, variable_of(literal))
        return 0

    cdef int give(self, int index, int variable) except -1 nogil:
        cdef size_t size = size_at(self.matrix, index)
        self.is_owned[index] = True
        self.own[variable].push_back(index)
        if not self.is_ready[variable] and self.own[variable].size() < EAGER_CLAUSES + 2 * size:
            self.is_ready[variable] = True
            self.ready.push_back(variable)
        return 0

    cdef int sees_all(self, int variable, int index) except -1 nogil:
        cdef int scope = self.matrix.scope[variable]
        cdef Lit literal
        if scope == NONE:
            return False
        for literal in clause_at(self.matrix, index)[:size_at(self.matrix, index)]:
            if self.matrix.scope[variable_of(literal)] != scope and not self.sees(scope, variable_of(literal)):
                return False
        return True

    cdef int sees(self, int scope, int variable) except -1 nogil:
        cdef int other = self.matrix.scope[variable]
        cdef uint64_t key = <uint64_t>scope << 32 | (positive(variable) if other == NONE else negative(other))
        cdef Ints* mine = &self.matrix.scopes[scope]
        cdef Ints* theirs
        cdef Ints alone
        if table_get(&self.inclusions, key) == NONE:
            alone.push_back(variable)
            theirs = &alone if other == NONE else &self.matrix.scopes[other]
            spend(self.matrix.budget, mine.size())
            table_set(&self.inclusions, key, includes(mine.begin(), mine.end(), theirs.begin(), theirs.end()))
        return table_get(&self.inclusions, key)

    cdef inline Lit literal_in(self, int index, int variable) noexcept nogil:
        cdef Lit* literal = clause_at(self.matrix, index)
        while variable_of(literal[0]) != variable:
            literal += 1
        return literal[0]

    cdef inline Lit partner(self, int index, Lit literal) noexcept nogil:
        """The other literal of a binary clause that holds this one; NONE for any other clause."""
        cdef Lit* pair = clause_at(self.matrix, index)
        if size_at(self.matrix, index) != 2 or (pair[0] != literal and pair[1] != literal):
            return NONE
        return pair[0] ^ pair[1] ^ literal

    cdef int find_conjunction(self, int variable, Ints* clauses, int least_size) except -1 nogil:
        """Leaves the gate's clauses in `chosen`."""
        cdef Lit output, literal
        cdef int index, found
        spend(self.matrix.budget, 4 + 12 * clauses.size())
        for output in range(positive(variable), positive(variable + 1)):
            found = NONE
            for index in clauses[0]:
                if self.partner(index, negated(output)) != NONE:
                    self.mark[negated(self.partner(index, negated(output)))] = 1
            self.mark[output] = 1
            for index in clauses[0]:
                if size_at(self.matrix, index) >= least_size and self.is_marked(index):
                    if found == NONE or size_at(self.matrix, index) < size_at(self.matrix, found):
                        found = index
            self.chosen.clear()
            if found != NONE:
                self.chosen.push_back(found)
                for literal in clause_at(self.matrix, found)[:size_at(self.matrix, found)]:
                    self.mark[literal] = 2
            self.mark[output] = 0
            for index in clauses[0]:
                literal = self.partner(index, negated(output))
                if literal != NONE:
                    if self.mark[negated(literal)] == 2:
                        self.chosen.push_back(index)
                    self.mark[negated(literal)] = 0
            if found != NONE:
                return True
        return False

    cdef inline bint is_marked(self, int index) noexcept nogil:
        cdef Lit literal
        for literal in clause_at(self.matrix, index)[:size_at(self.matrix, index)]:
            if not self.mark[literal]:
                return False
        return True

    cdef int find_table(self, int variable) except -1 nogil:
        """Any function of a few inputs: under each of their valuations, the `chosen` clauses force one value."""
        cdef Columns columns
        cdef uint64_t[2] forced = [0, 0]
        cdef uint64_t fails
        cdef int index, sign
        self.chosen.clear()
        if not 3 <= self.own[variable].size() <= TABLE_CLAUSES:
            return False
        columns.count = 0
        for index in self.own[variable]:
            sign = is_negative(self.literal_in(index, variable))
            if not find_forcing_rows(&columns, clause_at(self.matrix, index), size_at(self.matrix, index), variable,
                                     &fails):
                return False
            if not fails & forced[1 - sign]:
                forced[sign] |= fails
                self.chosen.push_back(index)
        return forced[0] == ~forced[1]

    cdef int find_one_sided(self) except -1 nogil:
        """From the inside out. A literal is `wanted` if making it true can help a clause that stays."""
        cdef int at, variable, index
        cdef Lit own
        for index in range(self.matrix.clauses):
            if not self.is_owned[index]:
                self.want(index, NONE)
        for at in range(self.gates.order.size() - 1, -1, -1):
            variable = self.gates.order[at]
            if not self.is_gate[variable] and self.wanted[positive(variable)] != self.wanted[negative(variable)]:
                for index in self.own[variable]:
                    if not self.wanted[self.literal_in(index, variable)]:
                        self.gates.owner[index] = variable
            for index in self.own[variable]:
                if self.gates.owner[index] == NONE:
                    self.want(index, NONE)
            for index in self.own[variable]:
                own = self.literal_in(index, variable)
                if self.gates.owner[index] != NONE and self.wanted[negated(own)]:
                    self.want(index, own)
        return 0

    cdef int want(self, int index, Lit without) except -1 nogil:
        cdef Lit literal
        for literal in clause_at(self.matrix, index)[:size_at(self.matrix, index)]:
            self.wanted[literal] |= literal != without
        return spend(self.matrix.budget, 4 + size_at(self.matrix, index))
