from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from qbfcore.aig.aig cimport Edge
from qbfcore.aig.substitution cimport Substitution
from qbfcore.engines.abstraction.level_solvers cimport LevelSolvers
from qbfcore.engines.common.circuit_engine cimport CircuitEngine
from qbfcore.engines.common.clause_sharing cimport ClauseSharer
from qbfcore.engines.common.last_level cimport Responder
from qbfcore.util.literal cimport Ints, Verdict


cdef class Abstraction(CircuitEngine):
    cdef LevelSolvers whole
    cdef list owned
    cdef vector[void*] parts     # sets of solvers that share only the first move, if there are several
    cdef Substitution substitution
    cdef Responder responder
    cdef ClauseSharer sharer           # or None
    cdef int outermost           # levels before this one have no choice, and learn nothing
    cdef bint is_optimistic
    cdef bint is_game            # many blocks over gates, few clauses: encode both ways, and make no copies
    cdef int64_t refinements, collected, expansions, expansion_nodes, words_left

    cdef int split(self, int first) except -1 nogil
    cdef Verdict play_parts(self, int first) except Verdict.ERROR nogil
    cdef int keep_rules_apart(self, Ints* refuted, Ints* part_of_rule) except -1 nogil
    cdef Verdict play_out(self, LevelSolvers levels, int level, int top, Ints* cube) except Verdict.ERROR nogil
    cdef Verdict respond(self, LevelSolvers levels, int level) except Verdict.ERROR nogil
    cdef int carry_outward(self, LevelSolvers levels, Ints* cube, int winner, int top, Ints* spare) except -2 nogil
    cdef int apply_move(self, int level, Ints* edges, Ints* cube) except -1 nogil
    cdef int record_move(self, Ints* cube) except -1 nogil
    cdef int forbid(self, LevelSolvers levels, int level, Ints* cube) except -1 nogil
    cdef int expand(self, LevelSolvers levels) except -1 nogil
