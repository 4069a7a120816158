from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from qbfcore.base.budget cimport Budget
from qbfcore.base.flat cimport Flat
from qbfcore.base.literal cimport Lit, Verdict


cdef class Engine:
    cdef readonly Flat formula
    cdef Budget budget
    cdef uint64_t random
    cdef vector[char] move    # by variable; what counts is the outermost block, when its player wins

    cdef Verdict decide(self) except Verdict.ERROR nogil
    cdef void play(self, Lit literal) noexcept nogil
    cdef bint has_universal_clause(self) noexcept nogil
