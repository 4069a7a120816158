cimport cython
from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

from qbfcore.formula.dependency_sets cimport DependencySets
from qbfcore.formula.reconstruction cimport Reconstruction
from qbfcore.util.budget cimport Budget
from qbfcore.util.literal cimport Ints, Lit, negative, positive
from qbfcore.util.players cimport is_universal_level

cdef enum Touch:
    # What a change to a variable's clauses makes worth another try.
    ELIMINATE = 1
    BLOCK = 2
    EVERYTHING = 3

cdef struct Row:
    int start
    int size               # 0 once the clause is removed
    uint64_t signature     # a bit for each variable, modulo 64


@cython.final
cdef class Database:
    cdef Budget budget
    cdef readonly Reconstruction record
    cdef bint is_false
    cdef bint universal_first
    cdef int variables, clauses
    cdef long size                   # literals in all
    cdef Ints level, literals
    cdef bint dependent              # then the levels are those of a `Flat` with dependency sets
    cdef DependencySets scopes
    cdef Ints scope                  # by variable: an existential's dependency set, or a universal's outer universals
    cdef vector[Row] rows
    cdef vector[Ints] occurrences    # by literal; may still list removed clauses
    cdef Ints count                  # by literal; exact
    cdef vector[unsigned char] touched
    cdef vector[signed char] mark    # by literal; all 0 between uses
    cdef Ints units, maybe_pure
    cdef size_t subsumed_until       # the clauses from here on have not yet been tried as subsumers
    cdef Ints clause, scratch
    cdef int64_t deadline            # in ticks, for the technique that is running
    cdef int most_growth             # clauses that eliminating a variable may add
    cdef long most_literals          # that an expansion may leave
    cdef uint64_t random
    cdef int64_t unit_count, pure_count
    cdef bint takes_pures

    cdef int add_variable(self, int level, int scope) except -1 nogil
    cdef int add(self, Ints* clause) except -1 nogil
    cdef int add_unit(self, Lit literal) except -1 nogil
    cdef int remove(self, int index) except -1 nogil
    cdef int strengthen(self, int index, Lit dropped) except -1 nogil
    cdef int narrow(self, int variable, int scope) except -1 nogil
    cdef Ints* holding(self, Lit literal) noexcept nogil
    cdef int record_outer(self, Lit witness, Ints* clause) except -1 nogil
    cdef int settle(self) except -1 nogil
    cdef int tidy(self) except -1 nogil


cdef inline Lit* row_at(Database db, int index) noexcept nogil:
    """Valid until the next clause is added."""
    return db.literals.data() + db.rows[index].start


cdef inline int copy_row(Database db, int index, Ints* out) except -1 nogil:
    out.assign(row_at(db, index), row_at(db, index) + db.rows[index].size)
    return 0


cdef inline bint is_active(Database db, int variable) noexcept nogil:
    return db.count[positive(variable)] + db.count[negative(variable)] > 0


cdef inline bint sees(Database db, int reader, int variable) noexcept nogil:
    """Whether the reader's function may use the variable's value. In a QBF: the variable is not inside the reader."""
    if not db.dependent:
        return db.level[variable] <= db.level[reader]
    if is_universal_level(db.level[variable]):
        return db.scopes.has(db.scope[reader], variable)
    return db.scopes.includes(db.scope[reader], db.scope[variable])


cdef inline bint depends_on(Database db, int variable, int universal) noexcept nogil:
    return not is_universal_level(db.level[variable]) and sees(db, variable, universal)


cdef inline bint has_time(Database db) noexcept nogil:
    return not db.is_false and db.budget.ticks < db.deadline


cdef inline bint carries_move(Database db, int variable) noexcept nogil:
    """Whether the user's first move may need this universal's value."""
    return db.universal_first and db.level[variable] == 1
