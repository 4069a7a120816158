"""GameSearch-tree search that remembers its positions.

It branches in the order of the prefix. Many orders of moves leave the same formula, so each position that has been
decided is kept. A refutation that does not need a decision also holds for its other branch, which is skipped.
"""

cimport cython
from libc.stdint cimport INT32_MAX, INT64_MAX, int64_t, uint64_t
from libcpp.vector cimport vector

from qbfcore.aig.aig cimport ONE, Edge, input_variable
from qbfcore.circuit.qaig cimport Qaig
from qbfcore.engines.common.circuit_engine cimport CircuitEngine
from qbfcore.engines.game.dual_rail cimport DualRail
from qbfcore.engines.game.index_expansion cimport Copy, IndexExpansion
from qbfcore.engines.game.nogood cimport Nogood
from qbfcore.engines.game.position cimport CHOSEN, Mark, Position
from qbfcore.engines.game.qbce_schedule cimport QbceSchedule
from qbfcore.engines.game.strategy_dag cimport StrategyDag
from qbfcore.engines.game.transposition_table cimport TranspositionTable
from qbfcore.formula.flat cimport clause_at, size_at
from qbfcore.util.budget cimport Budget, spend
from qbfcore.util.items cimport take_items
from qbfcore.util.literal cimport (
    ERROR, FALSE, NONE, TRUE, UNKNOWN, Ints, Lit, Verdict, edge_to, is_negative, negated, negated_if, negative, node_of,
    positive, variable_of
)
from qbfcore.util.players cimport EXISTENTIAL, UNIVERSAL, Player, is_universal_level

cdef enum:
    REPORT_NODES = 256   # between estimates of its progress
    WORTH_A_LEMMA = 8    # nodes below a branching within a block; a smaller tree is quicker to search than to look up

cdef struct Frame:
    Mark mark
    Lit literal
    int shelf            # of the memory: the block's first variable if the frame opens a block, or else its own
    int kept             # where the lemma of its first branch is, or will be
    int step             # of the strategy graph, for its first branch
    int64_t nodes        # before it
    int64_t ticks
    bint is_second, opens_block, has_key
    bint is_forced       # by the cube, or since it is pure: then its strategy is for both values


