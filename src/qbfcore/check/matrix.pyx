"""A formula as the checker reads it, and the form in which it is told of gates among the clauses."""

cimport cython
from libc.stdlib cimport abs

from qbfcore.formula.clause_store cimport ClauseStore
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport NONE, literal_of, negated, variable_of
from qbfcore.util.table cimport Table, table_get, table_set
from qbfcore.util.vectors cimport fill


@cython.final
cdef class Matrix:
    def __init__(self, ClauseStore store not None, variables, Budget budget not None):
        """The clauses keep their order and that of their literals. Repeated literals and tautologies are dropped."""
        cdef Table dense
        cdef Ints last_clause    # by literal
        cdef int number, variable, index = 0
        cdef bint is_tautology = False
        cdef Lit literal
        self.budget, self.variables = budget, len(variables)
        for variable, number in enumerate(variables):
            table_set(&dense, number, variable)
        fill(&last_clause, 2 * self.variables, NONE)
        fill(&self.scope, self.variables, NONE)
        self.start.push_back(0)
        store.readers += 1
        try:
            with nogil:
                for number in store.literals:
                    spend(budget, 4)
                    if not number:
                        self.end_clause(is_tautology)
                        index, is_tautology = index + 1, False
                        continue
                    variable = table_get(&dense, abs(number))
                    if variable == NONE:
                        with gil:
                            raise ValueError("the formula changed while it was being read")
                    literal = literal_of(variable, number < 0)
                    is_tautology |= last_clause[negated(literal)] == index
                    if last_clause[literal] != index:
                        last_clause[literal] = index
                        self.literals.push_back(literal)
        finally:
            store.readers -= 1

    cdef int end_clause(self, bint is_dropped) except -1 nogil:
        if is_dropped:
            self.literals.resize(self.start.back())
        else:
            self.start.push_back(self.literals.size())
            self.clauses += 1
        return 0

    def add_scope(self, universals, existentials) -> None:
        """These existentials may read these universals."""
        cdef int variable
        self.scopes.resize(self.scopes.size() + 1)
        for variable in universals:
            self.scopes.back().push_back(variable)
        for variable in existentials:
            self.scope[variable] = self.scopes.size() - 1


@cython.final
cdef class Gates:
    def __init__(self, Matrix matrix not None):
        """No gates, and the variables as they come."""
        cdef int variable
        fill(&self.owner, matrix.clauses, NONE)
        for variable in range(matrix.variables):
            self.order.push_back(variable)


def circuit_gates(Matrix matrix not None) -> Gates:
    """For the clauses of a circuit. Each but the last begins with its gate, and the gates come last, in order."""
    cdef Gates gates = Gates(matrix)
    cdef int index
    for index in range(matrix.clauses - 1):
        gates.owner[index] = variable_of(clause_at(matrix, index)[0])
    return gates
