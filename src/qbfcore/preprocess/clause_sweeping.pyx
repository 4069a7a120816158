"""Sweeping on clauses (Biere and others 2024): the equivalences that follow from each variable's surroundings.

It needs no gates, so it also merges the halves of a miter that was mapped to tables. Later surroundings are read with
the equivalences so far, and a variable that has gained one comes next, so the merging climbs from the inputs up.
"""

cimport cython
from libc.stdint cimport uint64_t
from libcpp.algorithm cimport sort
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from qbfcore.formula.clause_database cimport has_time, is_active, row_at
from qbfcore.sat.solver cimport in_model
from qbfcore.util.bits cimport lowest_bit
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport (
    FALSE, NONE, TRUE, Ints, Lit, is_negative, literal_of, negated, negated_if, positive, variable_of
)
from qbfcore.util.random cimport mix, random_bits
from qbfcore.util.table cimport Table, table_get, table_set
from qbfcore.util.vectors cimport fill

cdef enum:
    MOST_VARIABLES = 64       # of the surroundings, so that a model is one word
    MOST_CLAUSES = 400
    LONGEST = 8
    MOST_SLOTS = 1000000      # of the table that finds where to begin
    CONFLICTS = 50
    FIRST_PART = 4            # of a technique's ticks, since most formulas have none of these equivalences, ...
    REWARD_TICKS = 400000     # ... and these for each that it finds


cdef int sweep_clauses(Database db, Sat sat) except -1 with gil:
    cdef ClauseSweeper sweeper = ClauseSweeper(db, sat)
    with nogil:
        return sweeper.run(db)


cdef int count_twins(Database db, Ints* counts) except -1 nogil:
    """By variable: how often another has a clause with the same other variables. Those with most come first, since two
    gates over the same inputs are where merging can begin."""
    cdef Table last
    cdef uint64_t total, key
    cdef int index, other
    cdef Lit literal
    counts.resize(db.variables)
    for index in range(db.rows.size()):
        if not 3 <= db.rows[index].size <= LONGEST or last.slots.size() > MOST_SLOTS:
            continue
        total = 0
        for literal in row_at(db, index)[:db.rows[index].size]:
            total += mix(variable_of(literal) + 1)
        for literal in row_at(db, index)[:db.rows[index].size]:
            key = (total - mix(variable_of(literal) + 1)) >> 1
            other = table_get(&last, key)
            counts[0][variable_of(literal)] += other != NONE and other != variable_of(literal)
            if other == NONE:
                table_set(&last, key, variable_of(literal))
        spend(db.budget, 12 * db.rows[index].size)
    return 0


