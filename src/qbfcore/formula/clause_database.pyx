"""The clauses under simplification, with full occurrence lists, and the rules that apply at once.

Those are universal reduction, unit clauses and pure literals. Adding a clause that the matrix implies needs no entry
in the record, and neither does removing one, or narrowing a dependency set.
"""

cimport cython
from libcpp.algorithm cimport sort, unique

from qbfcore.formula.flat cimport Flat, copy_clause
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport NONE, drop, is_negative, literal_of, negated, negated_if, variable_of
from qbfcore.util.players cimport player_at
from qbfcore.util.vectors cimport fill


@cython.final
cdef class Database:
    def __init__(self, Flat formula not None, Budget budget not None):
        cdef int index
        self.budget, self.record, self.dependent = budget, Reconstruction(formula), formula.dependent
        self.universal_first = formula.universal_first and not formula.dependent
        if formula.dependent:
            self.scopes = DependencySets(formula, budget)
        with nogil:
            # Growing by doubling would hold two copies, between two looks at the memory limit.
            self.occurrences.reserve(2 * formula.variables)
            self.literals.reserve(formula.literals.size())
            self.rows.reserve(formula.clauses)
            for index in range(formula.variables):
                spend(budget, 20)
                self.add_variable(formula.level[index], formula.scope[index] if formula.dependent else 0)
            for index in range(formula.clauses):
                copy_clause(formula, index, &self.clause)
                self.add(&self.clause)

    def to_flat(self) -> Flat:
        """The clauses as they stand. Each variable is named by its index here. Smaller dependency sets come first."""
        cdef Flat flat = Flat()
        cdef vector[uint64_t] order
        cdef uint64_t entry
        cdef Ints dense
        cdef int variable, index
        cdef Lit literal
        with nogil:
            if self.dependent:
                tidy_scopes(self)
            self.clause.clear()
            if self.is_false:
                flat.add_clause(&self.clause)
            for variable in range(0 if self.is_false else self.variables):
                if is_active(self, variable):
                    order.push_back(<uint64_t>rank(self, variable) << 32 | variable)
            sort(order.begin(), order.end())
            dense.resize(self.variables)
            for entry in order:
                dense[<int>entry] = flat.add_variable(<int>entry, is_universal_level(self.level[<int>entry]))
            if self.dependent:
                export_scopes(self, flat, &dense)
            flat.literals.reserve(self.size)
            flat.start.reserve(self.clauses + 1)
            for index in range(0 if self.is_false else self.rows.size()):
                self.clause.clear()
                for literal in row_at(self, index)[:self.rows[index].size]:
                    self.clause.push_back(literal_of(dense[variable_of(literal)], is_negative(literal)))
                spend(self.budget, 4 + 4 * self.clause.size())
                if not self.clause.empty():
                    flat.add_clause(&self.clause)
        return flat

    cdef int add_variable(self, int level, int scope) except -1 nogil:
        self.variables += 1
        self.record.variables = max(self.record.variables, self.variables)
        self.level.push_back(level)
        self.scope.push_back(scope)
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
            if clause[0][i] == negated(clause[0][i - 1]):
                return 0
        reduce(self, clause)
        self.is_false = clause.empty()
        if clause.size() == 1:
            self.units.push_back(self.rows.size())
        for literal in clause[0]:
            self.literals.push_back(literal)
            self.occurrences[literal].push_back(self.rows.size())
            self.count[literal] += 1
            self.touched[variable_of(literal)] = EVERYTHING
            row.signature |= <uint64_t>1 << (variable_of(literal) & 63)
        row.size = clause.size()
        self.rows.push_back(row)
        self.clauses += 1
        self.size += row.size
        return 0

    cdef int add_unit(self, Lit literal) except -1 nogil:
        fill(&self.scratch, 1, literal)
        return self.add(&self.scratch)

    cdef int remove(self, int index) except -1 nogil:
        cdef Lit literal
        for literal in row_at(self, index)[:self.rows[index].size]:
            self.count[literal] -= 1
            self.touched[variable_of(literal)] = EVERYTHING
            if not self.count[literal]:
                self.maybe_pure.push_back(variable_of(literal))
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

    cdef int narrow(self, int variable, int scope) except -1 nogil:
        """Let an existential read less, and reduce its clauses again."""
        cdef Ints clauses, clause
        cdef int index
        self.scope[variable] = scope
        self.touched[variable] = EVERYTHING
        clauses.assign(self.holding(positive(variable)).begin(), self.holding(positive(variable)).end())
        clauses.insert(clauses.end(), self.holding(negative(variable)).begin(), self.holding(negative(variable)).end())
        for index in clauses:
            copy_row(self, index, &clause)
            reduce(self, &clause)
            if <int>clause.size() < self.rows[index].size:
                self.remove(index)
                self.add(&clause)
        return 0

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
        """Record that the witness becomes true when the clause's literals that it sees are false."""
        cdef Lit literal
        self.scratch.clear()
        for literal in clause[0]:
            if sees(self, variable_of(witness), variable_of(literal)):
                self.scratch.push_back(literal)
        return self.record.add(witness, self.scratch.data(), self.scratch.size())

    cdef int settle(self) except -1 nogil:
        """Apply unit clauses and pure literals until none is left."""
        cdef Lit pure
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
                if (self.count[positive(variable)] == 0) != (self.count[negative(variable)] == 0):
                    self.pure_count += 1
                    pure = literal_of(variable, self.count[positive(variable)] == 0)
                    assign(self, negated_if(pure, is_universal_level(self.level[variable])))
            else:
                break
        return 0

    cdef int tidy(self) except -1 nogil:
        """Merge the blocks between which nothing is left, and pack the clauses. Their indices change."""
        cdef int index, kept = 0, size = 0, subsumed = 0
        cdef Lit literal
        self.settle()
        if self.dependent:
            tidy_scopes(self)
        else:
            merge_levels(self)
        for literal in range(2 * self.variables):
            self.occurrences[literal].clear()
        for index in range(self.rows.size()):
            if self.rows[index].size:
                spend(self.budget, 4 * self.rows[index].size)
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
        return spend(self.budget, 4 * <long>self.variables)


