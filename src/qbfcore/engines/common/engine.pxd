from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from qbfcore.formula.flat cimport Flat
from qbfcore.formula.strategy cimport Strategy
from qbfcore.util.budget cimport Budget
from qbfcore.util.literal cimport Lit, Verdict


cdef class Engine:
    cdef readonly Flat formula
    cdef Budget budget
    cdef uint64_t random
    cdef vector[unsigned char] move    # by variable; what counts is the outermost block, when its player wins
    cdef readonly Strategy strategy   # None unless one is wanted and the engine can give it
    cdef bint certifies

    cdef Verdict decide(self) except Verdict.ERROR nogil
    cdef void play(self, Lit literal) noexcept nogil
    cdef int finish(self, bint value) except -1 nogil
    cdef int has_universal_clause(self) except -1 nogil
