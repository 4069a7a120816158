cimport cython
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from qbfcore.engines.lookahead.trace cimport Trace
from qbfcore.formula.flat cimport Flat
from qbfcore.formula.occurrences cimport Lists
from qbfcore.sat.clause_arena cimport Watches
from qbfcore.sat.trail cimport Trail
from qbfcore.util.budget cimport Budget
from qbfcore.util.literal cimport Ints, Lit

cdef enum:
    REAL = -1    # the floor of a propagation that assumes nothing


@cython.final
cdef class State:
    cdef Flat formula
    cdef Budget budget
    cdef bint reduction          # universal reduction finds units, and not only conflicts
    cdef Trail trail
    cdef Lit never               # a literal that is always false
    cdef Lists binary, ternary   # existential clauses, by a literal: the other one, or the other two
    cdef Ints arena              # all other clauses, existentials first; `cursor` counts those
    cdef vector[Watches] watches
    cdef Ints shortened          # pairs: the clauses that the last propagation cut to two literals
    cdef int shortened_size
    cdef unsigned char* move              # a real conflict notes here the universal values that cause it
    cdef int64_t propagations
    cdef Trace trace             # the universal player's

    cdef int load(self) except -1 nogil
    cdef int propagate(self, int floor) except -1 nogil
    cdef int fix(self, Lit literal) except -1 nogil
    cdef int note_probe(self, size_t traced, Lit literal, bint survives) except -1 nogil
    cdef int probe(self, Lit literal, int floor) except -1 nogil
