"""The one engine interface: a flat formula and a budget in; a value, a first move and counters out.

An engine pauses between slices, and stops at a limit, inside `spend`. `counters` may be read at any such point.
"""

from libc.stdint cimport uint64_t

from qbfcore.base.budget cimport Budget
from qbfcore.base.flat cimport Flat, clause_at, is_universal, size_at
from qbfcore.base.literal cimport ERROR, TRUE, UNKNOWN, Lit, Verdict


cdef class Engine:
    def __init__(self, Flat formula not None, Budget budget not None, uint64_t seed=0):
        self.formula, self.budget, self.random = formula, budget, seed
        self.move.assign(formula.variables, 0)

    def run(self) -> bool | None:
        """The formula's value, or None when this engine gives up."""
        cdef Verdict verdict
        with nogil:
            if self.has_universal_clause():
                with gil:
                    return False
            verdict = self.decide()
        return None if verdict == UNKNOWN else verdict == TRUE

    def first_move(self) -> dict[int, bool]:
        """The values of the outermost block, by name."""
        cdef int variable
        move = {}
        for variable in range(self.formula.variables):
            if self.formula.level[variable] != self.formula.level[0]:
                break
            move[self.formula.name[variable]] = self.move[variable] != 0
        return move

    def counters(self) -> dict[str, int]:
        return {}

    cdef Verdict decide(self) except ERROR nogil:
        """Solve a formula in which every clause has an existential."""
        with gil:
            raise NotImplementedError

    cdef void play(self, Lit literal) noexcept nogil:
        self.move[literal >> 1] = not literal & 1

    cdef bint has_universal_clause(self) noexcept nogil:
        """A clause without existentials makes the formula false, and falsifying it is the move."""
        cdef int index, i, size
        cdef Lit* clause
        for index in range(self.formula.clauses):
            clause = clause_at(self.formula, index)
            size = i = size_at(self.formula, index)
            while i and is_universal(self.formula, clause[i - 1] >> 1):
                i -= 1
            if not i:
                for i in range(size):
                    self.play(clause[i] ^ 1)
                return True
        return False
