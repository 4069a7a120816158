"""Clause and cube learning with long-distance resolution and dependency learning (Peitl, Slivovsky and Szeider 2019).

Each player gets the circuit in clauses over gate variables of its own: the existential player to make it true, the
universal player to make it false, as in GhostQ. If it is nothing but clauses, cubes come from their models instead.

Dependencies only steer the search. What is learnt is derived by long-distance Q-resolution under the real prefix, and a
step that this forbids teaches a dependency instead.
"""

cimport cython
from libc.stdint cimport INT32_MAX, int64_t, uint64_t
from libcpp.algorithm cimport find, iter_swap

from qbfcore.aig.aig cimport ONE, Edge, depth_of, differ, input_literal, input_node, input_variable, is_gate, take_work
from qbfcore.circuit.qaig cimport Qaig, goal_of
from qbfcore.circuit.tseitin cimport Encoder
from qbfcore.engines.common.circuit_engine cimport CircuitEngine
from qbfcore.engines.common.hinting cimport complete_replies, hint_at_list, reply_level
from qbfcore.engines.qcdcl.constraints cimport LEARNT, PREFIX, Constraints, depends
from qbfcore.engines.qcdcl.model_generation cimport ModelGenerator
from qbfcore.engines.qcdcl.phases cimport Phases
from qbfcore.engines.qcdcl.qbce_cubes cimport QbceCubes
from qbfcore.engines.qcdcl.resolvent cimport MERGED, Resolvent, literal_in, sign_bit
from qbfcore.formula.flat cimport Flat, clause_at, copy_clause, size_at
from qbfcore.sat.clause_arena cimport Clause, arena_clause, literals_of
from qbfcore.sat.luby cimport Luby, luby_advance
from qbfcore.util.budget cimport Budget, spend
from qbfcore.util.literal cimport (
    ERROR, FALSE, NONE, TRUE, Ints, Lit, Verdict, edge_to, is_negative, literal_of, negated, negated_if, variable_of
)
from qbfcore.util.players cimport EXISTENTIAL, UNIVERSAL, is_universal_level, player_at
from qbfcore.util.random cimport pair_key
from qbfcore.util.table cimport table_set
from qbfcore.util.vectors cimport fill

cdef enum:
    RESTART_CONFLICTS = 128     # times the Luby sequence
    REDUCE_CONFLICTS = 2000     # before the first reduction; each later one waits REDUCE_STEP longer
    REDUCE_STEP = 200
    HINTED_REPLIES = 50         # a shorter decision list is checked soon enough, and is better off shrunk

cdef enum Lesson:
    FAILED = -1
    EMPTY, ASSERTED, DEPENDENCY, NEEDS_START


