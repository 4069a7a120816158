cimport cython
from libc.stdint cimport uint32_t, uint64_t
from libcpp.vector cimport vector

from qbfcore.engines.game.position cimport Key, Position
from qbfcore.util.budget cimport Budget
from qbfcore.util.literal cimport Ints
from qbfcore.util.table cimport Table

cdef struct Win:
    uint64_t signature
    uint32_t address    # 0 in an empty slot
    int step            # of the strategy graph, or else the nodes that it took; the least is overwritten first

cdef struct Pile:
    int literal      # that each of its lemmas watches
    Ints lemmas


@cython.final
cdef class TranspositionTable:
    cdef Budget budget
    cdef vector[Win] won       # a hash table
    cdef size_t won_count
    cdef Ints lemmas           # each is its shelf, whether it has been used, its step, its size, and its literals
    cdef vector[vector[Pile]] piles    # by shelf: a place in the prefix
    cdef Table pile_of         # by shelf and literal
    cdef size_t most_words

    cdef bint is_won(self, Key key, int* step) noexcept nogil
    cdef int add_won(self, Key key, int step) except -1 nogil
    cdef int is_lost(self, Position position, int shelf, Ints* nogood, int* step) except -1 nogil
    cdef int add_lost(self, int shelf, Ints* nogood, int step) except -1 nogil
