"""Expansion that goes on from one call to the next, on a graph that the caller adds to.

When the goal grows, a move that has lost still loses, so every refinement stays. The replies that made them are put
into the new conjuncts too, with the same copies of the last block: a plan that grows by a step is then still tested
against all the cases that have refuted shorter ones.
"""

from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

from qbfcore.aig.aig cimport ONE, ZERO, Aig, Edge, depth_of
from qbfcore.aig.substitution cimport Substitution, image_of, replace
from qbfcore.circuit.components cimport split_goal
from qbfcore.circuit.qaig cimport Qaig
from qbfcore.circuit.sweeping cimport Sweeper
from qbfcore.engines.common.assumptions cimport assume, blamed, respond_until, smaller_core
from qbfcore.engines.expansion.engine cimport PART_NODES, CegarExpansion, Subgame
from qbfcore.engines.expansion.reply_generalization cimport Matcher
from qbfcore.formula.flat cimport Flat
from qbfcore.util.budget cimport Budget
from qbfcore.util.items cimport take_items
from qbfcore.util.literal cimport ERROR, NONE, TRUE, UNKNOWN, Ints, Verdict, edge_to, negated
from qbfcore.util.table cimport Table, table_get, table_set

cdef enum:
    KEPT_REPLIES = 64    # the latest; each costs a copy of whatever is added


cdef class IncrementalExpansion(CegarExpansion):
    """The first player's level is `outermost`, 0 or 1. After an exception it must not be used again."""

    cdef Subgame first
    cdef int64_t end          # of the present turn, in ticks
    cdef vector[Table] kept   # each reply, by the node of an input
    cdef int64_t reply_count

    def __init__(self, Aig aig not None, int outermost, Budget budget not None, uint64_t seed, int64_t most_nodes):
        CegarExpansion.__init__(self, Qaig(Flat()), budget, seed, most_nodes)
        self.aig, self.reply, self.copies = aig, Substitution(aig), Sweeper(aig, budget, seed)
        self.circuit.gates, self.matcher = 1, Matcher(self)
        self.first = <Subgame>self.new_game(ONE, outermost, True)

    def aim(self, Edge goal, Edge added) -> None:
        """The first player now wants `goal`. It implies the earlier goals, and `added` is what is new in it."""
        cdef Ints conjuncts, inner, parts
        cdef Edge edge
        cdef int level = self.first.solver.depth
        self.changed_at.resize(max(<int>self.changed_at.size(), depth_of(self.aig, goal) + 3))
        with nogil:
            # New conjuncts may contradict old ones, and then only the whole goal shows it, by folding to zero.
            self.require_outer_part(self.first, goal if goal == ZERO else added)
            if level < depth_of(self.aig, added) <= level + 2:
                self.replay(added)
            self.aig.conjuncts(goal, &conjuncts)
            for edge in conjuncts:
                if depth_of(self.aig, edge) > level:
                    inner.push_back(edge)
            edge = self.aig.conjoin_all(&inner, self.budget)
            split_goal(self.aig, edge, level + 2, PART_NODES, &parts, self.budget)
        self.oppose([edge] * (edge != ONE) if parts.empty() else parts)

    def restrict(self, Edge edge) -> None:
        """The first move must make it true."""
        self.first.solver.require(edge)

    def solve(self, selectors, assumptions, int64_t ticks) -> bool | None:
        """Whether the first player wins with these edges true, or None after about so many ticks."""
        cdef Verdict outcome = UNKNOWN
        self.end = self.responder.end = self.budget.ticks + ticks
        assume(self.first.solver, [*selectors, *assumptions])
        with nogil:
            self.stack.clear()
            self.stack.push_back(<void*>self.first)
            while not self.stack.empty() and (outcome != UNKNOWN or self.budget.ticks < self.end):
                if self.is_too_large():
                    break
                outcome = self.step(<Subgame>self.stack.back(), outcome)
                if outcome != UNKNOWN:
                    self.stack.pop_back()
        return outcome == TRUE if self.stack.empty() else None

    def close(self) -> None:
        """The helpers refer back to the engine, and a cycle would hold its memory until the next collection."""
        self.matcher = self.games = self.first = None

    @property
    def has_given_up(self) -> bool:
        return self.is_too_large()

    def core(self) -> list[int]:
        """After a loss: selectors and assumptions that suffice for it."""
        return blamed(self.first.solver)

    def smaller_core(self, core) -> list[int]:
        """For an existential first player, without selectors."""
        return smaller_core(self.first.solver, (), core)

    def values(self, given_edges) -> list[bool]:
        """After a win, under its move."""
        cdef Ints edges
        cdef Edge edge
        take_items(&edges, given_edges)
        return [self.evaluate(edge) != 0 for edge in edges]

    cdef int oppose(self, list parts) except -1:
        """A game for each. One whose part is as it was keeps what it has learnt, and those of other parts go."""
        cdef Subgame game
        cdef void* each
        before = [<Subgame>each for each in self.first.subgames]
        known = {game.goal: game for game in before if game.is_original}
        games = [known.get(negated(part)) or <Subgame>self.new_game(negated(part), self.first.solver.depth + 1, True)
                 for part in parts]
        self.first.subgames.clear()
        for game in games + [game for game in before if not game.is_original]:
            self.first.subgames.push_back(<void*>game)
        games = [self.first]
        for game in games:
            games.extend([<Subgame>each for each in game.subgames])
        self.games, self.game_count = games, len(games)
        return 0

    cdef int replay(self, Edge added) except -1 nogil:
        """Where a reply has no value for a new variable of the opponent, any will do."""
        cdef int node, depth, level = self.first.solver.depth + 1
        cdef Edge copy, image
        cdef size_t at
        self.reply.begin(&added, 1, level)
        for at in range(self.kept.size()):
            for node in self.reply.inputs:
                image, depth = table_get(&self.kept[at], node), depth_of(self.aig, edge_to(node))
                if image == NONE:
                    image = ZERO if depth == level else self.aig.add_input(depth - 2)
                    table_set(&self.kept[at], node, image)
                replace(self.reply, node, image)
            copy = added
            self.reply.apply(&copy, 1, self.budget)
            self.first.solver.require(copy)
        return 0

    cdef Verdict respond(self, Subgame game) except ERROR nogil:
        if game.subgames.empty() and game is not self.first:
            return CegarExpansion.respond(self, game)
        return respond_until(game.solver, self, self.end)

    cdef int add_refinement(self, Subgame game, Subgame won, Substitution reply, bint is_last) except -1 nogil:
        cdef Table* table
        cdef int node
        if game is self.first and won.is_original:
            self.kept.resize(min(self.reply_count + 1, <int64_t>KEPT_REPLIES))
            table = &self.kept[self.reply_count % KEPT_REPLIES]
            table.slots.clear()
            for node in reply.inputs:
                table_set(table, node, image_of(reply, edge_to(node)))
            self.reply_count += 1
        return CegarExpansion.add_refinement(self, game, won, reply, is_last)