@cython.final
cdef class ClauseSweeper:
    cdef Database db
    cdef Sat sat
    cdef Ints leader, next_equal    # by variable: a literal that equals it, and the next in a ring of all that do
    cdef Ints pending, found        # variables; and pairs of equal literals
    cdef vector[unsigned char] is_pending
    cdef Ints dense, variables, taken_by, clause    # of the present surroundings; `taken_by` is by row
    cdef vector[uint64_t] classes   # of dense variables that have differed from the first model alike
    cdef uint64_t first_model
    cdef int visits, clauses

    def __init__(self, Database db not None, Sat sat not None):
        self.db, self.sat = db, sat

    cdef int run(self, Database db) except -1 nogil:
        cdef vector[pair[int, int]] ranked
        cdef int variable, side
        cdef size_t at
        cdef Ints twins
        cdef long ticks = (db.deadline - db.budget.ticks) // FIRST_PART
        count_twins(db, &twins)
        for variable in range(db.variables):
            self.leader.push_back(positive(variable))
            self.next_equal.push_back(variable)
            if is_active(db, variable):
                ranked.push_back(pair[int, int](twins[variable], variable))
        sort(ranked.begin(), ranked.end())
        fill(&self.dense, db.variables, NONE)
        self.is_pending.resize(db.variables)
        self.taken_by.resize(db.rows.size())
        for at in range(ranked.size()):
            self.put_next(ranked[at].second)
        db.deadline = db.budget.ticks + ticks
        spend(db.budget, 10 * ranked.size() + db.rows.size())
        while not self.pending.empty() and has_time(db):
            variable = self.pending.back()
            self.pending.pop_back()
            if self.is_pending[variable] and self.leader[variable] == positive(variable):
                self.is_pending[variable] = False
                self.load(variable)
                self.search()
        for at in range(0, 0 if db.is_false else self.found.size(), 2):
            for side in range(2):
                fill(&self.clause, 1, negated_if(self.found[at], side))
                self.clause.push_back(negated_if(self.found[at + 1], not side))
                db.add(&self.clause)
        return self.found.size() // 2

    cdef inline int put_next(self, int variable) except -1 nogil:
        self.is_pending[variable] = True
        self.pending.push_back(variable)
        return 0

    cdef int load(self, int centre) except -1 nogil:
        """Breadth first. Once no variable fits any more, it still takes the clauses over those that it has."""
        cdef int variable, member, index
        cdef Lit literal
        cdef size_t head = 0
        for variable in self.variables:
            self.dense[variable] = NONE
        self.sat.clear()
        self.visits, self.clauses = self.visits + 1, 0
        fill(&self.variables, 1, centre)
        self.dense[centre] = self.sat.new_variable()
        while head < self.variables.size() and self.clauses < MOST_CLAUSES:
            member = self.variables[head]
            while True:
                for literal in range(positive(member), positive(member) + 2):
                    for index in self.db.holding(literal)[0]:
                        self.take(index)
                member = self.next_equal[member]
                if member == self.variables[head]:
                    break
            head += 1
        return 0

    cdef int take(self, int index) except -1 nogil:
        cdef int size = self.db.rows[index].size, new = 0
        cdef Lit literal
        spend(self.db.budget, 4)
        if self.taken_by[index] == self.visits or size > LONGEST or self.clauses >= MOST_CLAUSES:
            return 0
        self.taken_by[index] = self.visits
        for literal in row_at(self.db, index)[:size]:
            new += self.dense[variable_of(self.leader[variable_of(literal)])] == NONE
        if self.variables.size() + new > MOST_VARIABLES:
            return 0
        self.clause.clear()
        for literal in row_at(self.db, index)[:size]:
            literal = negated_if(self.leader[variable_of(literal)], is_negative(literal))
            if self.dense[variable_of(literal)] == NONE:
                self.dense[variable_of(literal)] = self.sat.new_variable()
                self.variables.push_back(variable_of(literal))
            self.clause.push_back(literal_of(self.dense[variable_of(literal)], is_negative(literal)))
        self.clauses += 1
        spend(self.db.budget, 30)
        return self.sat.add_clause(&self.clause)

    cdef int search(self) except -1 nogil:
        """The first two of a class are proved equal, or a model tells them apart."""
        cdef uint64_t rest
        cdef Lit first, second
        cdef int verdict
        verdict = self.ask(NONE, NONE)
        if verdict != TRUE:
            self.clause.clear()
            return self.db.add(&self.clause) if verdict == FALSE else 0
        self.first_model = self.model()
        fill(&self.classes, 1, ~<uint64_t>0 >> (MOST_VARIABLES - self.variables.size()))
        while not self.classes.empty():
            rest = self.classes.back() & (self.classes.back() - 1)
            if not rest:
                self.classes.pop_back()
                continue
            first, second = self.true_at_first(lowest_bit(self.classes.back())), self.true_at_first(lowest_bit(rest))
            verdict = self.ask(first, negated(second))
            if verdict == FALSE:
                verdict = self.ask(negated(first), second)
            if verdict == TRUE:
                self.refine(self.model() ^ self.first_model)
                continue
            self.classes[self.classes.size() - 1] ^= <uint64_t>1 << variable_of(second)
            if verdict == FALSE:
                self.merge(self.own(first), self.own(second))
        return 0

    cdef int ask(self, Lit first, Lit second) except -1 nogil:
        """With random values for the others, which tell more pairs apart. Returns the verdict."""
        cdef uint64_t bits = random_bits(&self.db.random)
        cdef int variable
        self.sat.backtrack(0)
        for variable in range(self.variables.size()):
            self.sat.prefer(literal_of(variable, bits >> variable & 1))
        self.sat.assumptions.clear()
        if first != NONE:
            self.sat.assumptions.push_back(first)
            self.sat.assumptions.push_back(second)
        spend(self.db.budget, 2 * self.variables.size())
        return self.sat.solve(CONFLICTS)

    cdef uint64_t model(self) noexcept nogil:
        cdef uint64_t bits = 0
        cdef int variable
        for variable in range(self.variables.size()):
            bits |= <uint64_t>in_model(self.sat, positive(variable)) << variable
        return bits

    cdef inline Lit true_at_first(self, int variable) noexcept nogil:
        return literal_of(variable, not self.first_model >> variable & 1)

    cdef inline Lit own(self, Lit dense) noexcept nogil:
        return literal_of(self.variables[variable_of(dense)], is_negative(dense))

    cdef int refine(self, uint64_t changed) except -1 nogil:
        cdef size_t at
        for at in range(self.classes.size()):
            if self.classes[at] & changed and self.classes[at] & ~changed:
                self.classes.push_back(self.classes[at] & changed)
                self.classes[at] &= ~changed
        return 0

    cdef int merge(self, Lit kept, Lit other) except -1 nogil:
        """Both lead their rings."""
        cdef int first = variable_of(kept), second = variable_of(other), member = second
        self.found.push_back(kept)
        self.found.push_back(other)
        while variable_of(self.leader[member]) == second:
            self.leader[member] = negated_if(kept, is_negative(self.leader[member]) != is_negative(other))
            member = self.next_equal[member]
            spend(self.db.budget, 2)
        self.next_equal[first], self.next_equal[second] = self.next_equal[second], self.next_equal[first]
        self.db.deadline += REWARD_TICKS
        return self.put_next(first)
