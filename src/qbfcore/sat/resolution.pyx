"""A resolution refutation from the solver's trace.

The trace lists the learnt clauses. Each follows from those before it by unit propagation, and replaying that gives its
resolution steps.
"""

cimport cython

from qbfcore.formula.flat cimport clause_at, size_at
from qbfcore.sat.solver cimport Sat
from qbfcore.sat.trail cimport Trail, trail_grow, trail_push, trail_undo
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport FALSE, NONE, negated, variable_of


@cython.final
cdef class ResolutionProof:
    pass


cdef ResolutionProof refutation_of(Flat clauses, int variables, Budget budget, long conflicts):
    """None if so many conflicts do not refute the clauses. Less than 0 are no limit."""
    cdef Sat sat = Sat(budget)
    cdef Ints trace
    cdef int index
    cdef size_t at = 0
    cdef bint is_refuted
    sat.trace = &trace
    with nogil:
        sat.reserve(variables)
        for index in range(clauses.clauses):
            sat.add(clause_at(clauses, index), size_at(clauses, index))
            spend(budget, 10)
        is_refuted = sat.solve(conflicts) == FALSE
    sat = None
    if not is_refuted:
        return None
    cdef Replay replay = Replay()
    replay.proof, replay.budget = ResolutionProof(), budget
    with nogil:
        replay.load(clauses, variables)
        while replay.proof.empty == NONE and at < trace.size():
            replay.derive(trace.data() + at + 1, trace[at])
            at += trace[at] + 1
        if replay.proof.empty != NONE:
            mark_needed(replay.proof, budget)
    return None if replay.proof.empty == NONE else replay.proof


cdef int mark_needed(ResolutionProof proof, Budget budget) except -1 nogil:
    cdef int clause
    cdef Step step
    proof.is_needed.resize(proof.empty + 1)
    proof.is_needed[proof.empty] = True
    for clause in range(proof.empty, proof.given - 1, -1):
        if proof.is_needed[clause]:
            for step in chain_at(proof, clause)[:chain_size(proof, clause)]:
                proof.is_needed[step.clause] = True
            spend(budget, chain_size(proof, clause))
    return 0


