"""Satz's preprocessing: add the resolvents of short clauses that have at most three literals (section 5).

A resolvent follows from the matrix alone, so adding it is sound under any prefix. Tautologies are dropped, never
reduced. Two ternary clauses may give a ternary one; a binary clause is only resolved when that shortens its partner.
"""

cimport cython
from libc.stdint cimport uint64_t

from qbfcore.formula.flat cimport Flat, clause_at, copy_clause, is_universal, size_at
from qbfcore.util.budget cimport Budget, check_memory, spend
from qbfcore.util.literal cimport NONE, Ints, Lit, is_negative, negated, variable_of
from qbfcore.util.random cimport pair_key
from qbfcore.util.table cimport Table, table_get, table_growth, table_set
from qbfcore.util.vectors cimport fill

cdef enum:
    # Structured formulas have resolvents without end, so the clauses may at most double and the work is linear.
    SPARE_CLAUSES = 100
    TICKS_PER_CLAUSE = 400


def with_resolvents(Flat formula not None, Budget budget not None) -> Flat:
    cdef Resolver resolver = Resolver()
    resolver.formula, resolver.budget = formula.with_prefix_only(), budget
    with nogil:
        resolver.saturate(formula)
    return resolver.formula


cdef inline uint64_t key(Lit a, Lit b) noexcept nogil:
    return pair_key(min(a, b), max(a, b))


@cython.final
cdef class Resolver:
    cdef Flat formula
    cdef Budget budget
    cdef Table binaries
    cdef Table newest       # by two literals: the start of a list of the thirds that complete a clause
    cdef Ints third, older, clause

    cdef int saturate(self, Flat source) except -1 nogil:
        cdef int index, i, size
        cdef Lit[3] literals
        for index in range(source.clauses):
            copy_clause(source, index, &self.clause)
            self.add()
        cdef long end = self.budget.ticks + TICKS_PER_CLAUSE * <long>(source.clauses + SPARE_CLAUSES)
        index = 0
        while index < self.formula.clauses < 2 * source.clauses + SPARE_CLAUSES and self.budget.ticks < end:
            size = size_at(self.formula, index)
            for i in range(min(size, 3)):
                literals[i] = clause_at(self.formula, index)[i]
            for i in range(size if 2 <= size <= 3 else 0):
                if is_universal(self.formula, variable_of(literals[i])):
                    continue
                if size == 2:
                    if not is_negative(literals[i]) and (
                            table_get(&self.binaries, key(negated(literals[i]), literals[1 - i])) != NONE):
                        fill(&self.clause, 1, literals[1 - i])
                        self.add()
                else:
                    self.resolve(literals[i], literals[(i + 1) % 3], literals[(i + 2) % 3])
                    self.resolve(literals[i], literals[(i + 2) % 3], literals[(i + 1) % 3])
            index += 1
        return 0

    cdef int enter(self, Table* table, uint64_t pair, int value) except -1 nogil:
        """These tables are larger than the formula."""
        check_memory(self.budget, table_growth(table))
        return table_set(table, pair, value)

    cdef int resolve(self, Lit pivot, Lit shared, Lit other) except -1 nogil:
        """Resolve a ternary clause with each short one that holds ¬pivot and `shared`."""
        cdef int entry = table_get(&self.newest, key(negated(pivot), shared))
        spend(self.budget, 20)
        if table_get(&self.binaries, key(negated(pivot), shared)) != NONE:
            self.offer(shared, other, other)
        while entry != NONE:
            if self.third[entry] != negated(other):
                self.offer(shared, other, self.third[entry])
            entry = self.older[entry]
        return 0

    cdef int offer(self, Lit a, Lit b, Lit c) except -1 nogil:
        """Add the clause unless a short one subsumes it. It is binary when `b` and `c` are the same."""
        cdef int entry = table_get(&self.newest, key(a, b))
        spend(self.budget, 30)
        if (table_get(&self.binaries, key(a, b)) != NONE or table_get(&self.binaries, key(a, c)) != NONE
                or table_get(&self.binaries, key(b, c)) != NONE):
            return 0
        while entry != NONE:
            self.budget.ticks += 2
            if self.third[entry] == c:
                return 0
            entry = self.older[entry]
        fill(&self.clause, 1, a)
        self.clause.push_back(b)
        if c != b:
            self.clause.push_back(c)
        return self.add()

    cdef int add(self) except -1 nogil:
        cdef int i
        cdef uint64_t pair
        self.formula.add_clause(&self.clause)
        if self.clause.size() == 2:
            self.enter(&self.binaries, key(self.clause[0], self.clause[1]), 0)
        for i in range(3 if self.clause.size() == 3 else 0):
            pair = key(self.clause[(i + 1) % 3], self.clause[(i + 2) % 3])
            self.third.push_back(self.clause[i])
            self.older.push_back(table_get(&self.newest, pair))
            self.enter(&self.newest, pair, self.third.size() - 1)
        return spend(self.budget, 30)
