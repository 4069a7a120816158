"""Clausal abstraction with expansion refinement (Rabe and Tentrup 2015; Tentrup 2017), on a circuit (Janota 2018).

Each block has a SAT solver that sees the outer game only as the values of the gates where it meets this block. On
clauses those gates say "already satisfied"; on a recovered circuit both players see every gate. A win is a cube of
such gates. Going outward, the winner's moves are substituted into it, and the loser learns to avoid what is left.

Parts that share only the first move have solvers of their own below it, or else their cubes would multiply.
"""

from libc.stdint cimport INT32_MAX, uint64_t
from libcpp.algorithm cimport sort, unique

from qbfcore.aig.aig cimport ONE, ZERO, Aig, depth_of, input_variable, is_gate, take_work
from qbfcore.aig.substitution cimport replace
from qbfcore.circuit.components cimport split_goal
from qbfcore.circuit.qaig cimport Qaig, goal_of
from qbfcore.circuit.tseitin cimport Encoder, edge_behind
from qbfcore.engines.common.hinting cimport hint_at_list, reply_level
from qbfcore.sat.clause_exchange cimport Exchange
from qbfcore.util.budget cimport Budget, spend
from qbfcore.util.literal cimport ERROR, FALSE, NONE, TRUE, UNKNOWN, Lit, edge_to, is_negative, negated, negated_if
from qbfcore.util.players cimport is_universal_level, player_at
from qbfcore.util.vectors cimport fill

cdef enum:
    OPTIMISTIC_NODES = 1000000   # blocks times circuit size up to which every block gets the whole matrix
    EXPANSION_NODES = 3000000    # that expansion refinement may add
    NODE_WORDS = 40              # literals of refinements that take the memory of one node in a solver
    PART_NODES = 30              # of a part that is worth solvers of its own
    HINTED_RULES = 50            # a shorter decision list is checked soon enough, and is better off shrunk


