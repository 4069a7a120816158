"""Counterexample-guided expansion (Janota, Klieber, Marques-Silva and Clarke 2012) on a circuit.

A player picks a move that meets its goals as far as they are propositional, and each remaining goal is a game that the
opponent begins. When the opponent wins one, that goal with the reply put in, and with fresh copies of the later moves,
becomes another goal, two blocks shallower. Structural hashing shares what the copies have in common.
"""

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

from qbfcore.base.aig cimport Edge, depth_of, is_gate
from qbfcore.base.budget cimport Budget
from qbfcore.base.circuit cimport Circuit, CircuitEngine
from qbfcore.base.literal cimport ERROR, FALSE, TRUE, UNKNOWN, Ints, Verdict
from qbfcore.base.vectors cimport fill
from qbfcore.engines.matching cimport Matcher
from qbfcore.engines.trees cimport TreeLearner
from qbfcore.sat.encoder cimport Encoder

cdef enum:
    PLAIN_REPLIES = 100   # before equations are solved: where a few constants will do, they keep the copies simpler
    GAME_NODES = 50       # what a game's solver counts for against the limit on nodes


@cython.final
cdef class Game:
    cdef Encoder solver
    cdef TreeLearner learner      # of this game's moves, as replies to its parent
    cdef Edge goal                # the one that it began with
    cdef vector[void*] subgames   # a refinement comes after the goal that it refines
    cdef int unchecked            # the subgames before this one have yet to be played against the present move
    cdef bint is_original


@cython.final
cdef class Expansion(CircuitEngine):
    cdef list games
    cdef vector[void*] stack
    cdef Matcher matcher
    cdef int64_t most_nodes, game_count, refinements, matches, learnt_functions
    cdef Ints edges

    def __init__(self, Circuit circuit not None, Budget budget not None, uint64_t seed, int64_t most_nodes):
        CircuitEngine.__init__(self, circuit, budget, seed)
        self.games, self.most_nodes = [], most_nodes

    def run(self, bint certify=False) -> bool | None:
        # The helpers refer back to the engine, and a cycle would hold its memory until the next collection.
        self.matcher = Matcher(self)
        try:
            return CircuitEngine.run(self, certify)
        finally:
            self.matcher = self.games = None

    def counters(self) -> dict[str, int]:
        return {"refinements": self.refinements, "learnt_functions": self.matches + self.learnt_functions}

    cdef Verdict decide(self) except ERROR nogil:
        cdef int first = self.formula.level[0] if self.formula.variables else 0
        cdef void* game = self.new_game(self.circuit.root ^ first, first, True)
        cdef Verdict outcome = UNKNOWN    # of the subgame that has just ended, for its first player
        self.begin_move(first)
        self.stack.push_back(game)
        while not self.stack.empty():
            if <int64_t>self.aig.nodes.size() + GAME_NODES * self.game_count > self.most_nodes:
                return UNKNOWN
            outcome = self.step(<Game>self.stack.back(), outcome)
            if outcome != UNKNOWN:
                self.stack.pop_back()
        # The refinements show a strategy only for a winner who has no move but the first and the last.
        if depth_of(self.aig, self.circuit.root) - first > 1 + (outcome == TRUE):
            self.certifies = False
        return TRUE if (outcome == TRUE) != first else FALSE

    cdef Verdict step(self, Game game, Verdict subgame) except ERROR nogil:
        """Returns the game's outcome, or UNKNOWN once it has begun a subgame."""
        if subgame == TRUE:
            self.refine(game, <Game>game.subgames[game.unchecked])
        if subgame != FALSE:
            if game.solver.respond(self) == FALSE:
                return FALSE
            game.unchecked = game.subgames.size()
        if not game.unchecked:
            return TRUE
        game.unchecked -= 1
        self.stack.push_back(game.subgames[game.unchecked])
        return UNKNOWN

    cdef void* new_game(self, Edge goal, int depth, bint is_original) except NULL nogil:
        """The game and the chain of subgames below it."""
        cdef void* top = NULL
        cdef void* parent = NULL
        cdef void* game
        while True:
            with gil:
                created = Game()
                created.solver = Encoder(self.aig, self.budget, depth, self.circuit.gates > 0)
                created.learner = TreeLearner(self)
                created.goal, created.is_original = goal, is_original
                self.games.append(created)
                game = <void*>created
            self.game_count += 1
            self.budget.ticks += 2000
            if parent == NULL:
                top = game
            else:
                (<Game>parent).subgames.push_back(game)
            if depth_of(self.aig, goal) <= depth:
                (<Game>game).solver.require(goal)
                return top
            self.require_outer_part(<Game>game, goal)
            parent, goal, depth = game, goal ^ 1, depth + 1

    cdef int require_outer_part(self, Game game, Edge goal) except -1 nogil:
        cdef Ints conjuncts, outer
        cdef Edge edge
        self.aig.conjuncts(goal, &conjuncts)
        for edge in conjuncts:
            if depth_of(self.aig, edge) <= game.solver.depth:
                outer.push_back(edge)
        return game.solver.require(self.aig.conjoin_all(&outer))

    cdef int add_goal(self, Game game, Edge goal) except -1 nogil:
        if depth_of(self.aig, goal) <= game.solver.depth:
            return game.solver.require(goal)
        self.require_outer_part(game, goal)
        game.subgames.push_back(self.new_game(goal ^ 1, game.solver.depth + 1, False))
        return 0

    cdef int refine(self, Game game, Game won) except -1 nogil:
        cdef int depth = won.solver.depth
        cdef size_t at
        cdef bint is_last = depth_of(self.aig, won.goal) <= depth
        self.refinements += 1
        self.put_in_reply(won)
        cdef bint has_batch = won.learner.observe(depth)
        if is_last and won.learner.samples > PLAIN_REPLIES:
            self.matches += self.matcher.match(won.goal, depth) > 0
        self.add_refinement(game, won, is_last)
        if has_batch:
            self.learnt_functions += 1
            won.learner.learn()
            self.put_in_reply(won)
            for at in range(won.learner.targets.size()):
                self.image[won.learner.targets[at]] = won.learner.function[at]
            self.add_refinement(game, won, is_last)
        return 0

    cdef int put_in_reply(self, Game won) except -1 nogil:
        cdef int node, depth
        fill(&self.edges, 1, won.goal)
        self.collect(&self.edges, won.solver.depth)
        for node in self.nodes:
            depth = depth_of(self.aig, 2 * node)
            if not is_gate(self.aig, 2 * node):
                self.image[node] = self.value[node] if depth == won.solver.depth else self.aig.add_input(depth - 2)
        return 0

    cdef int add_refinement(self, Game game, Game won, bint is_last) except -1 nogil:
        """In the formula's own last game, the replies also make up a decision list."""
        cdef Ints reply
        cdef int node
        cdef size_t at
        for node in self.nodes.data()[:self.nodes.size() if self.certifies and won.is_original and is_last else 0]:
            if not is_gate(self.aig, 2 * node):
                reply.push_back(node - 1)
                reply.push_back(self.image[node])
        self.substitute(&self.edges)
        for at in range(0, reply.size(), 2):
            self.strategy.add_rule(self.edges[0], reply[at], reply[at + 1])
        return self.add_goal(game, self.edges[0] ^ 1)
