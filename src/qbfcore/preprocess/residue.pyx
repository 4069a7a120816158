"""What a search's assignment leaves of the clauses, and dynamic blocked-clause elimination (Lonsing et al. 2015).

The existential player has won if every open clause can be eliminated as blocked, or satisfied without its universals.
"""

cimport cython

from qbfcore.base.aig cimport ZERO, Aig, Edge, disjoin, take_work
from qbfcore.base.budget cimport Budget, spend
from qbfcore.base.flat cimport Flat, clause_at, size_at
from qbfcore.base.items cimport take_items
from qbfcore.base.literal cimport (
    NONE, TRUE, Ints, Lit, Value, is_negative, literal_of, negated, negated_if, positive, variable_of
)
from qbfcore.base.occurrences cimport index_clauses, list_at, list_size
from qbfcore.base.players cimport is_universal_level
from qbfcore.base.vectors cimport fill
from qbfcore.sat.solver cimport Sat, in_model

cdef enum:
    CONFLICTS = 20    # for satisfying what is not blocked

cdef enum State:
    GONE, STUCK, QUEUED


@cython.final
cdef class Residue:
    def __init__(self, Flat clauses not None, levels, Budget budget not None):
        self.clauses, self.budget, self.sat, self.held = clauses, budget, Sat(budget), NONE
        take_items(&self.level, levels)
        with nogil:
            index_clauses(&self.holding, clauses, 0)
            fill(&self.witness, clauses.literals.size(), NONE)
            fill(&self.holder, 2 * clauses.variables, NONE)
            self.guess.resize(clauses.variables)

    cdef int leaves_nothing(self, const Value* value) except -1 nogil:
        cdef size_t head = 0
        cdef int index
        cdef Lit pivot
        self.value = value
        cdef int count = mark_open_clauses(self)
        repeat_removals(self)
        self.queue.clear()
        for index in range(self.clauses.clauses):
            if self.state[index] == QUEUED:
                self.queue.push_back(index)
        while head < self.queue.size():
            index = self.queue[head]
            head += 1
            self.state[index] = STUCK
            pivot = blocking_literal(self, index)
            if pivot != NONE:
                self.state[index] = GONE
                self.removals.push_back(Removal(index, pivot))
                wake_partners(self, index)
            spend(self.budget, 6 + 3 * size_at(self.clauses, index))
        return <int>self.removals.size() == count or guess_holds(self) or find_guess(self)

    cdef int answer(self, Aig aig, Ints* edges) except -1 nogil:
        """When nothing is left, and under the same assignment: functions that satisfy the open clauses.

        By variable, `edges` come with each universal as itself and each existential as ZERO. The blocked clauses come
        back in reverse, and a pivot is made true where no literal that it can see is.
        """
        cdef Removal removal
        cdef Edge others
        cdef Lit literal
        cdef int at, variable
        for at in range(self.clauses.clauses):
            literal = guessed_literal(self, at) if self.state[at] == STUCK else NONE
            if literal != NONE:
                edges[0][variable_of(literal)] = not is_negative(literal)
        for at in range(self.removals.size() - 1, -1, -1):
            removal, others = self.removals[at], ZERO
            variable = variable_of(removal.pivot)
            for literal in clause_at(self.clauses, removal.clause)[:size_at(self.clauses, removal.clause)]:
                if literal != removal.pivot and not self.value[literal] and sees(self, removal.pivot, literal):
                    others = disjoin(aig, others, negated_if(edges[0][variable_of(literal)], is_negative(literal)))
            edges[0][variable] = aig.choose(others, edges[0][variable], not is_negative(removal.pivot))
            spend(self.budget, 4 + take_work(aig))
        return 0


cdef int mark_open_clauses(Residue residue) except -1 nogil:
    """Returns their number."""
    cdef Lit literal
    cdef int index, count = 0
    fill(&residue.state, residue.clauses.clauses, GONE)
    for index in range(residue.clauses.clauses):
        for literal in clause_at(residue.clauses, index)[:size_at(residue.clauses, index)]:
            if residue.value[literal] > 0:
                break
        else:
            residue.state[index] = QUEUED
            count += 1
    spend(residue.budget, residue.clauses.literals.size())
    return count


cdef int repeat_removals(Residue residue) except -1 nogil:
    """Most of the last call's hold again, and in their order none has to wait for another."""
    cdef Removal removal
    cdef size_t kept = 0
    for removal in residue.removals:
        if (residue.state[removal.clause] == QUEUED and is_free(residue, removal.pivot)
                and find_witness(residue, removal.clause, removal.pivot) == NONE):
            residue.state[removal.clause] = GONE
            residue.removals[kept] = removal
            kept += 1
        spend(residue.budget, 4)
    residue.removals.resize(kept)
    return 0


