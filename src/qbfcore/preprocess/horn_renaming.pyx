"""Find which variables to flip so that each clause has at most one positive literal (Lewis 1978).

Read "this literal is positive" as a proposition. Each clause allows at most one of them, which a chain of helper
variables says in linearly many binary clauses, and two-literal satisfiability is decided in linear time.
"""

cimport cython

from qbfcore.formula.flat cimport clause_at, size_at
from qbfcore.formula.implication_graph cimport implication_graph, strong_components
from qbfcore.formula.occurrences cimport Lists
from qbfcore.util.budget cimport Budget, spend
from qbfcore.util.literal cimport NONE, Ints, Lit, is_negative, negated, negative, positive, variable_of
from qbfcore.util.vectors cimport fill

cdef enum:
    FIRST_SAMPLE = 16    # most formulas are refuted by their first few clauses
    SAMPLE_GROWTH = 16


@cython.final
cdef class Renaming:
    def __init__(self, Flat formula not None, Budget budget not None):
        cdef long count = FIRST_SAMPLE + formula.variables // 8
        self.formula, self.is_horn = formula, True
        with nogil:
            fill(&self.flip, formula.variables, 0)
            self.witness = first_non_horn(formula)
            while self.witness != NONE:
                self.is_horn = rename(self, min(count, formula.clauses), budget)
                if not self.is_horn or count >= formula.clauses:
                    break
                count *= SAMPLE_GROWTH

    def flipped(self) -> list[int]:
        cdef int variable
        return [self.formula.name[variable] for variable in range(self.formula.variables) if self.flip[variable]]

    def non_horn_clause(self) -> list[int]:
        """A clause with several positive literals as written; empty if there is none."""
        cdef Lit literal
        if self.witness == NONE:
            return []
        return [self.formula.name[variable_of(literal)] * (-1 if is_negative(literal) else 1)
                for literal in clause_at(self.formula, self.witness)[:size_at(self.formula, self.witness)]]


cdef int first_non_horn(Flat formula) noexcept nogil:
    cdef int index, positives
    cdef Lit literal
    for index in range(formula.clauses):
        positives = 0
        for literal in clause_at(formula, index)[:size_at(formula, index)]:
            positives += not is_negative(literal)
        if positives > 1:
            return index
    return NONE


cdef inline int add_pair(Ints* pairs, Lit a, Lit b) except -1 nogil:
    pairs.push_back(a)
    pairs.push_back(b)
    return 0


cdef int rename(Renaming renaming, int clauses, Budget budget) except -1 nogil:
    cdef Ints pairs, component, order
    cdef Lists graph
    cdef int index, i, size, variable, literals = 2 * renaming.formula.variables
    cdef Lit* clause
    cdef Lit earlier    # one of the literals so far is positive
    for index in range(clauses):
        clause, size = clause_at(renaming.formula, index), size_at(renaming.formula, index)
        spend(budget, 8 * size)
        for i in range(1, size):
            if i == 1:
                earlier = clause[0]
            add_pair(&pairs, negated(earlier), negated(clause[i]))
            if i + 1 < size:
                add_pair(&pairs, negated(earlier), literals)
                add_pair(&pairs, negated(clause[i]), literals)
                earlier = literals
                literals += 2
    implication_graph(&pairs, literals, &graph)
    strong_components(&graph, &component, &order, budget)
    for variable in range(variable_of(literals)):
        if component[positive(variable)] == component[negative(variable)]:
            return False
    for variable in range(renaming.formula.variables):
        renaming.flip[variable] = component[positive(variable)] > component[negative(variable)]
    return True
