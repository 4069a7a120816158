cimport cython
from libcpp.algorithm cimport includes
from libcpp.vector cimport vector

from qbfcore.util.budget cimport Budget
from qbfcore.util.literal cimport Ints, Lit
from qbfcore.util.players cimport is_universal_level


@cython.final
cdef class Flat:
    # The prefix. Variables are numbered from the outside in. Even levels are existential and odd ones universal;
    # only level 0 can be empty.
    cdef readonly int variables
    cdef Ints name, level
    # A DQBF has the existentials that read nothing at level 0, all universals at level 1 and the rest at level 2.
    cdef readonly bint dependent
    cdef Ints scope               # for each variable of a DQBF, an index into `scopes`
    cdef vector[Ints] scopes      # sorted sets of universals; the first is empty
    # The matrix. A clause is sorted, so its innermost literal is its last, and holds no variable twice.
    cdef readonly int clauses
    cdef Ints literals, start

    cdef int add_variable(self, int name, bint universal) except -1 nogil
    cdef int add_clause(self, Ints* clause) except -1 nogil
    cdef bint reads(self, int existential, int universal) noexcept nogil
    cdef int reduce_clause(self, Ints* clause) except -1 nogil
    cpdef Flat with_prefix_only(self)
    cpdef Flat reduced(self, Budget budget)


cdef inline Lit* clause_at(Flat formula, int index) noexcept nogil:
    return formula.literals.data() + formula.start[index]


cdef inline int size_at(Flat formula, int index) noexcept nogil:
    return formula.start[index + 1] - formula.start[index]


cdef inline bint is_universal(Flat formula, int variable) noexcept nogil:
    return is_universal_level(formula.level[variable])


cdef inline int copy_clause(Flat formula, int index, Ints* out) except -1 nogil:
    out.assign(clause_at(formula, index), clause_at(formula, index) + size_at(formula, index))
    return 0


cdef inline bint may_see(Flat formula, int reader, int variable) noexcept nogil:
    """Whether the reader's function may use the variable's value. Under dependency sets, a universal sees nothing."""
    if not formula.dependent:
        return formula.level[variable] <= formula.level[reader]
    if is_universal(formula, reader) or is_universal(formula, variable):
        return not is_universal(formula, reader) and formula.reads(reader, variable)
    cdef Ints* own = &formula.scopes[formula.scope[reader]]
    cdef Ints* other = &formula.scopes[formula.scope[variable]]
    return own == other or includes(own.begin(), own.end(), other.begin(), other.end())