cdef inline Lit guessed_literal(Residue residue, int index) noexcept nogil:
    """One that the guess makes true, or NONE."""
    cdef Lit literal
    residue.budget.ticks += size_at(residue.clauses, index)
    for literal in clause_at(residue.clauses, index)[:size_at(residue.clauses, index)]:
        if residue.guess[variable_of(literal)] != is_negative(literal) and is_free(residue, literal):
            return literal
    return NONE


cdef bint guess_holds(Residue residue) noexcept nogil:
    cdef int index
    for index in range(residue.clauses.clauses):
        if residue.state[index] == STUCK and guessed_literal(residue, index) == NONE:
            return False
    return True


cdef int find_guess(Residue residue) except -1 nogil:
    """Returns False if it finds none that satisfies the clauses that are left."""
    cdef Ints clause
    cdef Lit literal
    cdef int index, variable
    residue.sat.clear()
    residue.sat.reserve(residue.clauses.variables)
    for variable in range(residue.clauses.variables):
        residue.sat.prefer(literal_of(variable, not residue.guess[variable]))
    spend(residue.budget, 10 * residue.clauses.variables)
    for index in range(residue.clauses.clauses):
        if residue.state[index] == STUCK and not residue.sat.inconsistent:
            clause.clear()
            for literal in clause_at(residue.clauses, index)[:size_at(residue.clauses, index)]:
                if is_free(residue, literal):
                    clause.push_back(literal)
            residue.sat.add_clause(&clause)
            spend(residue.budget, 10 + 4 * size_at(residue.clauses, index))
    if residue.sat.solve(CONFLICTS) != TRUE:
        return False
    for variable in range(residue.clauses.variables):
        residue.guess[variable] = in_model(residue.sat, positive(variable))
    return True


cdef inline bint is_free(Residue residue, Lit literal) noexcept nogil:
    return not residue.value[literal] and not is_universal_level(residue.level[variable_of(literal)])


cdef inline bint sees(Residue residue, Lit pivot, Lit literal) noexcept nogil:
    return residue.level[variable_of(literal)] <= residue.level[variable_of(pivot)]


cdef int wake_partners(Residue residue, int index) except -1 nogil:
    cdef Lit literal
    cdef int other
    for literal in clause_at(residue.clauses, index)[:size_at(residue.clauses, index)]:
        if is_free(residue, literal):
            residue.budget.ticks += list_size(&residue.holding, negated(literal))
            for other in list_at(&residue.holding, negated(literal))[:list_size(&residue.holding, negated(literal))]:
                if residue.state[other] == STUCK:
                    residue.state[other] = QUEUED
                    residue.queue.push_back(other)
    return 0


cdef Lit blocking_literal(Residue residue, int index) noexcept nogil:
    """Or NONE."""
    cdef Lit* literals = clause_at(residue.clauses, index)
    cdef int* witness = &residue.witness[residue.clauses.start[index]]
    cdef int at, found, size = size_at(residue.clauses, index)
    for at in range(size):
        if is_free(residue, literals[at]) and (witness[at] == NONE or residue.state[witness[at]] == GONE):
            found = find_witness(residue, index, literals[at])
            if found == NONE:
                return literals[at]
            witness[at] = found
    return NONE


cdef inline int find_witness(Residue residue, int index, Lit pivot) noexcept nogil:
    """An open clause that clashes with this one on the pivot, and on nothing else that the pivot can see."""
    cdef int other
    cdef Lit literal
    for other in list_at(&residue.holding, negated(pivot))[:list_size(&residue.holding, negated(pivot))]:
        residue.budget.ticks += 1
        if residue.state[other] == GONE:
            continue
        hold(residue, index)
        residue.budget.ticks += size_at(residue.clauses, other)
        for literal in clause_at(residue.clauses, other)[:size_at(residue.clauses, other)]:
            if (residue.holder[negated(literal)] == index and literal != negated(pivot)
                    and sees(residue, pivot, literal)):
                break
        else:
            return other
    return NONE


cdef inline void hold(Residue residue, int index) noexcept nogil:
    cdef Lit literal
    if residue.held != index:
        residue.held = index
        residue.budget.ticks += size_at(residue.clauses, index)
        for literal in clause_at(residue.clauses, index)[:size_at(residue.clauses, index)]:
            residue.holder[literal] = index
