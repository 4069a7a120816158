"""A search for the universal move that leaves the hardest clauses, under a prefix ∀∃. It can only refute.

Simulated annealing makes the weight of the clauses that the move leaves large, where one with fewer existentials weighs
more. A SAT solver then tries to answer the best move of each round. On a small formula, and for as long as that makes
the answers hard, a clause weighs what belief propagation expects it to take from the logarithm of their number.
"""

cimport cython
from libc.math cimport exp, ldexp
from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

from qbfcore.aig.aig cimport ONE
from qbfcore.engines.annealing.belief_propagation cimport Beliefs
from qbfcore.engines.common.engine cimport Engine
from qbfcore.formula.flat cimport Flat, clause_at, is_universal, size_at
from qbfcore.formula.occurrences cimport Lists, index_clauses, list_at, list_size
from qbfcore.sat.solver cimport Sat
from qbfcore.util.budget cimport Budget, spend
from qbfcore.util.literal cimport ERROR, FALSE, UNKNOWN, Ints, Lit, Verdict, literal_of, negated, variable_of
from qbfcore.util.random cimport random_below

cdef enum:
    ROUNDS = 400       # after which it gives up: by then the rounds end in the same few moves
    TRIAL_ROUNDS = 5   # and one for each conflict: where answers come without any, weights tell nothing
    SWEEPS = 40        # over the universals in a round
    CONFLICTS = 3000   # for an answer; a harder one is left to the engines that learn from it
    CHANCES = 1048576
    BELIEF_LITERALS = 20000
    BELIEF_TRIALS = 2        # rounds with beliefs, each of which costs some twenty others, ...
    BELIEF_CONFLICTS = 15    # ... and one more for so many conflicts
    BELIEF_HEAT = 2          # times the other rounds'


@cython.final
cdef class Annealing(Engine):
    cdef Sat sat
    cdef Beliefs beliefs         # None while the weights go by length
    cdef Lists holding
    cdef Ints satisfiers         # by clause: its true universal literals
    cdef vector[double] weight, other_weight    # by clause: in use, and set aside
    cdef double heat             # at the start of a round: the mean weight of a clause with universals
    cdef int universals
    cdef int64_t rounds

    def __init__(self, Flat formula not None, Budget budget not None, uint64_t seed=0):
        Engine.__init__(self, formula, budget, seed)
        self.sat = Sat(budget)

    def counters(self) -> dict[str, int]:
        return {"propagations": self.sat.propagations, "conflicts": self.sat.conflicts, "annealed_moves": self.rounds}

    cdef Verdict decide(self) except ERROR nogil:
        cdef int variable
        while self.universals < self.formula.variables and is_universal(self.formula, self.universals):
            self.universals += 1
        if not self.universals or not self.load():
            return UNKNOWN
        while self.rounds < min(<int64_t>ROUNDS, TRIAL_ROUNDS + self.sat.conflicts):
            self.rounds += 1
            self.choose_weights()
            self.anneal()
            self.sat.assumptions.clear()
            for variable in range(self.universals):
                self.sat.assumptions.push_back(self.played(variable))
            if self.sat.solve(CONFLICTS) == FALSE:
                for variable in range(self.universals if self.certifies else 0):
                    self.strategy.add_rule(ONE, variable, self.move[variable])
                return FALSE
        return UNKNOWN

    cdef int choose_weights(self) except -1 nogil:
        """The first round goes by length, since that is enough for most."""
        if self.rounds == 2 and self.formula.literals.size() <= BELIEF_LITERALS:
            with gil:
                self.beliefs = Beliefs(self.formula, self.universals, self.budget)
            self.weight.swap(self.other_weight)
            self.weight.resize(self.formula.clauses)
        elif self.beliefs is not None and self.rounds > 1 + BELIEF_TRIALS + self.sat.conflicts // BELIEF_CONFLICTS:
            with gil:
                self.beliefs = None
            self.weight.swap(self.other_weight)
        return 0

    cdef int anneal(self) except -1 nogil:
        cdef int variable, sweep
        cdef double heat = self.heat if self.beliefs is None else BELIEF_HEAT * self.heat
        for sweep in range(SWEEPS):
            if self.beliefs is not None:
                self.beliefs.update(&self.satisfiers, &self.weight)
            for variable in range(self.universals):
                self.offer_flip(variable, heat * (SWEEPS - sweep) / SWEEPS)
        return 0

    cdef int load(self) except -1 nogil:
        """The first move is all false. Returns whether any clause has a universal."""
        cdef int index, own, mixed = 0
        cdef Lit literal
        self.sat.reserve(self.formula.variables)
        self.satisfiers.resize(self.formula.clauses)
        index_clauses(&self.holding, self.formula, 0)
        for index in range(self.formula.clauses):
            own = 0
            for literal in clause_at(self.formula, index)[:size_at(self.formula, index)]:
                own += variable_of(literal) < self.universals
                self.satisfiers[index] += variable_of(literal) < self.universals and (
                    literal == self.played(variable_of(literal)))
            self.weight.push_back(ldexp(1.0, own - size_at(self.formula, index)))
            self.heat += self.weight.back() if own else 0
            mixed += own > 0
            self.sat.add(clause_at(self.formula, index), size_at(self.formula, index))
            spend(self.budget, 10 + 4 * size_at(self.formula, index))
        self.heat /= max(mixed, 1)
        return mixed > 0

    cdef inline Lit played(self, int variable) noexcept nogil:
        return literal_of(variable, not self.move[variable])

    cdef int offer_flip(self, int variable, double heat) except -1 nogil:
        cdef Lit old = self.played(variable), new = negated(old)
        cdef double gain = self.weight_of(old, 1) - self.weight_of(new, 0)
        cdef int index
        spend(self.budget, 20 + 2 * (list_size(&self.holding, old) + list_size(&self.holding, new)))
        if gain < 0 and random_below(&self.random, CHANCES) >= CHANCES * exp(gain / heat):
            return 0
        for index in list_at(&self.holding, old)[:list_size(&self.holding, old)]:
            self.satisfiers[index] -= 1
        for index in list_at(&self.holding, new)[:list_size(&self.holding, new)]:
            self.satisfiers[index] += 1
        self.play(new)
        return 0

    cdef inline double weight_of(self, Lit literal, int satisfiers) noexcept nogil:
        """Of the literal's clauses that have so many."""
        cdef double total = 0
        cdef int index
        for index in list_at(&self.holding, literal)[:list_size(&self.holding, literal)]:
            total += self.weight[index] if self.satisfiers[index] == satisfiers else 0
        return total
