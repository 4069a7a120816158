cimport cython
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from qbfcore.sat.clause_arena cimport Watches
from qbfcore.sat.trail cimport Trail
from qbfcore.util.budget cimport Budget
from qbfcore.util.heap cimport Heap
from qbfcore.util.literal cimport Ints, Lit
from qbfcore.util.random cimport pair_key
from qbfcore.util.table cimport Table, table_get

cdef enum Dependencies:
    LEARNT      # only those that conflicts have shown
    PREFIX


@cython.final
cdef class Constraints:
    cdef Budget budget
    cdef Dependencies dependencies
    cdef int variables
    cdef Ints level                 # by variable; its parity is the owner
    cdef Ints arena                 # a clause's `cursor` is the player who must satisfy it
    cdef vector[Watches] watches
    cdef Ints unwatched             # clauses that are unit whatever is assigned
    cdef Trail trail
    cdef Ints reason, decided_at, level_start
    cdef vector[unsigned char] phase
    cdef Heap heap
    cdef Table learnt_pairs
    cdef vector[Ints] needs, waiting    # by variable: its learnt dependencies; those that wait for it to be decided
    cdef int64_t propagations

    cdef int make_room(self, int more) except -1 nogil
    cdef int add_variable(self, int level) except -1 nogil
    cdef int add(self, Ints* literals, int player, int glue) except -1 nogil
    cdef int attach(self, int reference) except -1 nogil
    cdef int start(self) except -2 nogil
    cdef int propagate(self) except -2 nogil
    cdef int assign(self, Lit literal, int reason) except -1 nogil
    cdef int backtrack(self, int level) except -1 nogil
    cdef int decide(self) except -1 nogil
    cdef int reduce(self) except -1 nogil


cdef inline bint depends(Constraints store, int variable, int opposed) noexcept nogil:
    return store.level[opposed] < store.level[variable] and (
        store.dependencies == PREFIX or table_get(&store.learnt_pairs, pair_key(variable, opposed)) >= 0)
