"""The clauses under simplification, with full occurrence lists, and the rules that apply at once.

Those are universal reduction, unit clauses and pure literals. Adding a clause that the matrix implies needs no entry
in the record, and neither does removing one.
"""

cimport cython
from libc.stdint cimport uint64_t
from libcpp.algorithm cimport sort, unique
from libcpp.vector cimport vector

from qbfcore.base.budget cimport Budget, spend
from qbfcore.base.flat cimport Flat, copy_clause
from qbfcore.base.literal cimport NONE, Ints, Lit, drop
from qbfcore.preprocess.record cimport Record


@cython.final
cdef class Database:
    def __init__(self, Flat formula not None, Budget budget not None):
        cdef int index
        self.budget, self.record, self.universal_first = budget, Record(formula), formula.universal_first
        with nogil:
            for index in range(formula.variables):
                self.add_variable(formula.level[index])
            for index in range(formula.clauses):
                copy_clause(formula, index, &self.clause)
                self.add(&self.clause)

    def to_flat(self) -> Flat:
        """The clauses as they stand. Each variable is named by its index here."""
        cdef Flat flat = Flat()
        cdef vector[uint64_t] order
        cdef uint64_t entry
        cdef Ints dense
        cdef int variable, index
        cdef Lit literal
        with nogil:
            self.clause.clear()
            if self.is_false:
                flat.add_clause(&self.clause)
            for variable in range(0 if self.is_false else self.variables):
                if is_active(self, variable):
                    order.push_back(<uint64_t>self.level[variable] << 32 | variable)
            sort(order.begin(), order.end())
            dense.resize(self.variables)
            for entry in order:
                dense[<int>entry] = flat.add_variable(<int>entry, entry >> 32 & 1)
            for index in range(0 if self.is_false else self.rows.size()):
                self.clause.clear()
                for literal in row_at(self, index)[:self.rows[index].size]:
                    self.clause.push_back(2 * dense[literal >> 1] + (literal & 1))
                if not self.clause.empty():
                    flat.add_clause(&self.clause)
        return flat

    cdef int add_variable(self, int level) except -1 nogil:
        self.variables += 1
        self.record.variables = max(self.record.variables, self.variables)
        self.level.push_back(level)
        self.touched.push_back(EVERYTHING)
        self.maybe_pure.push_back(self.variables - 1)
        self.occurrences.resize(2 * self.variables)
        self.count.resize(2 * self.variables)
        self.mark.resize(2 * self.variables)
        return self.variables - 1

    cdef int add(self, Ints* clause) except -1 nogil:
        """Sort, reduce and add a clause, which is changed in place. A tautology is dropped."""
        cdef size_t i
        cdef Lit literal
        cdef Row row = Row(self.literals.size(), 0, 0)
        if self.is_false:
            return 0
        spend(self.budget, 20 + 12 * clause.size())
        sort(clause.begin(), clause.end())
        clause.erase(unique(clause.begin(), clause.end()), clause.end())
        for i in range(1, clause.size()):
            if clause[0][i] == clause[0][i - 1] ^ 1:
                return 0
        reduce(self, clause)
        self.is_false = clause.empty()
        if clause.size() == 1:
            self.units.push_back(self.rows.size())
        for literal in clause[0]:
            self.literals.push_back(literal)
            self.occurrences[literal].push_back(self.rows.size())
            self.count[literal] += 1
            self.touched[literal >> 1] = EVERYTHING
            row.signature |= <uint64_t>1 << (literal >> 1 & 63)
        row.size = clause.size()
        self.rows.push_back(row)
        self.clauses += 1
        self.size += row.size
        return 0

    cdef int add_unit(self, Lit literal) except -1 nogil:
        self.scratch.assign(1, literal)
        return self.add(&self.scratch)

    cdef int remove(self, int index) except -1 nogil:
        cdef Lit literal
        for literal in row_at(self, index)[:self.rows[index].size]:
            self.count[literal] -= 1
            self.touched[literal >> 1] = EVERYTHING
            if not self.count[literal]:
                self.maybe_pure.push_back(literal >> 1)
        self.budget.ticks += 4 + 3 * self.rows[index].size
        self.clauses -= self.rows[index].size > 0
        self.size -= self.rows[index].size
        self.rows[index].size = 0
        return 0

    cdef int strengthen(self, int index, Lit dropped) except -1 nogil:
        copy_row(self, index, &self.scratch)
        drop(&self.scratch, dropped)
        self.remove(index)
        return self.add(&self.scratch)

    cdef Ints* holding(self, Lit literal) noexcept nogil:
        """The clauses that hold the literal now."""
        cdef Ints* clauses = &self.occurrences[literal]
        cdef int index, kept = 0
        if <int>clauses.size() != self.count[literal]:
            self.budget.ticks += 2 * clauses.size()
            for index in clauses[0]:
                if self.rows[index].size:
                    clauses[0][kept] = index
                    kept += 1
            clauses.erase(clauses.begin() + kept, clauses.end())
        return clauses

    cdef int record_outer(self, Lit witness, Ints* clause) except -1 nogil:
        """Record that the witness becomes true when the clause's literals that are not inside it are false."""
        cdef Lit literal
        self.scratch.clear()
        for literal in clause[0]:
            if self.level[literal >> 1] <= self.level[witness >> 1]:
                self.scratch.push_back(literal)
        return self.record.add(witness, self.scratch.data(), self.scratch.size())

    cdef int settle(self) except -1 nogil:
        """Apply unit clauses and pure literals until none is left."""
        cdef int index, variable
        while not self.is_false:
            if not self.units.empty():
                index = self.units.back()
                self.units.pop_back()
                if self.rows[index].size:
                    self.unit_count += 1
                    assign(self, row_at(self, index)[0])
            elif self.takes_pures and not self.maybe_pure.empty():
                variable = self.maybe_pure.back()
                self.maybe_pure.pop_back()
                if (self.count[2 * variable] == 0) != (self.count[2 * variable + 1] == 0):
                    self.pure_count += 1
                    assign(self, (2 * variable + (self.count[2 * variable] == 0)) ^ (self.level[variable] & 1))
            else:
                break
        return 0

    cdef int tidy(self) except -1 nogil:
        """Merge the blocks between which nothing is left, and pack the clauses. Their indices change."""
        cdef Ints merged
        cdef int variable, level, last = 0, index, kept = 0, size = 0, subsumed = 0
        cdef Lit literal
        self.settle()
        for variable in range(self.variables):
            merged.resize(max(<int>merged.size(), self.level[variable] + 1), NONE)
            if is_active(self, variable):
                merged[self.level[variable]] = 0
            self.occurrences[2 * variable].clear()
            self.occurrences[2 * variable + 1].clear()
        for level in range(merged.size()):
            if merged[level] != NONE:
                last += (last ^ level) & 1
                merged[level] = last
        for variable in range(self.variables):
            if is_active(self, variable):
                self.level[variable] = merged[self.level[variable]]
        for index in range(self.rows.size()):
            if self.rows[index].size:
                for literal in row_at(self, index)[:self.rows[index].size]:
                    self.occurrences[literal].push_back(kept)
                    self.literals[size] = literal
                    size += 1
                self.rows[kept] = Row(size - self.rows[index].size, self.rows[index].size, self.rows[index].signature)
                kept += 1
                subsumed += <size_t>index < self.subsumed_until
        self.rows.resize(kept)
        self.literals.resize(size)
        self.subsumed_until = subsumed
        return spend(self.budget, 4 * (<long>size + self.variables))


cdef int reduce(Database db, Ints* clause) except -1 nogil:
    cdef int innermost = -1
    cdef size_t i, kept = 0
    cdef Lit literal
    for literal in clause[0]:
        if not db.level[literal >> 1] & 1:
            innermost = max(innermost, db.level[literal >> 1])
    for i in range(clause.size()):
        if db.level[clause[0][i] >> 1] <= innermost:
            clause[0][kept], clause[0][i] = clause[0][i], clause[0][kept]
            kept += 1
    for i in range(kept, clause.size()):
        db.record.add(clause[0][i] ^ 1, clause.data(), kept)
        db.maybe_pure.push_back(clause[0][i] >> 1)
    clause.resize(kept)
    return 0


cdef int assign(Database db, Lit literal) except -1 nogil:
    cdef int index
    db.record.add(literal, NULL, 0)
    for index in db.holding(literal)[0]:
        db.remove(index)
    for index in db.holding(literal ^ 1)[0]:
        db.strengthen(index, literal ^ 1)
    return 0
