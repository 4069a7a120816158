cimport cython
from libc.stdint cimport int64_t
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from qbfcore.formula.flat cimport Flat
from qbfcore.formula.occurrences cimport Lists
from qbfcore.preprocess.colour_refinement cimport Partition
from qbfcore.util.budget cimport Budget
from qbfcore.util.literal cimport Ints, Lit
from qbfcore.util.table cimport Table

ctypedef pair[int64_t, Lit] Ranked
ctypedef pair[Lit, Lit] Image    # a literal, the same of each variable throughout, and what it becomes


@cython.final
cdef class Symmetries:
    cdef Flat formula
    cdef Budget budget
    cdef vector[vector[Image]] found   # each in one order of the variables, which follows the prefix
    cdef Lists graph                   # the literals, and then the clauses
    cdef Table clause_of               # by the hash of its literals
    cdef Partition left, right
    cdef Ints rank                     # by literal: renumbered in the order in which they came to stand alone
    cdef int ranked
    cdef Ints orbits, image, moved     # of literals; the last two for the permutation at hand

    cdef int find(self, int64_t ticks, int levels) except -1 nogil
    cdef double first_orbit_size(self) noexcept nogil
