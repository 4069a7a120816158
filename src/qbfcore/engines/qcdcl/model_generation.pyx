"""A short cube from a model of the clauses: a true literal of each, and as few universal ones as it can find."""

cimport cython

from qbfcore.formula.flat cimport clause_at, size_at
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport NONE, Lit, is_negative, negated, variable_of
from qbfcore.util.players cimport is_universal_level
from qbfcore.util.vectors cimport fill


@cython.final
cdef class ModelGenerator:
    def __init__(self, Constraints store not None, Flat clauses not None, int free_level):
        self.store, self.clauses, self.free_level = store, clauses, free_level

    cdef int suggest_phases(self) except -1 nogil:
        """Existentials are to satisfy the most clauses, and universals the fewest."""
        cdef Lit literal
        cdef int variable
        fill(&self.demand, self.store.variables, 0)
        for literal in self.clauses.literals:
            self.demand[variable_of(literal)] += -1 if is_negative(literal) else 1
        for variable in range(self.store.variables):
            self.store.phase[variable] = (self.demand[variable] <= 0) != is_universal_level(self.store.level[variable])
        return spend(self.store.budget, self.clauses.literals.size())

    cdef int find(self, const Value* value, Ints* negation) except -1 nogil:
        """For the clauses that `value` satisfies, as the clause that the universal player has lost."""
        cdef int index
        negation.clear()
        fill(&self.demand, self.store.variables, 0)
        fill(&self.is_chosen, self.store.variables, False)
        self.hard.clear()
        for index in range(self.clauses.clauses):
            survey(self, value, index, negation)
        for index in self.hard:
            choose(self, best_literal(self, value, index), negation)
        return spend(self.store.budget, self.clauses.literals.size() + 8 * self.hard.size())


cdef inline int choose(ModelGenerator cover, Lit literal, Ints* negation) except -1 nogil:
    if not cover.is_chosen[variable_of(literal)]:
        cover.is_chosen[variable_of(literal)] = True
        negation.push_back(negated(literal))
    return 0


cdef inline int survey(ModelGenerator cover, const Value* value, int index, Ints* negation) except -1 nogil:
    """A clause with one true literal leaves no choice."""
    cdef Lit* literals = clause_at(cover.clauses, index)
    cdef int at, count = 0
    cdef Lit only = NONE
    for at in range(size_at(cover.clauses, index) - 1, -1, -1):
        if value[literals[at]] > 0:
            if cover.store.level[variable_of(literals[at])] >= cover.free_level:
                return 0
            only, count = literals[at], count + 1
            cover.demand[variable_of(only)] += 1
    if count == 1:
        return choose(cover, only, negation)
    if count:
        cover.hard.push_back(index)
    return 0


cdef inline Lit best_literal(ModelGenerator cover, const Value* value, int index) noexcept nogil:
    """One that is chosen, or else the innermost existential, or else the universal that most clauses want."""
    cdef Lit literal, universal = NONE, existential = NONE
    cdef int variable
    for literal in clause_at(cover.clauses, index)[:size_at(cover.clauses, index)]:
        variable = variable_of(literal)
        if value[literal] <= 0:
            continue
        if cover.is_chosen[variable]:
            return literal
        if not is_universal_level(cover.store.level[variable]):
            existential = literal
        elif universal == NONE or cover.demand[variable] > cover.demand[variable_of(universal)]:
            universal = literal
    return universal if existential == NONE else existential