cdef int merge_levels(Database db) except -1 nogil:
    cdef Ints merged
    cdef int variable, level, last = 0
    for variable in range(db.variables):
        merged.resize(max(<int>merged.size(), db.level[variable] + 1), NONE)
        if is_active(db, variable):
            merged[db.level[variable]] = 0
    for level in range(merged.size()):
        if merged[level] != NONE:
            last += player_at(last) != player_at(level)
            merged[level] = last
    for variable in range(db.variables):
        if is_active(db, variable):
            db.level[variable] = merged[db.level[variable]]
    return 0


cdef int tidy_scopes(Database db) except -1 nogil:
    """Forget the universals that no clause holds, and the sets that no variable has."""
    cdef vector[Ints] old
    cdef Ints renumbered, kept
    cdef int variable, universal, scope
    old.swap(db.scopes.sets)
    db.scopes.clear()
    fill(&renumbered, old.size(), NONE)
    for variable in range(db.variables):
        scope = db.scope[variable] if is_active(db, variable) and not is_universal_level(db.level[variable]) else 0
        if renumbered[scope] == NONE:
            kept.clear()
            for universal in old[scope]:
                if is_active(db, universal):
                    kept.push_back(universal)
            renumbered[scope] = db.scopes.number(&kept)
        db.scope[variable] = renumbered[scope]
        if not is_universal_level(db.level[variable]):
            db.level[variable] = 2 * (db.scope[variable] != 0)
    return 0


cdef inline int rank(Database db, int variable) noexcept nogil:
    return db.level[variable] + (<int>db.scopes.sets[db.scope[variable]].size() if db.dependent else 0)


cdef int export_scopes(Database db, Flat flat, Ints* dense) except -1 nogil:
    cdef size_t scope
    cdef int variable
    flat.dependent = True
    flat.scopes.resize(1 if db.is_false else db.scopes.sets.size())
    for scope in range(flat.scopes.size()):
        for variable in db.scopes.sets[scope]:
            flat.scopes[scope].push_back(dense[0][variable])
    for variable in flat.name:
        flat.scope.push_back(db.scope[variable])
    return 0


cdef bint is_read(Database db, int universal, Ints* clause) noexcept nogil:
    cdef size_t at
    for at in range(clause.size(), 0, -1):
        db.budget.ticks += 2
        if depends_on(db, variable_of(clause[0][at - 1]), universal):
            return True
    return False


cdef int reduce(Database db, Ints* clause) except -1 nogil:
    cdef int innermost = -1
    cdef size_t i, kept = 0
    cdef Lit literal
    cdef int variable
    for literal in clause[0]:
        if not is_universal_level(db.level[variable_of(literal)]):
            innermost = max(innermost, db.level[variable_of(literal)])
    for i in range(clause.size()):
        variable = variable_of(clause[0][i])
        if db.level[variable] <= innermost and not (
                db.dependent and is_universal_level(db.level[variable]) and not is_read(db, variable, clause)):
            clause[0][kept], clause[0][i] = clause[0][i], clause[0][kept]
            kept += 1
    for i in range(kept, clause.size()):
        db.record.add(negated(clause[0][i]), clause.data(), kept)
        db.maybe_pure.push_back(variable_of(clause[0][i]))
    clause.resize(kept)
    return 0


cdef int assign(Database db, Lit literal) except -1 nogil:
    cdef int index
    db.record.add(literal, NULL, 0)
    for index in db.holding(literal)[0]:
        db.remove(index)
    for index in db.holding(negated(literal))[0]:
        db.strengthen(index, negated(literal))
    return 0
