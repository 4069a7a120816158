cimport cython
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from qbfcore.base.aig cimport Edge
from qbfcore.base.literal cimport Verdict
from qbfcore.circuit.encoder cimport Encoder
from qbfcore.circuit.engine cimport CircuitEngine
from qbfcore.circuit.response cimport Responder
from qbfcore.circuit.substitution cimport Substitution
from qbfcore.circuit.sweeping cimport Sweeper
from qbfcore.circuit.trading cimport Trader
from qbfcore.engines.expansion.matching cimport Matcher
from qbfcore.engines.expansion.replies cimport Replies
from qbfcore.engines.expansion.trees cimport TreeLearner

cdef enum:
    PART_NODES = 30    # of a part that is worth a game of its own


@cython.final
cdef class Game:
    cdef Encoder solver
    cdef TreeLearner learner      # of this game's moves, as replies to its parent
    cdef Edge goal                # the one that it began with
    cdef vector[void*] subgames   # a refinement comes after the goal that it refines
    cdef int unchecked            # the subgames before this one have yet to be played against the present move
    cdef bint is_original
    cdef int root                 # of the tree of replies that refine this game, or NONE if that is not kept
    cdef int branch               # of its parent's tree, whose goal it denies


cdef class Expansion(CircuitEngine):
    cdef list games
    cdef vector[void*] stack
    cdef Matcher matcher
    cdef Replies replies
    cdef int64_t most_nodes, game_count, refinements, matches, learnt_functions, parts
    cdef Substitution reply
    cdef Responder responder
    cdef Trader trader            # or None
    cdef Sweeper copies
    cdef int64_t sweep_ticks, merges

    cdef bint is_too_large(self) noexcept nogil
    cdef int keep_replies(self, Game first, bint of_both) except -1 nogil
    cdef int follow_replies(self, Game first, bint has_won) except -1
    cdef Verdict step(self, Game game, Verdict subgame) except Verdict.ERROR nogil
    cdef Verdict respond(self, Game game) except Verdict.ERROR nogil
    cdef void* first_game(self, Edge goal, int first) except NULL nogil
    cdef void* new_game(self, Edge goal, int depth, bint is_original) except NULL nogil
    cdef int require_outer_part(self, Game game, Edge goal) except -1 nogil
    cdef int add_goal(self, Game game, Edge goal, bint is_original) except -1 nogil
    cdef int refine(self, Game game, Game won) except -1 nogil
    cdef int put_in_reply(self, Game won, Substitution reply) except -1 nogil
    cdef int put_in_functions(self, Game won, Substitution reply) except -1 nogil
    cdef int add_refinement(self, Game game, Game won, Substitution reply, bint is_last) except -1 nogil
    cdef Edge swept(self, Edge copy, int first) except -1 nogil