@cython.final
cdef class GameSearch(CircuitEngine):
    cdef Position position
    cdef TranspositionTable table
    cdef Nogood nogood
    cdef QbceSchedule schedule
    cdef bint is_thrifty                    # with its tests for blocked clauses
    cdef IndexExpansion expansion
    cdef StrategyDag dag                  # stays empty unless it certifies
    cdef int step                           # with which the winner begins in the position that has just been decided
    cdef Ints edge_of, block_start, best    # by variable; the last has the literal that won last
    cdef int first                          # the outermost level
    cdef Ints cube                          # decisions of that level whose other branch is another search's
    cdef bint is_partial                    # so what is lost at that level is not lost for good
    cdef vector[Frame] frames
    cdef bint is_news                       # the lemma has changed since it was last stored or found
    cdef int64_t nodes, conflicts, recalled, most_nodes

    def __init__(self, Qaig circuit not None, Budget budget not None, uint64_t seed=0, int64_t most_nodes=INT64_MAX,
                 cube=(), bint is_thrifty=True):
        """`most_nodes` is for the steps of a strategy. It searches below a `cube` that another has given away."""
        self.is_partial, self.is_thrifty = bool(cube), is_thrifty
        take_items(&self.cube, cube)
        CircuitEngine.__init__(self, circuit, budget, seed)
        self.first, self.most_nodes = self.formula.level[0] if self.formula.variables else 0, most_nodes

    def give_away(self) -> list[int] | None:
        """Leave the topmost untried branch in the outermost block to another search. Only between its slices."""
        cdef list cube = self.cube
        cdef Frame* frame
        cdef int at
        for at in range(<int>self.frames.size() - 1):
            frame = &self.frames[at]
            if self.position.level[variable_of(frame.literal)] != self.first:
                break
            if not frame.is_second:
                frame.is_second = self.is_partial = True
                return [*cube, negated(frame.literal)]
            if not frame.is_forced:
                cube.append(frame.literal)
        return None

    def first_moves(self) -> int:
        cdef Lit literal
        cdef Edge edge = ONE
        for literal in self.cube:
            edge = self.aig.conjoin(edge, negated_if(self.edge_of[variable_of(literal)], is_negative(literal)))
        return edge

    def counters(self) -> dict[str, int]:
        return {"nodes": self.nodes, "conflicts": self.conflicts, "recalled_positions": self.recalled,
                "propagations": 0 if self.position is None else self.position.propagations,
                "blocked_cubes": 0 if self.schedule is None else self.schedule.wins}

    cdef Verdict decide(self) except ERROR nogil:
        with gil:
            self.load()
        cdef Verdict verdict = self.search()
        self.keep_move(verdict)
        self.certifies &= verdict != UNKNOWN
        if self.certifies:
            self.add_rules(self.dag.add_step(winner_of(verdict), 0, NONE, self.step, NONE))
        return verdict

    cdef int load(self) except -1:
        cdef DualRail rails = DualRail(self.aig, self.budget)
        cdef int variable, start = 0
        self.expansion = IndexExpansion()
        self.expansion.unfold(self.aig, self.circuit.root, self.first, self.budget)
        with nogil:
            rails.encode(self.expansion.root)
        for variable in range(rails.inputs):
            start = start if rails.level[start] == rails.level[variable] else variable
            self.block_start.push_back(start)
            self.best.push_back(negative(variable))
        self.edge_of.assign(rails.edge_of.begin(), rails.edge_of.end())
        self.position = Position(rails, self.budget, self.certifies)
        self.table = TranspositionTable(rails.inputs, self.budget)
        self.nogood, self.dag = Nogood(self.position), StrategyDag(self.position)
        self.schedule = QbceSchedule(self.position, rails, self.is_thrifty)
        return self.begin_move(self.first)

    cdef Verdict search(self) except ERROR nogil:
        """It ends with the winning first move, if there is one, on the trail."""
        cdef Verdict verdict = self.noted(self.position.start())
        while <int64_t>(self.dag.steps.size() + self.dag.endings.size()) <= self.most_nodes:
            if verdict == UNKNOWN:
                verdict = self.descend()
            elif self.frames.empty() or self.top_level() == self.first and verdict == wanted_at(self.first):
                return verdict
            else:
                verdict = self.ascend(verdict)
        return UNKNOWN

    cdef inline int top_level(self) noexcept nogil:
        return NONE if self.frames.empty() else self.position.level[variable_of(self.frames.back().literal)]

    cdef inline int next_variable(self) noexcept nogil:
        """There is one: with all inputs set, each gate is a unit or pure."""
        cdef int start = 0 if self.frames.empty() else variable_of(self.frames.back().literal), variable = start
        while self.position.trail.value[positive(variable)]:
            variable += 1
        self.budget.ticks += variable - start
        return variable

    cdef Verdict descend(self) except ERROR nogil:
        """Recall the position, or else branch."""
        cdef int variable = self.next_variable(), level = self.position.level[variable]
        cdef Frame frame
        cdef Lit literal
        cdef Verdict verdict
        frame.has_key = level != self.first and (level != self.top_level() or is_universal_level(level))
        if frame.has_key:
            verdict = self.position.propagate(True)
            if verdict != UNKNOWN:
                return self.noted(verdict)
            if self.table.is_won(self.position.key, &self.step):
                self.recalled += 1
                return TRUE
            variable = self.next_variable()
            if self.follows_second_branch() and self.schedule.wins_early(variable_of(self.frames.back().literal)):
                return self.blocked_win()
        frame.opens_block = self.position.level[variable] != self.top_level()
        frame.shelf = self.block_start[variable] if frame.opens_block else variable
        if self.table.is_lost(self.position, frame.shelf, &self.nogood.literals, &self.step):
            self.recalled += 1
            self.is_news = False
            return FALSE
        frame.mark, frame.literal, frame.is_second = self.position.mark(), self.best[variable], False
        frame.kept, frame.step, frame.nodes = self.nogood.kept.size(), NONE, self.nodes
        frame.ticks = self.budget.ticks
        for literal in range(positive(variable), positive(variable + 1)):
            if not self.position.count[literal] and is_universal_level(self.position.level[variable]):
                frame.literal, frame.is_second = literal, True
        for literal in self.cube.data()[:self.cube.size() if level == self.first else 0]:
            if variable_of(literal) == variable:
                frame.literal, frame.is_second = literal, True
        frame.is_forced = frame.is_second
        self.frames.push_back(frame)
        return self.branch(frame.literal)

    cdef inline bint follows_second_branch(self) noexcept nogil:
        return not self.frames.empty() and is_universal_level(self.top_level()) and self.frames.back().is_second

    cdef Verdict blocked_win(self) except ERROR nogil:
        if self.certifies:
            self.step = self.dag.add_ending(self.schedule.qbce, self.aig, &self.edge_of)
        return TRUE

    cdef Verdict branch(self, Lit literal) except ERROR nogil:
        self.nodes += 1
        if self.nodes % REPORT_NODES == 0:
            self.report()
        spend(self.budget, 60)
        self.position.assign(literal, CHOSEN)
        return self.noted(self.position.propagate(False))

    cdef void report(self) noexcept nogil:
        cdef size_t at = 0
        self.budget.open_branches = 0
        while at < self.frames.size() and 2 * self.frames[at].nodes <= self.nodes:
            self.budget.open_branches += not self.frames[at].is_second
            at += 1

    cdef Verdict noted(self, Verdict verdict) except ERROR nogil:
        self.step = self.dag.add_conflict() if verdict == FALSE and self.certifies else NONE
        if verdict == FALSE:
            self.conflicts += 1
            self.is_news = False
            self.nogood.take_conflict()
        return verdict

    cdef Verdict ascend(self, Verdict verdict) except ERROR nogil:
        """The top frame's branch has this value. Try the other one, or else the frame has that value too."""
        cdef Frame* frame = &self.frames.back()
        cdef bint matters = verdict == TRUE or self.nogood.regress(frame.mark.trail)
        # A refutation that leaves out what was given away cannot stand for the branch that came before.
        matters |= self.certifies and self.is_partial and frame.is_second and self.top_level() == self.first
        if matters and self.certifies:
            self.add_step(frame, verdict)
        self.position.undo(&frame.mark)
        if matters and verdict == wanted_at(self.top_level()):
            self.best[variable_of(frame.literal)] = frame.literal
        elif verdict == TRUE and not frame.is_second and self.schedule.wins_late(
                variable_of(frame.literal), self.budget.ticks - frame.ticks):
            self.blocked_win()
        elif matters and not frame.is_second:
            if verdict == FALSE:
                self.nogood.keep()
            frame.literal, frame.is_second, frame.step = negated(frame.literal), True, self.step
            return self.branch(frame.literal)
        elif matters and verdict == FALSE:
            self.nogood.unite(frame.kept)
            if not frame.opens_block and self.nodes - frame.nodes >= WORTH_A_LEMMA:
                self.remember_lost(frame)
        self.is_news |= matters
        self.leave(frame, verdict)
        return verdict

    cdef int add_step(self, Frame* frame, Verdict verdict) except -1 nogil:
        """Only a decision of the loser's that has two branches is tested."""
        cdef bint tests = verdict != wanted_at(self.top_level()) and (not frame.is_second or frame.step != NONE)
        self.step = self.dag.add_step(winner_of(verdict), frame.mark.trail, frame.literal if tests else NONE,
                                      self.step, frame.step if tests else NONE)
        return 0

    cdef int leave(self, Frame* frame, Verdict verdict) except -1 nogil:
        if verdict == TRUE and frame.has_key:
            self.table.add_won(
                frame.mark.key, self.step if self.certifies else min(self.nodes - frame.nodes, <int64_t>INT32_MAX))
        if verdict == FALSE and frame.opens_block and self.is_news:
            self.remember_lost(frame)
            self.is_news = False
        self.nogood.kept.resize(frame.kept)
        self.frames.pop_back()
        return 0

    cdef int remember_lost(self, Frame* frame) except -1 nogil:
        if not self.is_partial or self.top_level() != self.first:
            self.table.add_lost(frame.shelf, &self.nogood.literals, self.step)
        return 0

    cdef void keep_move(self, Verdict verdict) noexcept nogil:
        """A variable of the first block is open only if the formula is won without it, or lost by its last conflict."""
        cdef int variable, index = self.position.conflict
        cdef Lit literal
        if verdict == FALSE and self.conflicts:
            for literal in clause_at(self.position.matrix, index)[:size_at(self.position.matrix, index)]:
                if variable_of(literal) < self.position.inputs:
                    self.value[node_of(self.edge_of[variable_of(literal)])] = is_negative(literal)
        for variable in range(self.position.inputs):
            if self.position.trail.value[positive(variable)]:
                self.value[node_of(self.edge_of[variable])] = self.position.trail.value[positive(variable)] > 0

    cdef int add_rules(self, int first_step) except -1 nogil:
        cdef Ints functions
        cdef int variable, node
        cdef Copy copy
        self.dag.functions(first_step, self.aig, &self.edge_of, &functions)
        self.expansion.copies.resize(self.aig.nodes.size(), Copy(NONE, ONE))
        for variable in range(self.position.inputs):
            node = node_of(self.edge_of[variable])
            copy = self.expansion.copies[node]
            node = node if copy.original == NONE else copy.original
            self.strategy.add_rule(copy.cell, input_variable(node), functions[variable])
        for node in self.expansion.index:    # no search has chosen a cell, so these stay open
            self.strategy.add_rule(ONE, input_variable(node), edge_to(node))
        return 0


cdef inline Player winner_of(Verdict verdict) noexcept nogil:
    return EXISTENTIAL if verdict == TRUE else UNIVERSAL


cdef inline Verdict wanted_at(int level) noexcept nogil:
    return FALSE if is_universal_level(level) else TRUE
