cimport cython
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from qbfcore.bdd.unique_table cimport Bdd, Nodes
from qbfcore.util.literal cimport Ints

cdef struct Halves:    # a function where one variable is false, and where it is true
    Bdd low
    Bdd high


@cython.final
cdef class LevelSizes:
    cdef Nodes nodes
    cdef vector[Halves] copy            # of the nodes, numbered from the bottom up; 0 is the constant
    cdef Ints numbers                   # in the copy, by node
    cdef Ints ends                      # by place: its nodes are from `ends[place + 1]` up to `ends[place]`
    cdef vector[short] place            # by number
    cdef vector[short] first_reader     # by number, the place of its highest reader; -1 if it is held
    cdef Ints sizes                     # by place, the nodes if the variable went there; NONE where it did not look
    cdef int best, growth_percent

    cdef vector[uint64_t] keys          # a set of pairs of edges, with 0 in the empty slots
    cdef size_t used
    cdef vector[Halves] cofactors       # upward: by number
    cdef Ints leaving                   # upward: by place, the variable's nodes whose highest reader is there
    cdef vector[vector[Halves]] waiting    # downward: the variable's nodes, by the place of their first other variable
    cdef vector[unsigned char] stays    # downward: by number, whether the node is still needed as it is

    cdef int take(self) except -1 nogil
    cdef int best_place(self, int start) except -1 nogil
