cimport cython
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from qbfcore.aig.aig cimport Edge
from qbfcore.aig.substitution cimport Substitution
from qbfcore.circuit.sweeping cimport Sweeper
from qbfcore.circuit.tseitin cimport Encoder
from qbfcore.engines.common.circuit_engine cimport CircuitEngine
from qbfcore.engines.common.clause_sharing cimport ClauseSharer
from qbfcore.engines.common.last_level cimport Responder
from qbfcore.engines.expansion.decision_trees cimport TreeLearner
from qbfcore.engines.expansion.mirroring cimport Mirror
from qbfcore.engines.expansion.refinement_tree cimport RefinementTree
from qbfcore.engines.expansion.reply_generalization cimport Matcher
from qbfcore.util.literal cimport Verdict
from qbfcore.util.table cimport Table

cdef enum:
    PART_NODES = 30    # of a part that is worth a game of its own


@cython.final
cdef class Subgame:
    cdef Encoder solver
    cdef TreeLearner learner      # of this game's moves, as replies to its parent
    cdef Edge goal                # the one that it began with
    cdef vector[void*] subgames   # a refinement comes after the goal that it refines
    cdef int unchecked            # the subgames before this one have yet to be played against the present move
    cdef bint is_original
    cdef Mirror mirror            # of an original last game, once it has been won
    cdef Table facts              # of an original game: the edges that its solver requires
    cdef int root                 # of the tree of replies that refine this game, or NONE if that is not kept
    cdef int branch               # of its parent's tree, whose goal it denies


cdef class CegarExpansion(CircuitEngine):
    cdef list games
    cdef vector[void*] stack
    cdef Matcher matcher
    cdef RefinementTree replies
    cdef int64_t most_nodes, game_count, refinements, matches, mirrored, learnt_functions, parts
    cdef Substitution reply
    cdef Responder responder
    cdef ClauseSharer sharer            # or None
    cdef Sweeper copies
    cdef int64_t sweep_ticks, merges

    cdef bint is_too_large(self) noexcept nogil
    cdef int keep_replies(self, Subgame first, bint of_both) except -1 nogil
    cdef int follow_replies(self, Subgame first, bint has_won) except -1
    cdef Verdict step(self, Subgame game, Verdict subgame) except Verdict.ERROR nogil
    cdef Verdict respond(self, Subgame game) except Verdict.ERROR nogil
    cdef void* first_game(self, Edge goal, int first) except NULL nogil
    cdef void* new_game(self, Edge goal, int depth, bint is_original) except NULL nogil
    cdef int require_outer_part(self, Subgame game, Edge goal) except -1 nogil
    cdef int add_goal(self, Subgame game, Edge goal, bint is_original) except -1 nogil
    cdef int refine(self, Subgame game, Subgame won) except -1 nogil
    cdef int refine_by_mirror(self, Subgame game, Subgame won) except -1 nogil
    cdef int put_in_reply(self, Subgame won, Substitution reply) except -1 nogil
    cdef int put_in_functions(self, Subgame won, Substitution reply) except -1 nogil
    cdef int add_refinement(self, Subgame game, Subgame won, Substitution reply, bint is_last) except -1 nogil
    cdef Edge swept(self, Edge copy, int first) except -1 nogil
