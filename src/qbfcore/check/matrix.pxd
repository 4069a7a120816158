cimport cython
from libcpp.vector cimport vector

from qbfcore.util.budget cimport Budget
from qbfcore.util.literal cimport Ints, Lit


@cython.final
cdef class Matrix:
    cdef Budget budget
    # Variables are numbered from 0, in the order in which they were given.
    cdef readonly int variables, clauses
    cdef Ints literals, start
    cdef Ints scope               # by variable: NONE for a universal, else an index into `scopes`
    cdef vector[Ints] scopes      # the sets of universals that existentials may read

    cdef int end_clause(self, bint is_dropped) except -1 nogil


@cython.final
cdef class Gates:
    cdef Ints order               # of all variables: a gate or a function comes after what it reads
    cdef Ints owner               # by clause: the variable that it helps to define, or NONE


cdef inline Lit* clause_at(Matrix matrix, int index) noexcept nogil:
    return matrix.literals.data() + matrix.start[index]


cdef inline int size_at(Matrix matrix, int index) noexcept nogil:
    return matrix.start[index + 1] - matrix.start[index]
