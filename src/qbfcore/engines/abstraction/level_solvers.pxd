cimport cython
from libcpp.vector cimport vector

from qbfcore.aig.aig cimport Aig, Edge
from qbfcore.util.budget cimport Budget
from qbfcore.util.literal cimport Ints


@cython.final
cdef class LevelSolvers:
    cdef Aig aig
    cdef Edge root               # what the existential player wants
    cdef int last                # the innermost level
    cdef bint both_ways
    cdef list owned
    cdef vector[void*] solvers   # by level
    cdef vector[Ints] duties     # by level: the parts of the matrix that its player must make true
    cdef Edge last_goal          # all that the last level requires, or NONE if that may change

    cdef int new_solver(self, int level, Budget budget) except -1
    cdef int borrow_solvers(self, LevelSolvers whole, int top) except -1
    cdef int share_out(self, int top, bint is_optimistic) except -1 nogil
