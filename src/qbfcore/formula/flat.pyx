"""The formula that engines read: dense variables in prefix order, and clauses without tautologies or repeats."""

cimport cython
from libc.stdlib cimport abs
from libcpp.algorithm cimport binary_search, sort

from qbfcore.formula.clause_store cimport ClauseStore
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport NONE, is_negative, literal_of, negated, variable_of
from qbfcore.util.numbering cimport Numbering, numbering_get, numbering_prepare, numbering_set
from qbfcore.util.vectors cimport fill


@cython.final
cdef class Flat:
    def __cinit__(self):
        self.start.push_back(0)

    cdef int add_variable(self, int name, bint universal) except -1 nogil:
        """Append a variable at the inner end of the prefix."""
        cdef int level = self.level.back() if self.variables else 0
        self.level.push_back(level + (is_universal_level(level) != universal))
        self.name.push_back(name)
        self.variables += 1
        return self.variables - 1

    cdef int add_clause(self, Ints* clause) except -1 nogil:
        """Sort the clause in place and add it, unless it is a tautology."""
        cdef Lit literal, previous = -2
        sort(clause.begin(), clause.end())
        for literal in clause[0]:
            if literal == negated(previous):
                self.literals.resize(self.start.back())
                return 0
            if literal != previous:
                self.literals.push_back(literal)
            previous = literal
        self.start.push_back(self.literals.size())
        self.clauses += 1
        return 0

    cdef bint reads(self, int existential, int universal) noexcept nogil:
        if not self.dependent:
            return universal < existential
        cdef Ints* scope = &self.scopes[self.scope[existential]]
        return binary_search(scope.begin(), scope.end(), universal)

    cdef int reduce_clause(self, Ints* clause) except -1 nogil:
        """Universal reduction of a sorted clause: drop the universals that none of its existentials reads."""
        cdef size_t i, j, kept = 0
        cdef bint needed
        while not clause.empty() and is_universal(self, variable_of(clause.back())):
            clause.pop_back()
        if not self.dependent:
            return 0
        for i in range(clause.size()):
            needed = not is_universal(self, variable_of(clause[0][i]))
            j = clause.size() - 1
            while not needed and self.level[variable_of(clause[0][j])] == 2:
                needed = self.reads(variable_of(clause[0][j]), variable_of(clause[0][i]))
                j -= 1
            if needed:
                clause[0][kept] = clause[0][i]
                kept += 1
        clause.resize(kept)
        return 0

    cpdef Flat with_prefix_only(self):
        cdef Flat other = Flat()
        other.variables, other.dependent = self.variables, self.dependent
        other.name.assign(self.name.begin(), self.name.end())
        other.level.assign(self.level.begin(), self.level.end())
        other.scope.assign(self.scope.begin(), self.scope.end())
        other.scopes.assign(self.scopes.begin(), self.scopes.end())
        return other

    def is_reduced(self, Budget budget not None) -> bool:
        """Whether each clause has an existential, and universal reduction leaves it as it is."""
        cdef Ints clause
        cdef int index = 0
        with nogil:
            while index < self.clauses:
                copy_clause(self, index, &clause)
                spend(budget, 4 + clause.size())
                self.reduce_clause(&clause)
                if clause.empty() or <int>clause.size() < size_at(self, index):
                    break
                index += 1
        return index == self.clauses

    cpdef Flat reduced(self, Budget budget):
        """The formula after universal reduction. A clause of universals alone stays whole: it shows the move."""
        cdef Flat other = self.with_prefix_only()
        cdef Ints clause
        cdef int index
        with nogil:
            for index in range(self.clauses):
                copy_clause(self, index, &clause)
                spend(budget, 4 + clause.size())
                self.reduce_clause(&clause)
                if clause.empty():
                    copy_clause(self, index, &clause)
                other.add_clause(&clause)
        return other

    @property
    def literal_count(self) -> int:
        return self.literals.size()

    @property
    def universals(self) -> int:
        return sum(self.block_sizes()[1::2])

    @property
    def longest_clause(self) -> int:
        cdef int index, longest = 0
        for index in range(self.clauses):
            longest = max(longest, size_at(self, index))
        return longest

    @property
    def universal_first(self) -> bool:
        return self.variables > 0 and is_universal(self, 0)

    @property
    def blocks(self) -> int:
        return self.level.back() + 1 - self.level[0] if self.variables else 0

    def first_block(self) -> list[int]:
        """The names of the outermost block."""
        cdef int variable
        return [self.name[variable] for variable in range(self.variables) if self.level[variable] == self.level[0]]

    def busiest_outer_variable(self) -> int:
        """The name of the variable of the outermost block that most clauses hold."""
        cdef Ints count
        cdef int literal, variable, best = 0
        count.resize(self.variables)
        for literal in self.literals:
            count[variable_of(literal)] += 1
        for variable in range(self.variables):
            if self.level[variable] == self.level[0] and count[variable] > count[best]:
                best = variable
        return self.name[best]

    def block_sizes(self) -> list[int]:
        """The number of variables at each level."""
        cdef int level
        sizes = [0] * (self.level.back() + 1 if self.variables else 1)
        for level in self.level:
            sizes[level] += 1
        return sizes


