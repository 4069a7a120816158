"""Subsumption and strengthening. Both keep the matrix equivalent, so they hold under any prefix."""

from libc.stdint cimport uint64_t

from qbfcore.formula.clause_database cimport copy_row, has_time, row_at
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport NONE, Ints, Lit, negated, without_sign

cdef enum:
    MOST_CANDIDATES = 5000   # a clause whose rarest variable occurs more often subsumes too rarely for the cost


cdef int subsume(Database db) except -1 nogil:
    """Try each new clause against the others. Returns the number removed or shortened."""
    cdef int changes = 0
    cdef Ints clause, candidates
    while db.subsumed_until < db.rows.size() and has_time(db):
        db.subsumed_until += 1
        if db.rows[db.subsumed_until - 1].size:
            changes += subsume_with(db, db.subsumed_until - 1, &clause, &candidates)
            db.settle()
    return changes


cdef int subsume_with(Database db, int index, Ints* clause, Ints* candidates) except -1 nogil:
    cdef Lit literal, opposed, rarest = row_at(db, index)[0]
    cdef int other, matches, changes = 0, size = db.rows[index].size
    cdef uint64_t signature = db.rows[index].signature
    for literal in row_at(db, index)[:size]:
        if db.count[literal] + db.count[negated(literal)] < db.count[rarest] + db.count[negated(rarest)]:
            rarest = literal
    if db.count[rarest] + db.count[negated(rarest)] > MOST_CANDIDATES:
        return 0
    candidates.clear()
    for literal in range(without_sign(rarest), without_sign(rarest) + 2):
        for other in db.holding(literal)[0]:
            if not signature & ~db.rows[other].signature and db.rows[other].size >= size and other != index:
                candidates.push_back(other)
    spend(db.budget, 10 + 2 * (size + db.count[rarest] + db.count[negated(rarest)]))
    copy_row(db, index, clause)
    for literal in clause[0]:
        db.mark[literal] = 1
    for other in candidates[0]:
        matches, opposed = 0, NONE
        db.budget.ticks += 4 + db.rows[other].size
        for literal in row_at(db, other)[:db.rows[other].size]:
            matches += db.mark[literal]
            if db.mark[negated(literal)]:
                opposed = literal
        if matches == size:
            db.remove(other)
        elif matches == size - 1 and opposed != NONE:
            db.strengthen(other, opposed)
        else:
            continue
        changes += 1
    for literal in clause[0]:
        db.mark[literal] = 0
    return changes
