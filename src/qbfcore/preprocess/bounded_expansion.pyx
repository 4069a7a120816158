"""Cost-bounded universal expansion (Biere 2004).

∀u Φ is Φ[0] ∧ Φ[1], with a second copy of those readers of u that clauses connect to it: the standard dependency
scheme. The record restores Skolem functions, but no function and no value of u. So a universal that is part
of the user's first move is never expanded.
"""

from libcpp.vector cimport vector

from qbfcore.formula.clause_database cimport carries_move, copy_row, depends_on, has_time, is_active, row_at
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport NONE, Ints, Lit, drop, holds, is_negative, literal_of, negative, positive, variable_of
from qbfcore.util.players cimport is_universal_level
from qbfcore.util.vectors cimport fill

cdef enum:
    MOST_TRIED = 24    # innermost universals whose cost is computed

cdef struct Scope:
    Ints variables     # the universal, then the existentials to copy
    Ints clauses
    vector[unsigned char] has_variable
    vector[unsigned char] has_clause


cdef int expand_cheapest(Database db) except -1 nogil:
    """Expand a universal of the innermost block if that leaves at most so many literals. Returns whether it did."""
    cdef Scope scope
    cdef int variable, innermost = 0, best = NONE, tried = 0
    cdef long cost, least = db.most_literals - db.size
    scope.has_variable.resize(db.variables)
    scope.has_clause.resize(db.rows.size())
    for variable in range(db.variables):
        if is_universal_level(db.level[variable]) and is_active(db, variable) and not carries_move(db, variable):
            innermost = max(innermost, db.level[variable])
    for variable in range(db.variables if innermost else 0):
        if db.level[variable] == innermost and is_active(db, variable) and tried < MOST_TRIED and has_time(db):
            tried += 1
            cost = find_scope(db, variable, least, &scope)
            if cost < least:
                best, least = variable, cost
    if best == NONE:
        return False
    find_scope(db, best, least + 1, &scope)
    expand(db, best, &scope)
    return True


cdef long find_scope(Database db, int universal, long limit, Scope* scope) except -1 nogil:
    """Returns the literals of the clauses that would be doubled, and stops once they reach the limit."""
    cdef size_t head = 0
    cdef int variable, index
    cdef long cost = 0
    cdef Lit literal, other
    for variable in scope.variables:
        scope.has_variable[variable] = False
    for index in scope.clauses:
        scope.has_clause[index] = False
    scope.clauses.clear()
    fill(&scope.variables, 1, universal)
    while head < scope.variables.size() and cost < limit:
        for literal in range(2 * scope.variables[head], 2 * scope.variables[head] + 2):
            for index in db.holding(literal)[0]:
                if scope.has_clause[index]:
                    continue
                scope.has_clause[index] = True
                scope.clauses.push_back(index)
                cost += db.rows[index].size if head else 0
                spend(db.budget, 6 + 2 * db.rows[index].size)
                for other in row_at(db, index)[:db.rows[index].size]:
                    variable = variable_of(other)
                    if depends_on(db, variable, universal) and not scope.has_variable[variable]:
                        scope.has_variable[variable] = True
                        scope.variables.push_back(variable)
        head += 1
    return cost


cdef int expand(Database db, int universal, Scope* scope) except -1 nogil:
    """The originals stand for u false, the copies for u true."""
    cdef Ints copy, clause
    cdef int variable, index, sign
    cdef size_t at
    cdef Lit[2] condition = [negative(universal), 0]
    copy.resize(db.variables)
    db.record.open.push_back(universal)
    for variable in scope.variables.data()[1:scope.variables.size()]:
        copy[variable] = db.add_variable(db.level[variable], db.scope[variable])
        for sign in range(2):
            condition[1] = literal_of(copy[variable], not sign)
            db.record.add(literal_of(variable, sign), condition, 2)
    for index in scope.clauses:
        copy_row(db, index, &clause)
        if holds(&clause, positive(universal)):
            db.strengthen(index, positive(universal))
            continue
        if holds(&clause, negative(universal)):
            drop(&clause, negative(universal))
            db.remove(index)
        for at in range(clause.size()):
            if scope.has_variable[variable_of(clause[at])]:
                clause[at] = literal_of(copy[variable_of(clause[at])], is_negative(clause[at]))
        db.add(&clause)
    return 0