def flatten(ClauseStore store, list blocks, Budget budget, dict dependencies=None) -> Flat:
    """Renumber a user's formula. `blocks` holds (is universal, variables) from the outside in, free variables too.

    For a DQBF, `dependencies` maps each existential that reads something to the universals that it reads.
    """
    cdef Flat formula = Flat()
    cdef Numbering dense
    cdef Ints clause
    cdef int name, literal, variable
    cdef bint universal
    numbering_prepare(&dense, store.largest_variable, store.literals.size())
    for universal, names in blocks:
        for name in names:
            spend(budget, 10)
            numbering_set(&dense, name, formula.add_variable(name, universal))
    if dependencies is not None:
        set_scopes(formula, &dense, dependencies, budget)
    store.readers += 1
    try:
        with nogil:
            formula.literals.reserve(store.literals.size() - store.count)
            formula.start.reserve(store.count + 1)
            for literal in store.literals:
                if literal:
                    variable = numbering_get(&dense, abs(literal))
                    if variable == NONE:
                        with gil:
                            raise ValueError("the formula changed while it was being read")
                    clause.push_back(literal_of(variable, literal < 0))
                else:
                    spend(budget, 4 + 2 * clause.size())
                    formula.add_clause(&clause)
                    clause.clear()
    finally:
        store.readers -= 1
    return formula


cdef int set_scopes(Flat formula, Numbering* dense, dict dependencies, Budget budget) except -1:
    cdef Ints scope
    cdef int name
    formula.dependent = True
    fill(&formula.scope, formula.variables, 0)
    formula.scopes.push_back(scope)
    index_by_identity = {}  # a block's variables share one tuple, which is then hashed once
    index_by_value = {}
    for existential, universals in dependencies.items():
        spend(budget, 30)
        index = index_by_identity.get(id(universals))
        if index is None:
            index = index_by_identity[id(universals)] = index_by_value.setdefault(universals, formula.scopes.size())
        if index == formula.scopes.size():
            scope.clear()
            for name in universals:
                scope.push_back(numbering_get(dense, name))
            sort(scope.begin(), scope.end())
            formula.scopes.push_back(scope)
        formula.scope[numbering_get(dense, existential)] = index
    return 0


def unflatten(Flat formula not None) -> tuple[list[tuple[str, range]], ClauseStore, dict, list[int]]:
    """The blocks, clauses and dependency sets with variable v numbered v + 1, and the names that the variables had."""
    cdef ClauseStore store = ClauseStore()
    cdef Ints clause
    cdef int index
    cdef Lit literal
    for index in range(formula.clauses):
        clause.clear()
        for literal in clause_at(formula, index)[:size_at(formula, index)]:
            clause.push_back(~variable_of(literal) if is_negative(literal) else variable_of(literal) + 1)
        store.append(clause.data(), clause.size())
    blocks, first = [], 1
    for level, size in enumerate(formula.block_sizes()):
        blocks.append(("a" if level % 2 else "e", range(first, first + size)))
        first += size
    scopes = [tuple([universal + 1 for universal in formula.scopes[index]]) for index in range(formula.scopes.size())]
    reads = {index + 1: scopes[formula.scope[index]] for index in range(formula.scope.size()) if formula.scope[index]}
    return blocks, store, reads, formula.name
