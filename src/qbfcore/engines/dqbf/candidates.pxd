cimport cython
from libcpp.vector cimport vector

from qbfcore.aig.aig cimport Edge
from qbfcore.circuit.tseitin cimport Encoder
from qbfcore.engines.dqbf.cells cimport CellEngine
from qbfcore.util.literal cimport Ints, Lit


@cython.final
cdef class Candidates:
    cdef CellEngine engine
    cdef Ints inputs               # the universals, and the existentials that the matrix reads, in order
    cdef Ints forced               # by literal: the edge under which a clause forces it
    cdef vector[Ints] forcing      # by literal: for each of those clauses its other literals, then their count
    cdef Ints table, fallback      # by variable: the edge over its cells, and the input for all other valuations
    cdef size_t tabled             # the cells that the tables have
    cdef Encoder verifier
    cdef Ints link                 # by variable: the verifier's literal that ties it to its function, or NONE
    cdef int most_variables        # of the verifier, before it is built anew without its outdated gates

    cdef int force(self, Ints* clause) except -1 nogil
    cdef int explain(self, Lit literal, Ints* clause) except -1 nogil
    cdef int find_counterexample(self) except -1 nogil
    cdef Edge function(self, int variable) except -1 nogil
    cdef int adopt(self) except -1 nogil