@cython.final
cdef class Qcdcl(CircuitEngine):
    cdef Constraints store
    cdef ModelGenerator cover                 # None if the universal player has clauses of its own
    cdef QbceCubes blocking           # None then too
    cdef Ints node_of, variable_of
    cdef Resolvent resolvent
    cdef Phases phases               # None unless it certifies
    cdef Ints learnt, dropped
    cdef int hinted_replies
    cdef int64_t conflicts, decisions, learnt_dependencies

    def __init__(self, Qaig circuit not None, Budget budget not None, uint64_t seed=0,
                 bint learns_dependencies=True, int hinted_replies=HINTED_REPLIES):
        CircuitEngine.__init__(self, circuit, budget, seed)
        self.store = Constraints(budget, LEARNT if learns_dependencies else PREFIX)
        self.hinted_replies = hinted_replies

    def counters(self) -> dict[str, int]:
        return {"nodes": self.decisions, "propagations": self.store.propagations, "conflicts": self.conflicts,
                "dependencies": self.learnt_dependencies,
                "blocked_cubes": 0 if self.blocking is None else self.blocking.successes}

    cdef Verdict decide(self) except ERROR nogil:
        cdef int player
        self.begin_move(0)
        fill(&self.variable_of, self.aig.nodes.size(), NONE)
        with gil:
            if not self.load_clauses(Flat()):
                for player in range(2):
                    self.load(player, Encoder(self.aig, self.budget, 0, True), Flat())
            self.resolvent = Resolvent(self.store, self.changed_at.size() + 1)
            self.phases = Phases(self.aig, self.resolvent) if self.certifies else None
        cdef Verdict verdict = self.search()
        cdef int only_reply = reply_level(self, verdict)
        if self.certifies and depth_of(self.aig, self.circuit.root) == only_reply:
            if complete_replies(self, only_reply, self.hinted_replies, self.cover is not None):
                hint_at_list(self, only_reply)
        return verdict

    cdef int load_clauses(self, Flat clauses) except -1:
        """Returns False unless the circuit is a conjunction of clauses."""
        cdef Ints clause
        cdef int variable, index, last = max(depth_of(self.aig, self.circuit.root), 0)
        with nogil:
            if not read_clauses(self, clauses):
                return False
            self.store.make_room(self.formula.variables)
            for variable in range(self.formula.variables):
                self.store.add_variable(self.formula.level[variable])
                self.node_of.push_back(input_node(variable))
            for index in range(clauses.clauses):
                copy_clause(clauses, index, &clause)
                self.store.unwatched.push_back(self.store.add(&clause, EXISTENTIAL, 0))
                spend(self.budget, 10 + clause.size())
        # A strategy and a first move are read from the literals that reduction drops.
        is_needed = self.certifies or not last or is_universal_level(last)
        self.cover = ModelGenerator(self.store, clauses, INT32_MAX if is_needed else last)
        self.cover.suggest_phases()
        self.blocking = QbceCubes(self.cover)
        return True

    cdef int load(self, int player, Encoder encoder, Flat clauses) except -1:
        cdef Ints mine, clause
        cdef int node, depth, index
        cdef Lit literal
        with nogil:
            encoder.require(goal_of(self.circuit, player))
            encoder.sat.simplify()
            encoder.sat.export(clauses)
            self.store.make_room(encoder.node_of.size())
            for node in encoder.node_of:
                depth = max(depth_of(self.aig, edge_to(node)), 0)
                if is_gate(self.aig, edge_to(node)) or not node:
                    self.variable_of[node] = NONE
                    depth += player_at(depth) != player
                if self.variable_of[node] == NONE:
                    self.variable_of[node] = self.store.add_variable(depth)
                    self.node_of.push_back(node)
                mine.push_back(self.variable_of[node])
            for index in range(clauses.clauses):
                clause.clear()
                for literal in clause_at(clauses, index)[:size_at(clauses, index)]:
                    clause.push_back(literal_of(mine[variable_of(literal)], is_negative(literal)))
                self.store.unwatched.push_back(self.store.add(&clause, player, 0))
                spend(self.budget, 10 + clause.size())
        return 0

    cdef Verdict search(self) except ERROR nogil:
        cdef int64_t next_restart = RESTART_CONFLICTS, next_reduction = REDUCE_CONFLICTS, reductions = 0
        cdef Luby luby = Luby(1, 1)
        cdef int lost = self.store.start()
        cdef Lesson lesson
        while True:
            if lost == NONE:
                lost = self.store.propagate()
            if lost != NONE or self.store.trail.size == self.store.variables:
                self.begin_resolvent(lost)
                lesson = self.analyse()
                if lesson == EMPTY:
                    return TRUE if self.resolvent.player == UNIVERSAL else FALSE
                lost = self.store.start() if lesson == NEEDS_START else NONE
            elif self.conflicts >= next_reduction:
                reductions += 1
                next_reduction = self.conflicts + REDUCE_CONFLICTS + REDUCE_STEP * reductions
                self.store.reduce()
                lost = self.store.start()
            elif self.conflicts >= next_restart:
                luby_advance(&luby)
                next_restart = self.conflicts + RESTART_CONFLICTS * luby.length
                self.store.backtrack(0)
                if self.cover is not None:
                    self.cover.suggest_phases()
            else:
                self.decisions += 1
                self.store.decide()

    cdef int begin_resolvent(self, int lost) except -1 nogil:
        """With the lost clause, or else with the cube of a model."""
        self.conflicts += 1
        if lost != NONE:
            self.resolvent.begin(arena_clause(&self.store.arena, lost).cursor)
            return self.take_clause(lost, NONE)
        self.resolvent.begin(UNIVERSAL)
        self.cover.find(self.store.trail.value.data(), &self.learnt)
        if self.blocking.shorten(&self.learnt) and self.certifies:
            self.blocking.add_rules(self.strategy, self.outer_part(&self.learnt))
        if self.certifies:
            self.phases.take(self.learnt.data(), self.learnt.size(), ONE)
        return self.resolvent.take(self.learnt.data(), self.learnt.size(), NONE)

    cdef Edge outer_part(self, Ints* negation) except -1 nogil:
        """What reduction leaves of this cube."""
        cdef Ints edges
        cdef Lit literal
        cdef int level, last = NONE
        for literal in negation[0]:
            level = self.store.level[variable_of(literal)]
            last = max(last, level) if is_universal_level(level) else last
        for literal in negation[0]:
            if self.store.level[variable_of(literal)] <= last:
                edges.push_back(self.falsity_of(literal))
        return self.aig.conjoin_all(&edges)

    cdef int take_clause(self, int reference, Lit pivot) except -1 nogil:
        cdef Clause* clause = arena_clause(&self.store.arena, reference)
        if self.certifies:
            self.phases.take(literals_of(clause), clause.size, ONE if pivot == NONE else self.falsity_of(pivot))
        return self.resolvent.take_clause(reference, NONE if pivot == NONE else variable_of(pivot))

    cdef inline Edge falsity_of(self, Lit literal) noexcept nogil:
        return negated_if(edge_to(self.node_of[variable_of(literal)]), not is_negative(literal))

    cdef Lesson analyse(self) except FAILED nogil:
        """Resolve on the player's own literals, the latest first, until the resolvent asserts one or has none."""
        cdef int at = self.store.trail.size, pivot
        cdef Lit literal
        while self.resolvent.size:
            at -= 1
            pivot = variable_of(self.store.trail.literals[at])
            if not self.resolvent.signs[pivot] or player_at(self.store.level[pivot]) != self.resolvent.player:
                continue
            self.reduce_resolvent()
            if self.resolvent.asserts(pivot):
                return self.assert_resolvent(pivot)
            if self.learn_dependencies(pivot):
                self.resolvent.clear()
                self.store.backtrack(self.store.decided_at[pivot] - 1)
                return DEPENDENCY if self.store.decided_at[pivot] else NEEDS_START
            self.resolvent.remove(pivot)
            self.take_clause(self.store.reason[pivot], self.store.trail.literals[at])
        self.reduce_resolvent()
        for literal in self.dropped:
            self.value[self.node_of[variable_of(literal)]] = is_negative(literal)
        return EMPTY

    cdef int reduce_resolvent(self) except -1 nogil:
        """Each such step is a rule of the opponent's: where the rest is false, falsify what was dropped."""
        cdef Lit literal
        cdef size_t at
        self.resolvent.reduce(&self.dropped)
        if not self.certifies or self.dropped.empty():
            return 0
        self.resolvent.literals(&self.learnt)
        for at in range(self.learnt.size()):
            literal = self.learnt[at]
            self.learnt[at] = self.falsity_of(literal)
            if self.resolvent.signs[variable_of(literal)] == MERGED:
                self.learnt[at] = differ(
                    self.aig, edge_to(self.node_of[variable_of(literal)]), self.phases.phase[variable_of(literal)])
        cdef Edge condition = self.aig.conjoin_all(&self.learnt)
        for literal in self.dropped:
            self.strategy.add_rule(condition, input_variable(self.node_of[variable_of(literal)]),
                                   negated(self.phases.phase[variable_of(literal)]))
        return spend(self.budget, take_work(self.aig))

    cdef int learn_dependencies(self, int pivot) except -1 nogil:
        """An opposing variable outside the pivot may not end up with both signs. Returns whether one would."""
        cdef Clause* clause = arena_clause(&self.store.arena, self.store.reason[pivot])
        cdef int64_t before = self.learnt_dependencies
        cdef Lit literal
        cdef int variable
        for literal in literals_of(clause)[:clause.size if self.store.dependencies == LEARNT else 0]:
            variable = variable_of(literal)
            if (self.resolvent.signs[variable] & sign_bit(negated(literal))
                    and self.store.level[variable] < self.store.level[pivot]
                    and not depends(self.store, pivot, variable)):
                table_set(&self.store.learnt_pairs, pair_key(pivot, variable), 0)
                self.store.needs[pivot].push_back(variable)
                self.learnt_dependencies += 1
        return self.learnt_dependencies > before

    cdef Lesson assert_resolvent(self, int pivot) except FAILED nogil:
        cdef int variable, at, second = NONE, level = -1, glue
        self.resolvent.minimise(pivot)
        self.reduce_resolvent()
        self.resolvent.literals(&self.learnt)
        if self.certifies:
            self.phases.keep(&self.learnt)
        iter_swap(self.learnt.begin(), find(self.learnt.begin(), self.learnt.end(), literal_in(self.resolvent, pivot)))
        for at in range(1, self.learnt.size()):
            variable = variable_of(self.learnt[at])
            if player_at(self.store.level[variable]) == self.resolvent.player or depends(self.store, pivot, variable):
                if self.store.decided_at[variable] > level:
                    second, level = at, self.store.decided_at[variable]
        glue = self.resolvent.opposed.size() // 4
        for at in range(self.store.decided_at[pivot] + 1):
            glue += self.resolvent.own_at[at] > 0
        self.resolvent.clear()
        if second != NONE:
            iter_swap(self.learnt.begin() + 1, self.learnt.begin() + second)
        cdef int reference = self.store.add(&self.learnt, self.resolvent.player, glue)
        if second == NONE:
            self.store.unwatched.push_back(reference)
        else:
            self.store.attach(reference)
        self.store.backtrack(max(level, 0))
        self.store.assign(self.learnt[0], reference)
        return ASSERTED


cdef int read_clauses(Qcdcl engine, Flat clauses) except -1 nogil:
    """Returns False if a conjunct of the circuit is no clause."""
    cdef Ints conjuncts, falsifiers, clause
    cdef Edge conjunct, edge
    engine.aig.conjuncts(engine.circuit.root, &conjuncts)
    for conjunct in conjuncts:
        falsifiers.clear()
        clause.clear()
        engine.aig.conjuncts(negated(conjunct), &falsifiers)
        for edge in falsifiers:
            if edge <= ONE or is_gate(engine.aig, edge):
                return False
            clause.push_back(negated(input_literal(edge)))
        clauses.add_clause(&clause)
        spend(engine.budget, take_work(engine.aig))
    return clauses.clauses > 0
