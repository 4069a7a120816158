"""Universal reduction under the reflexive resolution-path dependency scheme (Slivovsky and Szeider 2016).

An existential depends on a universal only if the universal's two literals reach its two, along clauses that are joined
by opposite literals of inner existentials. The joining variables may include the existential itself: leaving it out is
unsound. The scheme contains the standard one, which ignores the signs. Under dependency sets, the joining variables are
the universal's readers, and the independent ones stop reading it (Wimmer, Scholl, Wimmer and Becker 2016).
"""

from libcpp.vector cimport vector

from qbfcore.formula.clause_database cimport carries_move, depends_on, has_time, is_active, row_at
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport NONE, Ints, Lit, is_negative, negated, negative, positive, variable_of
from qbfcore.util.players cimport is_universal_level
from qbfcore.util.vectors cimport fill

cdef enum:
    FULLY_ENTERED = -2

cdef struct Search:
    vector[unsigned char] reached    # by literal: bit 0 from the positive universal, bit 1 from the negative one
    Ints found
    Ints entry              # by clause: the literal through which it was first entered
    Ints entered


cdef int reduce_by_dependencies(Database db) except -1 nogil:
    """Returns the number of literals or dependencies removed."""
    cdef Search search
    cdef Ints clauses
    cdef int variable, index, removed = 0
    cdef Lit literal
    search.reached.resize(2 * db.variables)
    for variable in range(db.variables - 1, -1, -1):
        if (not is_universal_level(db.level[variable]) or not is_active(db, variable) or carries_move(db, variable)
                or not has_time(db)):
            continue
        follow_paths(db, positive(variable), &search)
        follow_paths(db, negative(variable), &search)
        if db.dependent:
            removed += narrow_readers(db, variable, &search)
        for literal in range(positive(variable), positive(variable + 1)):
            clauses.assign(db.holding(literal).begin(), db.holding(literal).end())
            for index in clauses:
                if not has_dependent(db, index, &search):
                    db.strengthen(index, literal)
                    db.record.open_level = min(db.record.open_level, db.level[variable])
                    removed += 1
        for literal in search.found:
            search.reached[literal] = 0
        search.found.clear()
    return removed


cdef int narrow_readers(Database db, int universal, Search* search) except -1 nogil:
    cdef Ints narrowed
    cdef int variable, scope, removed = 0
    fill(&narrowed, db.scopes.sets.size(), NONE)
    spend(db.budget, 4 * db.variables)
    for variable in range(db.variables):
        if (is_active(db, variable) and depends_on(db, variable, universal)
                and not is_dependent(positive(variable), search)):
            scope = db.scope[variable]
            if narrowed[scope] == NONE:
                narrowed[scope] = db.scopes.without(scope, universal)
            db.narrow(variable, narrowed[scope])
            removed += 1
    return removed


cdef inline bint is_dependent(Lit literal, Search* search) noexcept nogil:
    return search.reached[literal] & (
        search.reached[negated(literal)] >> 1 | search.reached[negated(literal)] << 1) != 0


cdef bint has_dependent(Database db, int index, Search* search) noexcept nogil:
    cdef Lit literal
    for literal in row_at(db, index)[:db.rows[index].size]:
        if is_dependent(literal, search):
            return True
    return False


cdef int follow_paths(Database db, Lit start, Search* search) except -1 nogil:
    cdef size_t head = search.found.size()
    cdef int index, bit = 1 + is_negative(start)
    cdef Lit literal, through = start
    search.entry.resize(db.rows.size(), NONE)
    while True:
        for index in db.holding(through)[0]:
            if search.entry[index] == FULLY_ENTERED:
                continue
            search.entered.push_back(index)
            search.entry[index] = through if search.entry[index] == NONE else FULLY_ENTERED
            spend(db.budget, 6 + 2 * db.rows[index].size)
            for literal in row_at(db, index)[:db.rows[index].size]:
                if (literal != through and not search.reached[literal] & bit
                        and depends_on(db, variable_of(literal), variable_of(start))):
                    search.reached[literal] |= bit
                    search.found.push_back(literal)
        if head == search.found.size():
            break
        through = negated(search.found[head])
        head += 1
    for index in search.entered:
        search.entry[index] = NONE
    search.entered.clear()
    return 0
