"""Belief propagation on the existential parts of the clauses that a universal move leaves, under a prefix ∀∃."""

cimport cython
from libc.math cimport log1p

from qbfcore.formula.flat cimport clause_at, size_at
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport Lit, negated, variable_of
from qbfcore.util.vectors cimport fill

cdef double DAMPING = 0.3    # the part of a message that stays
cdef double SURE = 0.4       # no chance that a clause is false is taken to be higher, or the beliefs would freeze
cdef double TINY = 1e-100    # nor a product to be lower


@cython.final
cdef class Beliefs:
    def __init__(self, Flat formula not None, int universals, Budget budget not None):
        self.formula, self.universals, self.budget = formula, universals, budget
        fill(&self.message, formula.literals.size(), 1.0)
        self.falsity.resize(formula.longest_clause)

    cdef int update(self, Ints* satisfiers, vector[double]* weight) except -1 nogil:
        """One pass. A clause is left if it has no `satisfiers`, and its weight is what it would take if it were."""
        cdef size_t place
        cdef int index
        cdef Lit literal
        fill(&self.support, 2 * self.formula.variables, 1.0)
        for place in range(self.formula.literals.size()):
            literal = self.formula.literals[place]
            self.support[literal] = max(self.support[literal] * self.message[place], TINY)
        for index in range(self.formula.clauses):
            weight[0][index] = -log1p(-min(pass_on(self, index, not satisfiers[0][index]), SURE))
            spend(self.budget, 20 + 8 * size_at(self.formula, index))
        return 0


cdef inline double pass_on(Beliefs beliefs, int index, bint is_left) noexcept nogil:
    """Returns the chance that the clause is false in an answer to the others."""
    cdef Lit* literals = clause_at(beliefs.formula, index)
    cdef double* message = &beliefs.message[beliefs.formula.start[index]]
    cdef double without, new, total = 1
    cdef int at, first = 0, size = size_at(beliefs.formula, index)
    while first < size and variable_of(literals[first]) < beliefs.universals:
        first += 1
    for at in range(first, size):
        without = beliefs.support[literals[at]] / message[at]
        beliefs.falsity[at] = max(without / (without + beliefs.support[negated(literals[at])]), TINY)
        total *= beliefs.falsity[at]
    for at in range(first, size):
        new = 1 - is_left * min(total / beliefs.falsity[at], SURE)
        new = DAMPING * message[at] + (1 - DAMPING) * new
        beliefs.support[literals[at]] = max(beliefs.support[literals[at]] * new / message[at], TINY)
        message[at] = new
    return total
