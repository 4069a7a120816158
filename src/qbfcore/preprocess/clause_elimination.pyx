"""Blocked clauses and literals, with hidden and covered literals (Biere, Lonsing and Seidl 2011; Heule et al. 2015).

A literal is blocked in a clause when every resolvent on it is a tautology in a variable that it sees. Its
owner can then set it as it likes whenever the clause's outer literals are false: the existential player to satisfy the
clause, which may go, and the universal player to falsify the literal, which may go.

Under dependency sets, a universal sees what all of its readers know without it. Each of them can then tell when the
outer literals are false, and play as if the universal's literal were false too.
"""

from libcpp.vector cimport vector

from qbfcore.formula.clause_database cimport BLOCK, copy_row, has_time, row_at, sees
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport NONE, Ints, Lit, negated, variable_of
from qbfcore.util.players cimport is_universal_level
from qbfcore.util.vectors cimport fill

cdef enum:
    MOST_PARTNERS = 200     # clauses to resolve with on one literal
    LONGEST_EXTENSION = 60  # literals that may be added to one clause
    LONGEST_COVERED = 100   # each covered literal costs an entry as long as the clause

cdef enum:
    IN_CLAUSE = 1
    SHARED = 2              # among all partners seen so far


cdef int remove_blocked_clauses(Database db) except -1 nogil:
    return remove_clauses(db, False)


cdef int remove_covered_clauses(Database db) except -1 nogil:
    return remove_clauses(db, True)


cdef int remove_clauses(Database db, bint extended) except -1 nogil:
    cdef Ints clause, covered
    cdef vector[unsigned char] due
    cdef int index, variable, removed = 0
    cdef Lit literal
    due.assign(db.touched.begin(), db.touched.end())
    for variable in range(db.variables):
        db.touched[variable] &= ~BLOCK
    for index in range(db.rows.size() - 1, -1, -1):
        if not has_time(db):
            break
        for literal in row_at(db, index)[:db.rows[index].size]:
            if (due[variable_of(literal)] | db.touched[variable_of(literal)]) & BLOCK:
                break
        else:
            continue
        if is_redundant(db, index, extended, &clause, &covered):
            db.remove(index)
            removed += 1
    return removed


cdef int remove_blocked_literals(Database db) except -1 nogil:
    cdef Ints clause
    cdef int index, removed = 0
    cdef Lit literal, blocked
    if db.dependent:
        find_kernels(db)
    for index in range(db.rows.size()):
        if not has_time(db):
            break
        copy_row(db, index, &clause)
        spend(db.budget, 2 + clause.size())
        set_marks(db, &clause, IN_CLAUSE)
        blocked = NONE
        for literal in clause:
            if is_universal_level(db.level[variable_of(literal)]) and resolve_all(db, literal, NULL):
                blocked = literal
                break
        set_marks(db, &clause, 0)
        if blocked != NONE:
            db.record_outer(negated(blocked), &clause)
            db.strengthen(index, blocked)
            removed += 1
    return removed


cdef int find_kernels(Database db) except -1 nogil:
    """Give each universal the others that every dependency set with it has, or none if time runs out."""
    cdef Ints kernel, universals
    cdef int scope, universal
    fill(&kernel, db.variables, NONE)
    for universal in range(db.variables):
        if is_universal_level(db.level[universal]):
            db.scope[universal] = 0
    for scope in range(db.scopes.sets.size()):
        universals.assign(db.scopes.sets[scope].begin(), db.scopes.sets[scope].end())
        for universal in universals:
            if not has_time(db):
                return 0
            kernel[universal] = db.scopes.meet(scope if kernel[universal] == NONE else kernel[universal], scope)
    for universal in range(db.variables):
        if kernel[universal] != NONE:
            db.scope[universal] = db.scopes.without(kernel[universal], universal)
    return 0


cdef inline void set_marks(Database db, Ints* clause, int mark) noexcept nogil:
    cdef Lit literal
    for literal in clause[0]:
        db.mark[literal] = mark


