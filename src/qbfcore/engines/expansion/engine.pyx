"""Counterexample-guided expansion (Janota, Klieber, Marques-Silva and Clarke 2012) on a circuit.

A player picks a move that meets its goals as far as they are propositional, and each remaining goal is a game that the
opponent begins. When the opponent wins one, that goal with the reply put in, and with fresh copies of the later moves,
becomes another goal, two blocks shallower. Structural hashing shares what the copies have in common.
"""

cimport cython
from libc.stdint cimport INT64_MAX, uint64_t

from qbfcore.aig.aig cimport ONE, depth_of, input_variable
from qbfcore.aig.substitution cimport image_of, replace
from qbfcore.circuit.components cimport split_goal
from qbfcore.circuit.qaig cimport Qaig, goal_of
from qbfcore.engines.common.hinting cimport hint_at_list
from qbfcore.sat.clause_exchange cimport Exchange
from qbfcore.util.budget cimport Budget
from qbfcore.util.literal cimport ERROR, FALSE, NONE, TRUE, UNKNOWN, Ints, edge_to, negated, node_of
from qbfcore.util.table cimport table_set

cdef enum:
    PLAIN_REPLIES = 100   # before equations are solved: where a few constants will do, they keep the copies simpler
    TRIAL_TICKS = 2000000  # that sweeping the copies may cost, and more for each node that it saves
    TICKS_PER_MERGE = 1000
    WORTH_MERGING = 4     # one in so many of a copy's nodes must go
    MOST_SWEPT = 300000   # nodes, of some 130 bytes each
    STRATEGY_PART = 16    # of the limit on nodes, for choosing replies: another engine may find a smaller strategy
    HINTED_RULES = 3      # a shorter decision list is not worth a copy of the goal among the hints
    GAME_NODES = 50       # what a game's solver counts for against the limit on nodes


@cython.final
cdef class Subgame:
    """One player's choice of a move."""


