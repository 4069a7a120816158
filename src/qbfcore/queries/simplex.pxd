cimport cython
from libcpp.vector cimport vector

from qbfcore.util.budget cimport Budget
from qbfcore.util.literal cimport Ints

ctypedef vector[double] Reals


@cython.final
cdef class Simplex:
    cdef Budget budget
    cdef Reals cost                 # by variable
    cdef vector[Ints] rows          # the variables of each, ...
    cdef Ints needs                 # ... and how many of them it needs
    cdef vector[unsigned char] low, high    # by variable; the caller sets them
    cdef Reals value, margin        # after `relax`, by variable: in the optimum, and its reduced cost

    # The slack of row r is the variable `cost.size() + r`.
    cdef vector[Reals] tableau      # each basic variable, by the others and last a constant
    cdef Ints basic, other
    cdef Ints place                 # by variable: its column, or the complement of its line
    cdef Reals reduced, column_value, line_value
    cdef long pivots

    cdef int add_row(self, Ints* variables, int need) except -1 nogil
    cdef int relax(self, double* bound) except -1 nogil