cdef int is_redundant(Database db, int index, bint extended, Ints* clause, Ints* covered) except -1 nogil:
    """Grow the clause by literals that change nothing, until it is blocked or subsumed. Records how to undo that."""
    cdef size_t tried = 0, hidden = 0
    cdef size_t longest = db.rows[index].size + (LONGEST_EXTENSION if extended else 0)
    cdef bint redundant = False
    cdef Lit literal, added, blocked = NONE
    cdef Ints pivots    # by position in the clause: the literal that covers it, or NONE
    copy_row(db, index, clause)
    set_marks(db, clause, IN_CLAUSE)
    while not redundant and tried < clause.size():
        while extended and not redundant and hidden < clause.size() < longest:
            redundant = add_hidden(db, index, clause[0][hidden], clause)
            hidden += 1
        literal = clause[0][tried]
        tried += 1
        if redundant or is_universal_level(db.level[variable_of(literal)]):
            continue
        if resolve_all(db, literal, covered if clause.size() < longest else NULL):
            redundant, blocked = True, literal
        elif clause.size() < longest and clause.size() + covered.size() <= LONGEST_COVERED:
            for added in covered[0]:
                pivots.resize(clause.size(), NONE)
                pivots.push_back(literal)
                clause.push_back(added)
                db.mark[added] = IN_CLAUSE
    set_marks(db, clause, 0)
    if redundant:
        record_covers(db, clause, &pivots, covered)
    if blocked != NONE:
        db.record_outer(blocked, clause)
    spend(db.budget, 10 + 2 * clause.size())
    return redundant


cdef int record_covers(Database db, Ints* clause, Ints* pivots, Ints* condition) except -1 nogil:
    """A covered literal, when true, satisfies every partner that matters, so its pivot is free to change."""
    cdef size_t at
    for at in range(pivots.size()):
        if pivots[0][at] != NONE:
            condition.assign(clause.begin(), clause.begin() + at)
            condition.push_back(negated(clause[0][at]))
            db.record_outer(pivots[0][at], condition)
            db.budget.ticks += 4 * at
    return 0


cdef int add_hidden(Database db, int index, Lit literal, Ints* clause) except -1 nogil:
    """Unit propagation from the falsified clause, through the clauses of one literal. Returns True at a conflict."""
    cdef int other
    cdef Lit candidate, left
    if db.count[literal] > MOST_PARTNERS:
        return False
    for other in db.holding(literal)[0]:
        if other == index:
            continue
        left = NONE
        db.budget.ticks += 5
        for candidate in row_at(db, other)[:db.rows[other].size]:
            if not db.mark[candidate]:
                if left != NONE or db.mark[negated(candidate)]:
                    break
                left = candidate
        else:
            if left == NONE:
                return True
            clause.push_back(negated(left))
            db.mark[negated(left)] = IN_CLAUSE
    return False


cdef int resolve_all(Database db, Lit pivot, Ints* covered) except -1 nogil:
    """Whether the pivot is blocked in the marked clause. If not, `covered` gets the outer literals that all
    partners without a tautology share."""
    cdef int other, reader = variable_of(pivot)
    cdef Lit literal
    cdef bint blocked = True
    if covered != NULL:
        covered.clear()
    if db.count[negated(pivot)] > MOST_PARTNERS:
        return False
    for other in db.holding(negated(pivot))[0]:
        db.budget.ticks += 4 + db.rows[other].size
        for literal in row_at(db, other)[:db.rows[other].size]:
            if db.mark[negated(literal)] and literal != negated(pivot) and sees(db, reader, variable_of(literal)):
                break
        else:
            if covered == NULL:
                return False
            set_marks(db, covered, SHARED)
            db.scratch.clear()
            for literal in row_at(db, other)[:db.rows[other].size]:
                if (db.mark[literal] == SHARED if not blocked
                        else not db.mark[literal] and literal != negated(pivot) and sees(
                            db, reader, variable_of(literal))):
                    db.scratch.push_back(literal)
            set_marks(db, covered, 0)
            covered.swap(db.scratch)
            blocked = False
            if covered.empty():
                break
    return blocked
