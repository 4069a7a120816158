"""What a search's assignment leaves of the clauses, and dynamic blocked-clause elimination (Lonsing et al. 2015).

The existential player has won if every open clause can be eliminated as blocked, or satisfied without its universals.
"""

cimport cython

from qbfcore.aig.aig cimport ZERO, Edge, disjoin, take_work
from qbfcore.formula.flat cimport clause_at, size_at
from qbfcore.formula.occurrences cimport index_clauses, list_at, list_size
from qbfcore.sat.solver cimport in_model
from qbfcore.util.budget cimport spend
from qbfcore.util.items cimport take_items
from qbfcore.util.literal cimport NONE, TRUE, is_negative, literal_of, negated, negated_if, positive, variable_of
from qbfcore.util.players cimport is_universal_level
from qbfcore.util.vectors cimport fill

cdef enum:
    CONFLICTS = 20    # for satisfying what is not blocked

cdef enum State:
    GONE, STUCK, QUEUED


@cython.final
cdef class DynamicQbce:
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


cdef int mark_open_clauses(DynamicQbce qbce) except -1 nogil:
    """Returns their number."""
    cdef Lit literal
    cdef int index, count = 0
    fill(&qbce.state, qbce.clauses.clauses, GONE)
    for index in range(qbce.clauses.clauses):
        for literal in clause_at(qbce.clauses, index)[:size_at(qbce.clauses, index)]:
            if qbce.value[literal] > 0:
                break
        else:
            qbce.state[index] = QUEUED
            count += 1
    spend(qbce.budget, qbce.clauses.literals.size())
    return count


cdef int repeat_removals(DynamicQbce qbce) except -1 nogil:
    """Most of the last call's hold again, and in their order none has to wait for another."""
    cdef Removal removal
    cdef size_t kept = 0
    for removal in qbce.removals:
        if (qbce.state[removal.clause] == QUEUED and is_free(qbce, removal.pivot)
                and find_witness(qbce, removal.clause, removal.pivot) == NONE):
            qbce.state[removal.clause] = GONE
            qbce.removals[kept] = removal
            kept += 1
        spend(qbce.budget, 4)
    qbce.removals.resize(kept)
    return 0


cdef inline Lit guessed_literal(DynamicQbce qbce, int index) noexcept nogil:
    """One that the guess makes true, or NONE."""
    cdef Lit literal
    qbce.budget.ticks += size_at(qbce.clauses, index)
    for literal in clause_at(qbce.clauses, index)[:size_at(qbce.clauses, index)]:
        if qbce.guess[variable_of(literal)] != is_negative(literal) and is_free(qbce, literal):
            return literal
    return NONE


cdef bint guess_holds(DynamicQbce qbce) noexcept nogil:
    cdef int index
    for index in range(qbce.clauses.clauses):
        if qbce.state[index] == STUCK and guessed_literal(qbce, index) == NONE:
            return False
    return True


cdef int find_guess(DynamicQbce qbce) except -1 nogil:
    """Returns False if it finds none that satisfies the clauses that are left."""
    cdef Ints clause
    cdef Lit literal
    cdef int index, variable
    qbce.sat.clear()
    qbce.sat.reserve(qbce.clauses.variables)
    for variable in range(qbce.clauses.variables):
        qbce.sat.prefer(literal_of(variable, not qbce.guess[variable]))
    spend(qbce.budget, 10 * qbce.clauses.variables)
    for index in range(qbce.clauses.clauses):
        if qbce.state[index] == STUCK and not qbce.sat.inconsistent:
            clause.clear()
            for literal in clause_at(qbce.clauses, index)[:size_at(qbce.clauses, index)]:
                if is_free(qbce, literal):
                    clause.push_back(literal)
            qbce.sat.add_clause(&clause)
            spend(qbce.budget, 10 + 4 * size_at(qbce.clauses, index))
    if qbce.sat.solve(CONFLICTS) != TRUE:
        return False
    for variable in range(qbce.clauses.variables):
        qbce.guess[variable] = in_model(qbce.sat, positive(variable))
    return True


cdef inline bint is_free(DynamicQbce qbce, Lit literal) noexcept nogil:
    return not qbce.value[literal] and not is_universal_level(qbce.level[variable_of(literal)])


cdef inline bint sees(DynamicQbce qbce, Lit pivot, Lit literal) noexcept nogil:
    return qbce.level[variable_of(literal)] <= qbce.level[variable_of(pivot)]


cdef int wake_partners(DynamicQbce qbce, int index) except -1 nogil:
    cdef Lit literal
    cdef int other
    for literal in clause_at(qbce.clauses, index)[:size_at(qbce.clauses, index)]:
        if is_free(qbce, literal):
            qbce.budget.ticks += list_size(&qbce.holding, negated(literal))
            for other in list_at(&qbce.holding, negated(literal))[:list_size(&qbce.holding, negated(literal))]:
                if qbce.state[other] == STUCK:
                    qbce.state[other] = QUEUED
                    qbce.queue.push_back(other)
    return 0


cdef Lit blocking_literal(DynamicQbce qbce, int index) noexcept nogil:
    """Or NONE."""
    cdef Lit* literals = clause_at(qbce.clauses, index)
    cdef int* witness = &qbce.witness[qbce.clauses.start[index]]
    cdef int at, found, size = size_at(qbce.clauses, index)
    for at in range(size):
        if is_free(qbce, literals[at]) and (witness[at] == NONE or qbce.state[witness[at]] == GONE):
            found = find_witness(qbce, index, literals[at])
            if found == NONE:
                return literals[at]
            witness[at] = found
    return NONE


cdef inline int find_witness(DynamicQbce qbce, int index, Lit pivot) noexcept nogil:
    """An open clause that clashes with this one on the pivot, and on nothing else that the pivot can see."""
    cdef int other
    cdef Lit literal
    for other in list_at(&qbce.holding, negated(pivot))[:list_size(&qbce.holding, negated(pivot))]:
        qbce.budget.ticks += 1
        if qbce.state[other] == GONE:
            continue
        hold(qbce, index)
        qbce.budget.ticks += size_at(qbce.clauses, other)
        for literal in clause_at(qbce.clauses, other)[:size_at(qbce.clauses, other)]:
            if (qbce.holder[negated(literal)] == index and literal != negated(pivot)
                    and sees(qbce, pivot, literal)):
                break
        else:
            return other
    return NONE


cdef inline void hold(DynamicQbce qbce, int index) noexcept nogil:
    cdef Lit literal
    if qbce.held != index:
        qbce.held = index
        qbce.budget.ticks += size_at(qbce.clauses, index)
        for literal in clause_at(qbce.clauses, index)[:size_at(qbce.clauses, index)]:
            qbce.holder[literal] = index
