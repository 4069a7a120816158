"""Variable elimination by resolution, and gate substitution.

An existential can be replaced by a function of variables that it sees. Its gate is one such function. So is "true only
where a clause needs it", if it sees all variables of the clauses with that sign; the others may have any.
"""

from libc.stdint cimport uint64_t
from libcpp.algorithm cimport sort
from libcpp.vector cimport vector

from qbfcore.circuit.gate_detection cimport clash, find_gate
from qbfcore.formula.clause_database cimport ELIMINATE, has_time, is_active, row_at, sees
from qbfcore.preprocess.subsumption cimport subsume
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport Ints, Lit, holds, negated, negative, positive, variable_of
from qbfcore.util.players cimport is_universal_level

cdef enum:
    MOST_PAIRS = 4000        # of clauses to resolve for one variable
    LONGEST_RESOLVENT = 100

cdef struct Work:
    Ints outer      # the variable's clauses in which it sees every variable
    Ints gate
    Ints pairs      # the clauses to resolve, two by two
    Ints clause


cdef int eliminate_variables(Database db) except -1 nogil:
    """The cheapest first, each if it adds at most `db.most_growth` clauses. Returns how many went."""
    cdef vector[uint64_t] order
    cdef uint64_t entry
    cdef int variable, eliminated = 0
    cdef long pairs
    cdef Work work
    for variable in range(db.variables):
        pairs = <long>db.count[positive(variable)] * db.count[negative(variable)]
        if db.touched[variable] & ELIMINATE and not is_universal_level(db.level[variable]) and 0 < pairs <= MOST_PAIRS:
            order.push_back(<uint64_t>pairs << 32 | variable)
    sort(order.begin(), order.end())
    spend(db.budget, db.variables + 10 * order.size())
    for entry in order:
        variable = <int>entry
        if not has_time(db):
            break
        db.touched[variable] &= ~ELIMINATE
        if is_active(db, variable) and eliminate(db, variable, &work):
            eliminated += 1
            db.settle()
            subsume(db)
    return eliminated


cdef int list_outer(Database db, Lit literal, Ints* outer) except -1 nogil:
    """Append the literal's clauses in which it sees every variable. Returns whether that is all of them."""
    cdef int index, count = 0
    cdef Lit other
    for index in db.holding(literal)[0]:
        db.budget.ticks += 4 + db.rows[index].size
        for other in row_at(db, index)[:db.rows[index].size]:
            if not sees(db, variable_of(literal), variable_of(other)):
                break
        else:
            outer.push_back(index)
            count += 1
    return count == db.count[literal]


cdef int eliminate(Database db, int variable, Work* work) except -1 nogil:
    cdef Lit side = positive(variable), literal
    cdef int index
    cdef size_t at
    if <long>db.count[side] * db.count[side + 1] > MOST_PAIRS:
        return False
    work.outer.clear()
    cdef bint has_positive = list_outer(db, side, &work.outer)
    cdef bint has_negative = list_outer(db, negated(side), &work.outer)
    if find_gate(db, variable, &work.outer, &work.gate):
        has_positive = has_negative = True
    else:
        work.gate.clear()
    if not (has_positive or has_negative) or not choose_pairs(db, variable, work):
        return False
    side += not has_positive or (has_negative and db.count[side + 1] < db.count[side])
    for index in db.holding(side)[0]:
        if work.gate.empty() or holds(&work.gate, index):
            db.record.add(side, row_at(db, index), db.rows[index].size)
    db.record.add(negated(side), NULL, 0)
    for at in range(0, work.pairs.size(), 2):
        work.clause.clear()
        for index in work.pairs.data()[at:at + 2]:
            for literal in row_at(db, index)[:db.rows[index].size]:
                if variable_of(literal) != variable:
                    work.clause.push_back(literal)
        db.add(&work.clause)
    for literal in range(positive(variable), positive(variable + 1)):
        for index in db.holding(literal)[0]:
            db.remove(index)
    return True


cdef int choose_pairs(Database db, int variable, Work* work) except -1 nogil:
    """With a gate, resolvents of two other clauses are implied. Returns False if there would be too many."""
    cdef int first, second
    cdef size_t most = db.count[positive(variable)] + db.count[negative(variable)] + db.most_growth
    cdef bint in_gate
    work.pairs.clear()
    for first in db.holding(positive(variable))[0]:
        in_gate = work.gate.empty() or holds(&work.gate, first)
        for second in db.holding(negative(variable))[0]:
            if (in_gate or holds(&work.gate, second)) and not clash(db, first, second, variable):
                if work.pairs.size() == 2 * most or db.rows[first].size + db.rows[second].size > LONGEST_RESOLVENT:
                    return False
                work.pairs.push_back(first)
                work.pairs.push_back(second)
    return True