cdef class CegarExpansion(CircuitEngine):
    def __init__(self, Qaig circuit not None, Budget budget not None, uint64_t seed=0, int64_t most_nodes=INT64_MAX,
                 Exchange exchange=None, int variant=0, bint leads=False):
        """One that `leads` takes no clauses, so that it searches as it would alone. Its variants do take them."""
        CircuitEngine.__init__(self, circuit, budget, seed)
        if exchange is not None:
            self.sharer = ClauseSharer(exchange, self.aig.nodes.size(), variant, variant or not leads)
        self.games, self.most_nodes, self.reply = [], most_nodes, Substitution(self.aig)
        self.responder, self.copies, self.replies = Responder(), Sweeper(self.aig, budget, seed), RefinementTree()

    def run(self, bint certify=False) -> bool | None:
        # The helpers refer back to the engine, and a cycle would hold its memory until the next collection.
        self.matcher = Matcher(self)
        try:
            return CircuitEngine.run(self, certify)
        finally:
            self.matcher = self.games = None

    def counters(self) -> dict[str, int]:
        return {"refinements": self.refinements, "learnt_functions": self.matches + self.learnt_functions,
                "mirrored_replies": self.mirrored,
                "swept_responses": self.responder.answers, "merged_copies": self.merges,
                "collected_nodes": self.copies.collected, "parts": self.parts,
                "shared_clauses": 0 if self.sharer is None else self.sharer.port.received}

    def first_moves(self) -> int:
        return ONE if self.sharer is None else self.sharer.all_taken(self.aig)

    cdef Verdict decide(self) except ERROR nogil:
        cdef int first = self.formula.level[0] if self.formula.variables else 0
        cdef void* game = self.first_game(goal_of(self.circuit, first), first)
        cdef Verdict outcome = UNKNOWN    # of the subgame that has just ended, for its first player
        cdef int blocks = depth_of(self.aig, self.circuit.root) - first + 1
        if self.certifies and blocks > 2:
            self.keep_replies(<Subgame>game, blocks > 3)
        self.begin_move(first)
        self.stack.push_back(game)
        while not self.stack.empty():
            if self.is_too_large():
                return UNKNOWN
            outcome = self.step(<Subgame>self.stack.back(), outcome)
            if outcome != UNKNOWN:
                self.stack.pop_back()
        # The refinements alone are a strategy for a winner who has no move but the first and the last.
        if self.certifies and blocks > 2 + (outcome == TRUE):
            with gil:
                self.certifies = self.follow_replies(<Subgame>game, outcome == TRUE)
        elif self.certifies and blocks == 2 + (outcome == TRUE) and not self.parts and self.refinements >= HINTED_RULES:
            hint_at_list(self, first + blocks - 1)
        return TRUE if (outcome == TRUE) != first else FALSE

    cdef bint is_too_large(self) noexcept nogil:
        return <int64_t>self.aig.nodes.size() + GAME_NODES * self.game_count > self.most_nodes

    cdef int keep_replies(self, Subgame first, bint of_both) except -1 nogil:
        cdef void* second
        first.root = self.replies.add_root()
        for second in first.subgames:
            (<Subgame>second).branch = first.root
            if of_both:
                self.keep_replies(<Subgame>second, False)
        return 0

    cdef int follow_replies(self, Subgame first, bint has_won) except -1:
        """Returns False if they give no strategy within the limit on nodes."""
        cdef int level = first.solver.depth
        cdef void* second
        lost = [(first.root, self.aig.conjoin(goal_of(self.circuit, level), self.first_moves()))]
        if has_won:
            lost = []
            for second in first.subgames:
                if (<Subgame>second).is_original:
                    lost.append(((<Subgame>second).root, (<Subgame>second).goal))
        self.strategy.rules.clear()
        self.games.clear()
        for root, goal in lost:
            if not self.replies.add_rules(self, root, goal, level + has_won, self.most_nodes // STRATEGY_PART):
                return False
        return True

    cdef Verdict step(self, Subgame game, Verdict subgame) except ERROR nogil:
        """Returns the game's outcome, or UNKNOWN once it has begun a subgame or has paused."""
        cdef Verdict response
        if subgame == TRUE:
            self.refine(game, <Subgame>game.subgames[game.unchecked])
        if subgame != FALSE:
            response = self.respond(game)
            if response != TRUE:
                return response
            game.unchecked = game.subgames.size()
        if not game.unchecked:
            return TRUE
        game.unchecked -= 1
        self.stack.push_back(game.subgames[game.unchecked])
        return UNKNOWN

    cdef Verdict respond(self, Subgame game) except ERROR nogil:
        if game.subgames.empty() and self.stack.size() > 1:
            return self.responder.respond(game.solver, game.goal, self)
        if self.sharer is not None and self.stack.size() == 1:
            return self.sharer.respond(game.solver, self)
        return self.solve_level(game.solver)

    cdef void* first_game(self, Edge goal, int first) except NULL nogil:
        """Parts that fall apart once the first move is made are games of their own."""
        cdef Ints parts
        split_goal(self.aig, goal, first + 2, PART_NODES, &parts, self.budget)
        cdef void* game = self.new_game(goal if parts.empty() else ONE, first, True)
        for goal in parts:
            self.add_goal(<Subgame>game, goal, True)
        self.parts = parts.size()
        return game

    cdef void* new_game(self, Edge goal, int depth, bint is_original) except NULL nogil:
        """The game and the chain of subgames below it."""
        cdef void* top = NULL
        cdef void* parent = NULL
        cdef void* game
        while True:
            with gil:
                created = Subgame()
                created.solver = Encoder(self.aig, self.budget, depth, self.circuit.gates > 0)
                created.learner = TreeLearner(self)
                created.goal, created.is_original, created.root = goal, is_original, NONE
                self.games.append(created)
                game = <void*>created
            self.game_count += 1
            self.budget.ticks += 2000
            if parent == NULL:
                top = game
            else:
                (<Subgame>parent).subgames.push_back(game)
            if depth_of(self.aig, goal) <= depth:
                (<Subgame>game).solver.require(goal)
                return top
            self.require_outer_part(<Subgame>game, goal)
            parent, goal, depth = game, negated(goal), depth + 1

    cdef int require_outer_part(self, Subgame game, Edge goal) except -1 nogil:
        cdef Ints conjuncts, outer
        cdef Edge edge
        self.aig.conjuncts(goal, &conjuncts)
        for edge in conjuncts:
            if depth_of(self.aig, edge) <= game.solver.depth:
                outer.push_back(edge)
                if game.is_original:
                    table_set(&game.facts, edge, True)
        return game.solver.require(self.aig.conjoin_all(&outer))

    cdef int add_goal(self, Subgame game, Edge goal, bint is_original) except -1 nogil:
        if depth_of(self.aig, goal) <= game.solver.depth:
            return game.solver.require(goal)
        self.require_outer_part(game, goal)
        game.subgames.push_back(self.new_game(negated(goal), game.solver.depth + 1, is_original))
        return 0

    cdef int refine(self, Subgame game, Subgame won) except -1 nogil:
        cdef int depth = won.solver.depth
        cdef bint is_last = depth_of(self.aig, won.goal) <= depth
        self.refinements += 1
        if is_last and won.is_original and game.root == NONE and self.refine_by_mirror(game, won):
            return 0
        self.put_in_reply(won, self.reply)
        cdef bint has_batch = won.learner.observe(self.reply, depth)
        if is_last and won.learner.samples > PLAIN_REPLIES:
            self.matches += self.matcher.match(self.reply, won.goal, depth) > 0
        self.add_refinement(game, won, self.reply, is_last)
        if has_batch:
            self.learnt_functions += 1
            self.put_in_functions(won, self.reply)
            self.add_refinement(game, won, self.reply, is_last)
        return 0

    cdef int refine_by_mirror(self, Subgame game, Subgame won) except -1 nogil:
        """False if the game does not suit that."""
        cdef Ints functions
        cdef size_t at
        if won.mirror is None:
            with gil:
                won.mirror = Mirror()
            won.mirror.prepare(self, won.goal, won.solver.depth, self.reply, &game.facts)
        if won.mirror.goal == NONE or not self.evaluate(won.mirror.goal):
            return False
        if won.mirror.is_alike:
            if self.stack.size() == 1:    # a promise to the portfolio: such formulas take few refinements
                self.budget.open_branches = 0
            won.mirror.leave_little_room(game.solver)
        won.mirror.change_little(self, won.solver)
        self.put_in_reply(won, self.reply)
        won.mirror.follow_guards(self, self.reply)
        for at in range(self.reply.inputs.size() if self.certifies else 0):
            functions.push_back(image_of(self.reply, edge_to(self.reply.inputs[at])))
        cdef Edge wins = won.mirror.winning_moves(self, self.reply, &game.facts)
        for at in range(functions.size()):
            self.strategy.add_rule(wins, input_variable(self.reply.inputs[at]), functions[at])
        self.mirrored += 1
        game.solver.require(negated(wins))
        return True

    cdef int put_in_reply(self, Subgame won, Substitution reply) except -1 nogil:
        """Constants for the winner's move, and fresh inputs for all later ones."""
        cdef int node, depth
        cdef Edge copy
        reply.begin(&won.goal, 1, won.solver.depth)
        for node in reply.inputs:
            depth = depth_of(self.aig, edge_to(node))
            if depth == won.solver.depth:
                replace(reply, node, self.value[node])
            else:
                copy = self.aig.add_input(depth - 2)
                replace(reply, node, copy)
                if self.certifies:
                    self.replies.add_copy(node_of(copy), node)
        return 0

    cdef int put_in_functions(self, Subgame won, Substitution reply) except -1 nogil:
        cdef size_t at
        won.learner.learn()
        self.put_in_reply(won, reply)
        for at in range(won.learner.targets.size()):
            replace(reply, won.learner.targets[at], won.learner.function[at])
        return 0

    cdef int add_refinement(self, Subgame game, Subgame won, Substitution reply, bint is_last) except -1 nogil:
        """In the formula's own last game, the replies also make up a decision list."""
        cdef Ints functions
        cdef Edge wins = won.goal
        cdef size_t at
        for at in range(reply.inputs.size() if self.certifies and won.is_original and is_last else 0):
            functions.push_back(image_of(reply, edge_to(reply.inputs[at])))
        cdef int first = self.aig.nodes.size(), subgames = game.subgames.size()
        cdef int branch = NONE if game.root == NONE else self.replies.add(won.branch, reply, won.solver.depth)
        reply.apply(&wins, 1, self.budget)
        wins = self.swept(wins, first)
        for at in range(functions.size()):
            self.strategy.add_rule(wins, input_variable(reply.inputs[at]), functions[at])
        self.add_goal(game, negated(wins), False)
        if <int>game.subgames.size() > subgames:
            (<Subgame>game.subgames.back()).branch = branch
        return 0

    cdef Edge swept(self, Edge copy, int first) except -1 nogil:
        """Merge a copy with the earlier ones. A few merges would save nothing, and blur its shape for the solver."""
        cdef size_t known = self.copies.samples.size()
        if (not self.circuit.gates or known > MOST_SWEPT
                or self.sweep_ticks > TRIAL_TICKS + TICKS_PER_MERGE * self.merges):
            return copy
        cdef int64_t began = self.budget.ticks, nodes = self.aig.nodes.size() - first
        cdef Edge merged = self.copies.sweep(copy)
        cdef int64_t saved = nodes - <int64_t>(self.copies.samples.size() - known)
        self.sweep_ticks += self.budget.ticks - began
        if WORTH_MERGING * saved <= nodes:
            return copy
        self.merges += saved
        return self.copies.collect(merged, first, known)
