"""Padoa's test on the clauses around one variable.

They define it if no two of their models differ in it alone. For clauses that all hold the variable, that is: without
it they have no model.
"""

cimport cython

from qbfcore.util.budget cimport Budget
from qbfcore.util.literal cimport FALSE, NONE, is_negative, literal_of, variable_of

cdef enum:
    CONFLICTS = 100    # after which the variable counts as not defined


@cython.final
cdef class Padoa:
    def __init__(self, Budget budget not None):
        self.sat = Sat(budget)

    cdef int begin(self) except -1 nogil:
        cdef int variable
        for variable in self.used:
            self.dense[variable] = NONE
        self.used.clear()
        return self.sat.clear()

    cdef int add(self, const Lit* literals, int size, int variable) except -1 nogil:
        cdef int i, other
        self.clause.clear()
        for i in range(size):
            other = variable_of(literals[i])
            if other == variable:
                continue
            if other >= <int>self.dense.size():
                self.dense.resize(other + 1, NONE)
            if self.dense[other] == NONE:
                self.dense[other] = self.sat.new_variable()
                self.used.push_back(other)
                self.sat.budget.ticks += 30
            self.clause.push_back(literal_of(self.dense[other], is_negative(literals[i])))
        return self.sat.add_clause(&self.clause)

    cdef int is_defined(self) except -1 nogil:
        return self.sat.solve(CONFLICTS) == FALSE
