from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from qbfcore.base.aig cimport Edge
from qbfcore.base.literal cimport Ints, Verdict
from qbfcore.circuit.engine cimport CircuitEngine
from qbfcore.circuit.response cimport Responder
from qbfcore.circuit.substitution cimport Substitution
from qbfcore.circuit.trading cimport Trader
from qbfcore.engines.abstraction.ladder cimport Ladder


cdef class Abstraction(CircuitEngine):
    cdef Ladder whole
    cdef list owned
    cdef vector[void*] parts     # ladders that share only the first move, if there are several
    cdef Substitution substitution
    cdef Responder responder
    cdef Trader trader           # or None
    cdef int outermost           # levels before this one have no choice, and learn nothing
    cdef bint is_optimistic
    cdef bint is_game            # many blocks over gates, few clauses: encode both ways, and make no copies
    cdef int64_t refinements, collected, expansions, expansion_nodes, words_left

    cdef int split(self, int first) except -1 nogil
    cdef Verdict play_parts(self, int first) except Verdict.ERROR nogil
    cdef int keep_rules_apart(self, Ints* refuted, Ints* part_of_rule) except -1 nogil
    cdef Verdict play_out(self, Ladder ladder, int level, int top, Ints* cube) except Verdict.ERROR nogil
    cdef Verdict respond(self, Ladder ladder, int level) except Verdict.ERROR nogil
    cdef int carry_outward(self, Ladder ladder, Ints* cube, int winner, int top, Ints* spare) except -2 nogil
    cdef int apply_move(self, int level, Ints* edges, Ints* cube) except -1 nogil
    cdef int record_move(self, Ints* cube) except -1 nogil
    cdef int forbid(self, Ladder ladder, int level, Ints* cube) except -1 nogil
    cdef int expand(self, Ladder ladder) except -1 nogil