cdef class Abstraction(CircuitEngine):
    def __init__(self, Qaig circuit not None, Budget budget not None, uint64_t seed=0, Exchange exchange=None,
                 int variant=0, int64_t most_nodes=INT32_MAX):
        """Unless it certifies, it counts as out of memory when its refinements take as much as `most_nodes`."""
        cdef Ints conjuncts
        CircuitEngine.__init__(self, circuit, budget, seed)
        self.sharer = None if exchange is None else ClauseSharer(exchange, self.aig.nodes.size(), variant)
        self.words_left = NODE_WORDS * most_nodes
        self.substitution, self.responder = Substitution(self.aig), Responder()
        cdef int last = max(depth_of(self.aig, circuit.root), 0)
        self.is_optimistic = circuit.gates and (last + 1) * self.aig.nodes.size() <= OPTIMISTIC_NODES
        self.aig.conjuncts(circuit.root, &conjuncts)
        self.is_game = self.is_optimistic and last > 2 and conjuncts.size() < circuit.gates // 4
        self.whole, self.owned = LevelSolvers(self.aig, circuit.root, last, budget, self.is_game), []

    def counters(self) -> dict[str, int]:
        cdef LevelSolvers levels
        cdef Encoder encoder
        propagations = conflicts = 0
        for encoder in {solver for levels in [self.whole, *self.owned] for solver in levels.owned}:
            propagations += encoder.sat.propagations
            conflicts += encoder.sat.conflicts
        return {"propagations": propagations, "conflicts": conflicts, "parts": self.parts.size(),
                "refinements": self.refinements, "expansions": self.expansions,
                "swept_responses": self.responder.answers, "collected_nodes": self.collected,
                "shared_clauses": 0 if self.sharer is None else self.sharer.port.received}

    def first_moves(self) -> int:
        return ONE if self.sharer is None else self.sharer.all_taken(self.aig)

    cdef Verdict decide(self) except ERROR nogil:
        cdef int first = self.formula.level[0] if self.formula.variables else 0
        cdef Ints cube
        self.begin_move(0)
        self.split(first)
        if not self.parts.empty():
            return self.play_parts(first)
        self.whole.share_out(0, self.is_optimistic)
        cdef Verdict verdict = self.play_out(self.whole, 0, 0, &cube)
        cdef int only_reply = reply_level(self, verdict)
        if self.certifies and self.refinements >= HINTED_RULES and self.whole.last == only_reply:
            hint_at_list(self, only_reply)
        return verdict

    cdef int split(self, int first) except -1 nogil:
        cdef Ints goals
        cdef Edge goal
        split_goal(self.aig, goal_of(self.circuit, first), first + 2, PART_NODES, &goals, self.budget)
        for goal in goals:
            if depth_of(self.aig, goal) <= first:
                (<Encoder>self.whole.solvers[first]).require(goal)
                continue
            spend(self.budget, 2000 * depth_of(self.aig, goal))
            with gil:
                part = LevelSolvers(
                    self.aig, negated_if(goal, first), depth_of(self.aig, goal), self.budget, self.is_game)
                part.borrow_solvers(self.whole, first)
                self.owned.append(part)
                self.parts.push_back(<void*>part)
            (<LevelSolvers>self.parts.back()).share_out(first, self.is_optimistic)
        return 0

    cdef Verdict play_parts(self, int first) except ERROR nogil:
        """A first move must win each part. The one that refuted the last move is tried first."""
        cdef Verdict wanted = verdict_for(first)
        cdef Ints cube, part_of_rule
        cdef Ints refuted    # by part: the first moves that its rules beat
        cdef size_t _, part = 0
        fill(&refuted, self.parts.size(), ZERO)
        while self.respond(self.whole, first) == TRUE:
            for _ in range(self.parts.size()):
                if self.play_out(<LevelSolvers>self.parts[part], first + 1, first + 1, &cube) != wanted:
                    break
                part_of_rule.resize(self.strategy.rules.size() if self.certifies else 0, part)
                part = (part + 1) % self.parts.size()
            else:
                return wanted
            if self.certifies:
                part_of_rule.resize(self.strategy.rules.size(), part)
                refuted[part] = self.aig.choose(self.aig.conjoin_all(&cube), ONE, refuted[part])
            self.forbid(self.whole, first, &cube)
        self.keep_rules_apart(&refuted, &part_of_rule)
        return verdict_for(first + 1)

    cdef int keep_rules_apart(self, Ints* refuted, Ints* part_of_rule) except -1 nogil:
        """Parts may share the second player's variables, so that player follows only the first part that it wins."""
        cdef Edge earlier = ZERO, edge
        cdef size_t at
        for at in range(refuted.size()):
            edge = refuted[0][at]
            refuted[0][at] = self.aig.conjoin(edge, negated(earlier))
            earlier = self.aig.choose(edge, ONE, earlier)
        for at in range(part_of_rule.size()):
            edge = self.aig.conjoin(self.strategy.rules[at].condition, refuted[0][part_of_rule[0][at]])
            self.strategy.rules[at].condition = edge
            spend(self.budget, take_work(self.aig))
        return 0

    cdef Verdict play_out(self, LevelSolvers levels, int level, int top, Ints* cube) except ERROR nogil:
        """From this level on, until one player has no move left at `top` or below. `cube` is then where that holds.

        UNKNOWN if a response pauses.
        """
        cdef int winner, first, rules
        cdef Verdict response
        cdef Lit literal
        cdef Ints spare
        while True:
            cube.clear()
            response = self.respond(levels, level)
            if response == UNKNOWN:
                return UNKNOWN
            if response == FALSE:
                for literal in (<Encoder>levels.solvers[level]).sat.core:
                    cube.push_back(edge_behind(<Encoder>levels.solvers[level], literal))
                if level == levels.last and level >= self.outermost + 2:
                    self.expand(levels)
                winner = level - 1
            elif level < levels.last:
                level += 1
                continue
            else:
                winner = level
            first, rules = self.aig.nodes.size(), self.strategy.rules.size() if self.certifies else 0
            level = self.carry_outward(levels, cube, winner, top, &spare)
            if self.circuit.gates:
                collect(self, first, rules, cube, &spare)
            if level == NONE:
                return verdict_for(winner)
            self.forbid(levels, level, cube)

    cdef Verdict respond(self, LevelSolvers levels, int level) except ERROR nogil:
        if level and level == levels.last and levels.last_goal != NONE:
            return self.responder.respond(<Encoder>levels.solvers[level], levels.last_goal, self)
        if shares_at(self, level):
            return self.sharer.respond(<Encoder>levels.solvers[level], self)
        return self.solve_level(<Encoder>levels.solvers[level])

    cdef int carry_outward(self, LevelSolvers levels, Ints* cube, int winner, int top, Ints* spare) except -2 nogil:
        """Put the winner's moves into the cube. Returns the innermost level from `top` on at which the loser could
        have avoided it, or NONE. The winner is given by one of its levels."""
        cdef int level
        for level in range(winner, top - 1, -1):
            self.budget.ticks += 4 + 2 * cube.size()
            if player_at(level) != player_at(winner):
                if reaches(self.aig, cube, level):
                    return level
                continue
            split_off(self.aig, cube, level, spare)
            spare.insert(spare.end(), levels.duties[level].begin(), levels.duties[level].end())
            if not spare.empty():
                self.apply_move(level, spare, cube)
        return NONE

    cdef int apply_move(self, int level, Ints* edges, Ints* cube) except -1 nogil:
        """Substitute the level's move into the edges, and add what is left of them to the cube."""
        cdef int node
        cdef Edge edge
        self.substitution.begin(edges.data(), edges.size(), level)
        for node in self.substitution.inputs:
            replace(self.substitution, node, self.value[node])
        self.substitution.apply(edges.data(), edges.size(), self.budget)
        for edge in edges[0]:
            if is_negative(edge) or not is_gate(self.aig, edge) or self.circuit.gates == 0:
                cube.push_back(edge)
            else:
                self.aig.conjuncts(edge, cube)
        sort(cube.begin(), cube.end())
        cube.erase(unique(cube.begin(), cube.end()), cube.end())
        if not cube.empty() and cube.front() == ONE:
            cube.erase(cube.begin())
        self.budget.ticks += 8 * edges.size()
        if self.certifies:
            self.record_move(cube)
        return 0

    cdef int record_move(self, Ints* cube) except -1 nogil:
        """Each variable that the win has read gets the rule, so that a later one cannot mix its move into this one."""
        cdef Edge condition = self.aig.conjoin_all(cube)
        cdef int node
        for node in self.substitution.inputs:
            self.strategy.add_rule(condition, input_variable(node), self.value[node])
        return 0

    cdef int forbid(self, LevelSolvers levels, int level, Ints* cube) except -1 nogil:
        """The cube becomes the clause against it."""
        cdef size_t at
        cdef int known = (<Encoder>levels.solvers[level]).sat.variables
        if self.words_left < 0 and not self.certifies:
            with gil:
                raise MemoryError
        self.refinements += 1
        for at in range(cube.size()):
            cube[0][at] = negated(cube[0][at])
        if shares_at(self, level):
            self.sharer.offer(<Encoder>levels.solvers[level], cube)
        (<Encoder>levels.solvers[level]).require_any(cube)
        self.words_left -= cube.size() + NODE_WORDS * ((<Encoder>levels.solvers[level]).sat.variables - known)
        return 0

    cdef int expand(self, LevelSolvers levels) except -1 nogil:
        """The last player has lost to the move before. Give its previous level a copy of the matrix under that move."""
        cdef Ints copy
        cdef int node, last = levels.last
        cdef size_t before = self.aig.nodes.size()
        if (self.certifies or self.is_game
                or self.expansion_nodes > min(<int64_t>EXPANSION_NODES, self.words_left // NODE_WORDS)):
            return 0
        copy.assign(levels.duties[last].begin(), levels.duties[last].end())
        self.substitution.begin(copy.data(), copy.size(), last - 1)
        for node in self.substitution.inputs:
            if depth_of(self.aig, edge_to(node)) == last:
                replace(self.substitution, node, self.aig.add_input(last - 2))
            else:
                replace(self.substitution, node, self.value[node])
        self.substitution.apply(copy.data(), copy.size(), self.budget)
        (<Encoder>levels.solvers[last - 2]).require(self.aig.conjoin_all(&copy))
        self.expansions += 1
        self.expansion_nodes += self.aig.nodes.size() - before
        return 0


cdef int collect(Abstraction engine, int first, size_t first_rule, Ints* cube, Ints* moved) except -1 nogil:
    """Drop the nodes from `first` on that neither the cube nor a new rule reads."""
    cdef size_t size = cube.size(), at, rules = engine.strategy.rules.size() if engine.certifies else 0
    for at in range(first_rule, rules):
        cube.push_back(engine.strategy.rules[at].condition)
    engine.collected += engine.aig.collect(first, cube, moved)
    for at in range(first_rule, rules):
        engine.strategy.rules[at].condition = cube[0][size + at - first_rule]
    cube.resize(size)
    return 0


cdef inline Verdict verdict_for(int winning_level) noexcept nogil:
    return FALSE if is_universal_level(winning_level) else TRUE


cdef inline bint shares_at(Abstraction engine, int level) noexcept nogil:
    return engine.sharer is not None and engine.formula.variables and level == engine.formula.level[0]


cdef inline bint reaches(Aig aig, Ints* edges, int level) noexcept nogil:
    cdef Edge edge
    for edge in edges[0]:
        if depth_of(aig, edge) >= level:
            return True
    return False


cdef inline int split_off(Aig aig, Ints* edges, int level, Ints* inner) except -1 nogil:
    """Move the edges that reach the level to `inner`."""
    cdef Edge edge
    cdef size_t kept = 0
    inner.clear()
    for edge in edges[0]:
        if depth_of(aig, edge) >= level:
            inner.push_back(edge)
        else:
            edges[0][kept] = edge
            kept += 1
    edges.resize(kept)
    return 0
