cimport cython
from libc.stdint cimport int64_t
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from qbfcore.engines.lookahead.residual_formula cimport Part, ResidualFormula
from qbfcore.engines.lookahead.unit_propagation cimport State
from qbfcore.util.literal cimport Ints, Lit

cdef enum Rule:
    MOMS_ONLY, THRESHOLD, BY_DEPTH, AT_LEAST, WEIGHTED

cdef enum Width:
    # The predicates among which PROP_z chooses, each with more variables than the last.
    PROP_41, PROP_31, PROP_0


@cython.final
cdef class Satz:
    cdef State state
    cdef ResidualFormula residual
    cdef Rule rule
    cdef int least_binaries, least_each_sign, min_examined
    cdef Width width                 # what PROP_z is at this node; PROP_41 under any other rule
    cdef bint refine
    cdef Ints block, candidates
    cdef Ints implied                # by the probes of the variable under examination
    cdef vector[pair[double, int]] ranked
    cdef vector[double] weight       # by literal, for the candidates
    cdef vector[double] failures     # by variable: how often it has failed lately
    cdef int restarts
    cdef bint is_bold
    cdef int64_t failed, failed_inner

    cdef int select(self, Part part, int depth, bint is_first_pass) except -1 nogil
    cdef int weigh(self, Lit literal, int floor, double* weight) except -1 nogil
    cdef int examine(self) except -1 nogil
    cdef int probe_inner_variables(self, Part part) except -1 nogil
    cdef int weigh_by_occurrences(self, Part part) except -1 nogil
    cdef bint is_lopsided(self) noexcept nogil
    cdef void restart(self) noexcept nogil
    cdef Lit best(self) noexcept nogil