@cython.final
cdef class Replay:
    cdef ResolutionProof proof
    cdef Budget budget
    cdef Ints literals, start, number     # the clauses, each watched by its first two literals
    cdef vector[Ints] watches
    cdef Trail trail
    cdef Ints reason                      # by variable: a clause, or NONE for an assumption
    cdef Ints unit                        # by variable that is settled: the number of the clause that says so
    cdef Ints settled_seen
    cdef vector[unsigned char] seen

    cdef int load(self, Flat clauses, int variables) except -1 nogil:
        cdef int index
        trail_grow(&self.trail, variables)
        self.watches.resize(2 * variables)
        self.reason.resize(variables)
        self.unit.resize(variables, NONE)
        self.seen.resize(variables)
        self.start.push_back(0)
        self.proof.given, self.proof.empty = clauses.clauses, NONE
        self.proof.chain_start.push_back(0)
        for index in range(clauses.clauses):
            if self.proof.empty == NONE:
                self.add(clause_at(clauses, index), size_at(clauses, index), index)
        return 0

    cdef int add(self, const Lit* literals, int size, int number) except -1 nogil:
        """With nothing assumed. The literals that are not false come first."""
        cdef int at, unassigned = 0, conflict = NONE, index = self.number.size(), settled = self.trail.size
        for at in range(size):
            if self.trail.value[literals[at]] > 0:
                return 0
        self.literals.insert(self.literals.end(), <Lit*>literals, <Lit*>literals + size)
        self.start.push_back(self.literals.size())
        self.number.push_back(number)
        cdef Lit* clause = self.literals.data() + self.start[index]
        for at in range(size):
            if not self.trail.value[clause[at]]:
                clause[unassigned], clause[at] = clause[at], clause[unassigned]
                unassigned += 1
        if unassigned > 1:
            self.watches[clause[0]].push_back(index)
            self.watches[clause[1]].push_back(index)
        elif unassigned:
            self.assign(clause[0], index)
            conflict = self.propagate()
        else:
            conflict = index
        for at in range(settled, self.trail.size):
            self.settle(variable_of(self.trail.literals[at]))
        if conflict != NONE:
            self.proof.empty = self.resolve(conflict)
        return spend(self.budget, 20 + size)

    cdef int settle(self, int variable) except -1 nogil:
        cdef int at, index = self.reason[variable]
        self.proof.steps.push_back(Step(NONE, self.number[index]))
        for at in range(self.start[index], self.start[index + 1]):
            if variable_of(self.literals[at]) != variable:
                self.proof.steps.push_back(Step(negated(self.literals[at]), self.unit[variable_of(self.literals[at])]))
        self.unit[variable] = self.end_chain()
        return 0

    cdef int end_chain(self) except -1 nogil:
        self.proof.chain_start.push_back(self.proof.steps.size())
        return self.proof.given + self.proof.chain_start.size() - 2

    cdef int derive(self, const Lit* literals, int size) except -1 nogil:
        cdef int at, conflict, settled = self.trail.size
        for at in range(size):
            if self.trail.value[literals[at]] > 0:
                return 0
        for at in range(size):
            if not self.trail.value[literals[at]]:
                self.assign(negated(literals[at]), NONE)
        conflict = self.propagate()
        cdef int number = NONE if conflict == NONE else self.resolve(conflict)
        trail_undo(&self.trail, settled)
        return 0 if number == NONE else self.add(literals, size, number)

    cdef inline void assign(self, Lit literal, int reason) noexcept nogil:
        self.reason[variable_of(literal)] = reason
        trail_push(&self.trail, literal)

    cdef int propagate(self) except -2 nogil:
        """Returns a clause that is false, or NONE."""
        cdef Ints* watching
        cdef Lit* clause
        cdef Lit falsified
        cdef int index, other, size
        cdef size_t at
        while self.trail.head < self.trail.size:
            falsified = negated(self.trail.literals[self.trail.head])
            self.trail.head += 1
            watching, at = &self.watches[falsified], 0
            self.budget.ticks += 4 + 6 * watching.size()
            while at < watching.size():
                index = watching[0][at]
                clause, size = self.literals.data() + self.start[index], self.start[index + 1] - self.start[index]
                if clause[0] == falsified:
                    clause[0], clause[1] = clause[1], falsified
                other = size if self.trail.value[clause[0]] > 0 else 2
                while other < size and self.trail.value[clause[other]] < 0:
                    other += 1
                if other < size:
                    clause[1], clause[other] = clause[other], falsified
                    self.watches[clause[1]].push_back(index)
                    watching[0][at] = watching.back()
                    watching.pop_back()
                    continue
                if self.trail.value[clause[0]] < 0:
                    return index
                if not self.trail.value[clause[0]]:
                    self.assign(clause[0], index)
                at += 1
        return NONE

    cdef int resolve(self, int conflict) except -1 nogil:
        """The number of a new clause over the assumptions' negations."""
        cdef int variable, reason, at = self.trail.size, unresolved = self.see(conflict)
        cdef Lit literal
        self.proof.steps.push_back(Step(NONE, self.number[conflict]))
        while unresolved:
            at -= 1
            variable = variable_of(self.trail.literals[at])
            if not self.seen[variable]:
                continue
            reason = self.reason[variable]
            if reason != NONE:
                unresolved += self.see(reason)
                self.proof.steps.push_back(Step(self.trail.literals[at], self.number[reason]))
            self.seen[variable] = False
            unresolved -= 1
        for literal in self.settled_seen:
            self.proof.steps.push_back(Step(negated(literal), self.unit[variable_of(literal)]))
            self.seen[variable_of(literal)] = False
        self.settled_seen.clear()
        self.budget.ticks += self.trail.size - at
        return self.end_chain()

    cdef int see(self, int index) except -1 nogil:
        """Returns how many of its variables are new and not settled."""
        cdef int at, variable, count = 0
        for at in range(self.start[index], self.start[index + 1]):
            variable = variable_of(self.literals[at])
            if not self.seen[variable] and self.unit[variable] != NONE:
                self.settled_seen.push_back(self.literals[at])
            count += not self.seen[variable] and self.unit[variable] == NONE
            self.seen[variable] = True
        return count
