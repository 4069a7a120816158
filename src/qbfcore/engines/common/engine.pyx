"""The one engine interface: a formula in one form, a budget and a seed in; a value, a move and counters out.

An engine pauses between slices, and stops at a limit, inside `spend`. `counters` may be read at any such point.
"""

from qbfcore.aig.aig cimport ONE
from qbfcore.formula.flat cimport clause_at, is_universal, size_at
from qbfcore.util.literal cimport ERROR, FALSE, TRUE, UNKNOWN, is_negative, negated, variable_of
from qbfcore.util.vectors cimport fill


class Unsuitable(Exception):
    """The engine cannot take this formula. The message is for the user."""


cdef class Engine:
    def __init__(self, Flat formula not None, Budget budget not None, uint64_t seed=0):
        self.formula, self.budget, self.random = formula, budget, seed
        fill(&self.move, formula.variables, 0)

    def run(self, bint certify=False) -> bool | None:
        """The formula's value, or None when this engine gives up. `certify` asks for a `strategy` too."""
        cdef Verdict verdict
        self.certifies = certify
        if certify:
            self.strategy = self.new_strategy()
        with nogil:
            verdict = FALSE if self.has_universal_clause() else self.decide()
            if verdict != UNKNOWN:
                self.finish(verdict == TRUE)
        if not self.certifies:
            self.strategy = None
        return None if verdict == UNKNOWN else verdict == TRUE

    def new_strategy(self) -> Strategy:
        return Strategy(self.formula)

    def first_move(self) -> dict[int, bool]:
        """The values of the outermost block, by name."""
        return {name: self.move[variable] != 0 for variable, name in enumerate(self.formula.first_block())}

    def first_moves(self) -> int:
        """Those that it has looked at, as an edge in the strategy's graph. It may have given some of them away."""
        return ONE

    def depths(self) -> list[tuple[int, int, int]]:
        return []

    def flipped(self) -> list[int] | None:
        """From an engine for Horn formulas: the variables whose signs were swapped to make it one."""
        return None

    def refutation(self) -> list[dict[int, bool]] | None:
        """For a false formula, if the engine has them: valuations of the universals that refute it."""
        return None

    def counters(self) -> dict[str, int]:
        return {}

    cdef Verdict decide(self) except ERROR nogil:
        """Solve a formula in which every clause has an existential. Clear `certifies` if no strategy comes of it."""
        with gil:
            raise NotImplementedError

    cdef void play(self, Lit literal) noexcept nogil:
        self.move[variable_of(literal)] = not is_negative(literal)

    cdef int finish(self, bint value) except -1 nogil:
        if self.certifies:
            self.strategy.finish(value, NULL, self.budget)
        return 0

    cdef int has_universal_clause(self) except -1 nogil:
        """A clause without existentials makes the formula false, and falsifying it is the move."""
        cdef int index, i, size
        cdef Lit* clause
        for index in range(self.formula.clauses):
            clause = clause_at(self.formula, index)
            size = i = size_at(self.formula, index)
            while i and is_universal(self.formula, variable_of(clause[i - 1])):
                i -= 1
            if not i:
                for i in range(size):
                    self.play(negated(clause[i]))
                    if self.certifies:
                        self.strategy.add_rule(ONE, variable_of(clause[i]), is_negative(clause[i]))
                return True
        return False
