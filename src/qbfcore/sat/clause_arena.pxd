"""Clauses in one array of 32-bit words, referred to by position, and the watches that point at them."""

from libc.string cimport memcpy

from qbfcore.util.literal cimport Ints, Lit
from qbfcore.util.short_vector cimport ShortVector

cdef enum:
    HEADER = 3          # words of a clause before its literals
    BINARY = -1         # the `clause` of a watch that is a whole binary clause
    MAX_WORDS = 2147483647

cdef struct Clause:
    int size
    int cursor          # where the last search for a literal to watch ended
    unsigned char glue
    unsigned char used  # reductions left until it counts as idle
    unsigned char learnt
    unsigned char state

cdef enum ClauseState:
    FRESH, VIVIFIED, GARBAGE

cdef struct Watch:
    Lit blocker         # another literal of the clause: when it is true, the clause is not visited
    int clause

ctypedef ShortVector[Watch] Watches


cdef inline Clause* arena_clause(Ints* arena, int reference) noexcept nogil:
    return <Clause*>(arena.data() + reference)


cdef inline Lit* literals_of(Clause* clause) noexcept nogil:
    return <Lit*>clause + HEADER


cdef inline int arena_add(Ints* arena, const Lit* literals, int size) except -1 nogil:
    cdef size_t reference = arena.size()
    if reference + HEADER + size > MAX_WORDS:
        with gil:
            raise MemoryError("the clause arena is full")
    arena.resize(reference + HEADER + size)
    cdef Clause* clause = arena_clause(arena, reference)
    clause.size = size
    clause.cursor = 2
    if size:
        memcpy(literals_of(clause), literals, size * sizeof(Lit))
    return reference


cdef inline int add_watch(Watches* watches, Lit blocker, int clause) except -1 nogil:
    cdef Watch watch
    watch.blocker, watch.clause = blocker, clause
    watches.push_back(watch)
    return 0
