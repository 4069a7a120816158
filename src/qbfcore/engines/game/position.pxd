cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t
from libcpp.vector cimport vector

from qbfcore.formula.flat cimport Flat
from qbfcore.formula.occurrences cimport Lists
from qbfcore.sat.trail cimport Trail
from qbfcore.util.budget cimport Budget
from qbfcore.util.literal cimport Ints, Lit, Verdict

cdef enum:
    # A reason is a clause, or one of these.
    CHOSEN = -1      # a decision, or a pure universal
    HARMLESS = -2    # a pure existential, which no refutation needs

cdef struct Key:
    uint64_t signature    # of secret random words: this alone says that two positions are the same
    uint32_t address      # of fixed words: where the table keeps it, which is the same in every run

cdef struct Row:
    int first        # its place among the matrix's literals
    int size
    int left         # existential literals that have not been found false
    unsigned char is_open
    unsigned char is_idle    # it belongs to a gate that nobody has asked for yet

cdef struct Mark:
    int trail, closed, shortened, spare, spare_head, demands
    Key key


@cython.final
cdef class Position:
    cdef Budget budget
    cdef Flat matrix
    cdef int inputs
    cdef bint keeps_order               # no universal is set or reduced before its turn, so that a strategy can follow
    cdef Ints level, reason, place      # by variable; its place on the trail
    cdef vector[Row] rows
    cdef Lists holding
    cdef Ints count                     # by literal: the open clauses that hold it
    cdef vector[unsigned char] is_spent  # by literal: it is false, and its clauses know
    cdef Trail trail
    cdef Ints closed, shortened         # clauses, for undoing; a gate's own go in as ~index
    cdef int closed_size, shortened_size
    cdef Ints pure, spare               # literals to set; the second are gates that nobody reads
    cdef int spare_head
    cdef int demands                    # open clauses that are not idle
    cdef Key key
    cdef vector[uint64_t] secrets       # by item of the key, from the last clause to the last literal
    cdef int conflict
    cdef int64_t propagations

    cdef Verdict start(self) except Verdict.ERROR nogil
    cdef void assign(self, Lit literal, int reason) noexcept nogil
    cdef Verdict propagate(self, bint tidies) except Verdict.ERROR nogil
    cdef Mark mark(self) noexcept nogil
    cdef void undo(self, Mark* mark) noexcept nogil
