"""Inversion carried through: guess a whole first move that survives every reply seen so far.

Under a fixed valuation of all universals the matrix is propositional, and a winning move satisfies it. So a move must
satisfy one copy of the matrix for each reply, and if the copies have no common model the formula is false.
"""

cimport cython

from qbfcore.formula.flat cimport clause_at, is_universal, size_at
from qbfcore.sat.solver cimport in_model
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport (
    ERROR, NONE, TRUE, Lit, is_negative, literal_of, negated, negative, positive, variable_of
)
from qbfcore.util.vectors cimport fill


@cython.final
cdef class Guesser:
    """Its methods are called with the search at the root, whose values they take as given."""

    def __init__(self, State state not None):
        self.state, self.sat = state, Sat(state.budget)
        self.outer = state.formula.block_sizes()[0]

    cdef Verdict propose(self, long conflicts) except ERROR nogil:
        """TRUE leaves a move in `guess`; FALSE means that there is none."""
        cdef int variable
        self.sat.reserve(self.outer)
        cdef Verdict verdict = self.sat.solve(conflicts)
        self.guess.clear()
        for variable in range(self.outer if verdict == TRUE else 0):
            if self.state.trail.value[positive(variable)] == 0:
                self.guess.push_back(literal_of(variable, in_model(self.sat, negative(variable))))
        return verdict

    cdef int refute(self, const unsigned char* reply) except -1 nogil:
        """The guess has lost to these values of the universals."""
        cdef int index, variable
        cdef Lit literal
        self.clause.clear()
        for literal in self.guess:
            self.clause.push_back(negated(literal))
        self.sat.add_clause(&self.clause)
        fill(&self.copy, self.state.formula.variables, NONE)
        for index in range(self.state.formula.clauses):
            spend(self.state.budget, 2 * size_at(self.state.formula, index))
            self.clause.clear()
            for literal in clause_at(self.state.formula, index)[:size_at(self.state.formula, index)]:
                variable = variable_of(literal)
                if self.state.trail.value[literal] < 0:
                    continue
                if self.state.trail.value[literal] > 0:
                    break
                if is_universal(self.state.formula, variable):
                    if reply[variable] != is_negative(literal):
                        break
                    continue
                if self.copy[variable] == NONE:
                    self.copy[variable] = variable if variable < self.outer else self.sat.new_variable()
                self.clause.push_back(literal_of(self.copy[variable], is_negative(literal)))
            else:
                self.sat.add_clause(&self.clause)
        return 0
