cimport cython
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from qbfcore.util.budget cimport Budget
from qbfcore.util.literal cimport Ints

ctypedef vector[double] Reals

cdef struct Variable:    # a column, or the sum of a row
    int64_t low, high
    double unit          # the tableau counts it in these, so that all entries are of one size
    int place            # outside the basis its position, and else the complement of its line; or ABSENT

cdef struct Entry:
    int column
    int64_t weight

cdef struct Row:
    Variable total
    int first, end       # of its entries
    int idle             # the relaxations in a row for which it has been slack


@cython.final
cdef class Simplex:
    cdef Budget budget
    cdef vector[Variable] columns    # the caller narrows their bounds
    cdef Reals cost                  # by column
    cdef vector[Row] rows
    cdef vector[Entry] entries
    cdef Reals value, margin         # after `relax`, by column: in the optimum, and its reduced cost

    cdef vector[Reals] tableau       # a line for each basic variable, by the positions of the others
    cdef Ints basic, other           # by line and by position: a column, or the complement of a row
    cdef Reals line_value, norm      # by line
    cdef Reals other_value, reduced  # by position
    cdef Ints support                # the positions in which the line in hand is not zero
    cdef long pivots

    cdef int add_column(self, int64_t high, double cost) except -1 nogil
    cdef int add_row(self, vector[Entry]* entries, int64_t low, int64_t high) except -1 nogil
    cdef int relax(self, double enough, double* bound) except -1 nogil
