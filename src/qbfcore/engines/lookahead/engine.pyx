"""The look-ahead engine: Rintanen's and/or search over the prefix, with an explicit stack."""

cimport cython
from libc.stdint cimport INT64_MAX, int64_t, uint64_t
from libcpp.vector cimport vector

from qbfcore.aig.aig cimport ONE, Edge, edge_of, input_edge
from qbfcore.engines.common.engine cimport Engine
from qbfcore.engines.lookahead.bit_parallel cimport BitParallel
from qbfcore.engines.lookahead.component_splitting cimport Splitter
from qbfcore.engines.lookahead.inversion_and_sampling cimport ReplyTester
from qbfcore.engines.lookahead.move_guessing cimport Guesser
from qbfcore.engines.lookahead.residual_formula cimport Part, ResidualFormula, faces_universals, is_universal_turn
from qbfcore.engines.lookahead.satz cimport WEIGHTED, Satz
from qbfcore.engines.lookahead.trace cimport Marks, Traces, cut, event_count, marks_of
from qbfcore.engines.lookahead.unit_propagation cimport REAL, State
from qbfcore.formula.flat cimport Flat, is_universal, size_at
from qbfcore.formula.strategy cimport Strategy
from qbfcore.sat.solver cimport Sat, in_model
from qbfcore.sat.trail cimport trail_push, trail_undo
from qbfcore.util.budget cimport Budget
from qbfcore.util.items cimport take_items
from qbfcore.util.literal cimport (
    ERROR, FALSE, NONE, TRUE, UNKNOWN, Ints, Lit, Verdict, is_negative, literal_of, negated, positive, variable_of
)

from qbfcore.engines.lookahead.resolvents import with_resolvents

cdef enum:
    LONGEST_PAUSE = 64    # nodes for which an adaptive search may skip a technique that keeps finding nothing
    GUESS_SHARE = 16      # ticks for guessing whole moves, for each tick of a search that was lost
    GUESS_CONFLICTS = 2000
    REPORT_NODES = 64     # between estimates of its progress
    FIRST_PATIENCE = 32   # dead ends before an adaptive search first considers a restart
    LOST_DEPTH = 8        # it restarts when it has seen less than 2 ** -LOST_DEPTH of the tree

cdef struct Frame:
    Part part
    int entered        # the size of the trail before the node, and ...
    int branched       # ... before its children
    int depth
    Lit second         # the branch still to try, or NONE
    int first_part     # for a node that splits: its components are `parts` from here on; else NONE
    bint universal     # one false child decides the node
    int64_t nodes      # before it
    Lit decision       # that has led to it, or NONE
    Marks marks        # of the traces before it

cdef struct Pace:
    int pause
    int wait

cdef struct Depth:
    int64_t nodes
    int64_t free
    int64_t examined


@cython.final
cdef class Lookahead(Engine):
    cdef State state
    cdef ResidualFormula residual
    cdef Splitter splitter
    cdef Satz satz
    cdef ReplyTester replies
    cdef BitParallel worlds
    cdef Guesser guesser
    cdef Sat sat
    cdef Flat given            # before universal reduction
    cdef Traces traces
    cdef int64_t most_events
    cdef bint inversion, sampling, failed_literals, components, pure_literals, trivial_truth, bit_parallel, adaptive
    cdef bint may_restart, examines_again
    cdef int inversion_valuations, samples, sample_size
    cdef vector[Frame] frames
    cdef vector[Part] parts
    cdef Ints cube, clause, dense
    cdef int64_t dead_ends, patience, guessed_until
    cdef Pace split_pace
    cdef Pace[2] inner_pace    # by whether the universal player is to move
    cdef vector[Depth] by_depth
    cdef int64_t nodes, splits, pures, trivial_truths, inverted_in_worlds, resolvents

    def __init__(self, Flat formula not None, Budget budget not None, uint64_t seed, pruning, cube=(),
                 int64_t most_nodes=INT64_MAX):
        """It searches below a `cube` that another such search has given away. `most_nodes` is for its traces."""
        self.given, self.most_events = formula, most_nodes
        take_items(&self.cube, cube)
        # Where all clauses are alike, as in random k-SAT, no variable matters more and a restart only loses work.
        self.may_restart = pruning.adaptive and pruning.branching == "weighted" and not is_uniform(formula)
        # A failed literal changes PROP and the weights, so Satz looks again. Rintanen's techniques run once a node.
        self.examines_again = not pruning.adaptive and formula.blocks == 1
        if pruning.universal_reduction:
            formula = formula.reduced(budget)
        if pruning.resolvents:
            self.resolvents = -formula.clauses
            formula = with_resolvents(formula, budget)
            self.resolvents += formula.clauses
        Engine.__init__(self, formula, budget, seed)
        self.inversion, self.inversion_valuations = pruning.inversion, min(pruning.inversion_valuations, 1 << 30)
        self.sampling, self.samples = pruning.sampling, min(pruning.samples, 1 << 30)
        self.sample_size = min(pruning.sample_size, 1 << 30)
        self.failed_literals, self.components = pruning.failed_literals, pruning.components
        self.pure_literals, self.trivial_truth = pruning.pure_literals, pruning.trivial_truth
        self.bit_parallel, self.adaptive = pruning.bit_parallel, pruning.adaptive
        self.state = State(formula, budget, pruning.universal_reduction)
        self.traces, self.patience = Traces(formula, self.state.trace), FIRST_PATIENCE
        self.state.move = self.move.data()
        self.residual, self.guesser = ResidualFormula(self.state), Guesser(self.state)
        self.splitter, self.satz = Splitter(self.residual), Satz(self.residual, pruning)
        self.replies = ReplyTester(self.satz, seed)
        self.worlds = BitParallel(self.residual, seed)
        self.sat = Sat(budget)

    def new_strategy(self) -> Strategy:
        cdef Strategy strategy = Strategy(self.formula)
        self.traces.begin(strategy, self.given if self.state.reduction else None, self.budget)
        return strategy

    def first_branch(self) -> int | None:
        """The name of the variable on which the search would begin. None if the root needs no branch."""
        cdef Part whole
        cdef bint branches = False
        with nogil:
            if not self.has_universal_clause() and self.state.load():
                self.residual.load(&whole)
                branches = self.enter(whole, 1, 1, NONE) == UNKNOWN
        return self.formula.name[variable_of(self.frames[0].second)] if branches else None

    def give_away(self) -> list[int] | None:
        """Leave the topmost untried branch in the outermost block to another search. Only between its slices."""
        cdef list cube = self.cube
        cdef Frame* frame
        cdef Lit taken
        cdef int at
        for at in range(<int>self.frames.size() - 1):
            frame = &self.frames[at]
            if frame.depth != at or frame.first_part != NONE:   # below a guess, or a split into components
                break
            taken = self.state.trail.literals[frame.branched]
            if self.formula.level[variable_of(taken)] != self.formula.level[0]:
                break
            if frame.second != NONE:
                frame.second = NONE
                return [*cube, negated(taken)]
            cube.append(taken)
        return None

    def first_moves(self) -> int:
        cdef Lit literal
        cdef Edge edge = ONE
        for literal in self.cube:
            edge = self.strategy.aig.conjoin(edge, edge_of(literal))
        return edge

    def counters(self) -> dict[str, int]:
        return {
            "nodes": self.nodes,
            "propagations": self.state.propagations,
            "inversion": self.replies.inverted + self.inverted_in_worlds,
            "sampling": self.replies.sampled + self.worlds.fixed - self.inverted_in_worlds,
            "failed_literals": self.satz.failed_inner,
            "failed_branches": self.satz.failed,
            "components": self.splits,
            "pure_literals": self.pures,
            "trivial_truth": self.trivial_truths,
            "resolvents": self.resolvents,
        }

    def depths(self) -> list[tuple[int, int, int]]:
        """For each depth: the nodes that looked for a variable, and their free and examined variables in all."""
        cdef Depth depth
        return [(depth.nodes, depth.free, depth.examined) for depth in self.by_depth]

    cdef Verdict decide(self) except ERROR nogil:
        cdef Part whole
        if not self.state.load() or not self.fix_cube():
            self.nodes = 1
            return self.leave(1, FALSE)
        self.residual.load(&whole)
        cdef Verdict verdict = self.enter(whole, 1, 0, NONE)
        if verdict == UNKNOWN and self.may_restart and self.may_guess():
            verdict = self.restart()
        return self.descend(verdict, self.may_restart)

    cdef int finish(self, bint value) except -1 nogil:
        """The move is the strategy's, which differs from the search's where any value will do."""
        cdef int variable
        if not self.certifies:
            return 0
        if value:
            self.traces.wins.add_rules(self.strategy, self.budget)
        else:
            self.traces.losses.add_rules(self.strategy, self.budget)
        Engine.finish(self, value)
        for variable in range(self.formula.variables):
            if self.strategy.function[variable] != input_edge(variable):
                self.move[variable] = self.strategy.function[variable] == ONE
        return 0

    cdef int fix_cube(self) except -1 nogil:
        """Returns False at a conflict."""
        cdef Lit literal
        for literal in self.cube:
            self.traces.choose(literal)
            if not self.state.fix(literal):
                return False
        return True

    cdef Verdict descend(self, Verdict verdict, bint may_restart) except ERROR nogil:
        """Work off the stack of frames, given what the node last entered has returned."""
        cdef Frame* frame
        cdef Part component
        cdef Lit literal
        while not self.frames.empty():
            frame = &self.frames.back()
            if <int64_t>event_count(self.traces) > self.most_events:
                with gil:
                    raise MemoryError
            if may_restart and verdict != TRUE and self.is_lost():
                verdict = self.restart()
            elif verdict == FALSE and frame.universal or verdict == TRUE and not frame.universal:
                verdict = self.close(verdict)
            elif frame.first_part != NONE and <int>self.parts.size() > frame.first_part:
                component = self.parts.back()
                self.parts.pop_back()
                verdict = self.enter(component, frame.branched, frame.depth + 1, NONE)
            elif frame.second != NONE:
                # UNKNOWN means that the frame is new, and `second` still holds the first branch.
                literal = frame.second
                frame.second = negated(literal) if verdict == UNKNOWN else NONE
                verdict = self.enter(frame.part, frame.branched, frame.depth + 1, literal)
            else:
                verdict = self.close(verdict)
        return verdict

    cdef bint is_lost(self) noexcept nogil:
        """Whether the search has spent its patience below a long run of existential choices that it never undid."""
        cdef int at
        if self.dead_ends < self.patience:
            return False
        self.patience += self.patience // 8
        self.dead_ends = 0
        for at in range(LOST_DEPTH):
            if at == <int>self.frames.size() or self.frames[at].universal or self.frames[at].second == NONE:
                return False
        return True

    cdef void report(self) noexcept nogil:
        """A recent restart leaves it without an estimate."""
        cdef size_t at = 0
        cdef int branches = 0
        while at < self.frames.size() and 2 * self.frames[at].nodes <= self.nodes:
            branches += self.frames[at].second != NONE
            at += 1
        self.budget.open_branches = branches if at else NONE

    cdef Verdict restart(self) except ERROR nogil:
        cdef Frame root = self.frames[0]
        cdef Verdict verdict = UNKNOWN
        self.frames.clear()
        self.parts.clear()
        trail_undo(&self.state.trail, root.branched)
        self.worlds.forget(root.branched)
        self.traces.restart(root.marks)
        self.satz.restart()
        if self.may_guess():
            verdict = self.guess_moves(root)
        return self.enter(root.part, root.entered, 0, NONE) if verdict == UNKNOWN else self.leave(root.entered, verdict)

    cdef bint may_guess(self) noexcept nogil:
        return self.inversion and self.guesser.outer and self.formula.level.back()

    cdef Verdict guess_moves(self, Frame root) except ERROR nogil:
        """Try whole first moves for a while. The search below each one finds the reply that the next must survive."""
        cdef int64_t end = self.budget.ticks + GUESS_SHARE * (self.budget.ticks - self.guessed_until)
        cdef Verdict verdict = UNKNOWN
        cdef Lit literal
        while verdict == UNKNOWN and self.budget.ticks < end:
            verdict = self.guesser.propose(GUESS_CONFLICTS)
            if verdict == FALSE and self.certifies:    # the search must show that again, with a trace
                self.guesser.outer = 0
                return UNKNOWN
            if verdict != TRUE:
                continue
            for literal in self.guesser.guess:
                trail_push(&self.state.trail, literal)
            if self.state.propagate(REAL):
                verdict = self.descend(self.enter(root.part, root.branched, 1, NONE), False)
            else:
                verdict = self.leave(root.branched, FALSE)
            if verdict == FALSE:
                self.guesser.refute(self.move.data())
                cut(self.traces.losses, self.traces.lost_at_root)
                verdict = UNKNOWN
        self.guessed_until = self.budget.ticks
        return verdict

    cdef Verdict close(self, Verdict verdict) except ERROR nogil:
        cdef Frame frame = self.frames.back()
        self.frames.pop_back()
        if frame.first_part != NONE:
            self.parts.erase(self.parts.begin() + frame.first_part, self.parts.end())
        return self.leave_node(&frame, verdict)

    cdef Verdict leave_node(self, Frame* frame, Verdict verdict) except ERROR nogil:
        self.leave(frame.entered, verdict)
        if self.certifies:
            self.traces.end_node(frame.marks, frame.decision, verdict == TRUE)
        return verdict

    cdef Verdict leave(self, int entered, Verdict verdict) except ERROR nogil:
        """Undo a node. The values that its winner chose are part of that player's move."""
        cdef Lit literal
        for literal in self.state.trail.literals.data()[entered:self.state.trail.size]:
            if (verdict == FALSE) == is_universal(self.formula, variable_of(literal)):
                self.play(literal)
                if self.certifies and verdict == TRUE:
                    self.traces.wins.play(literal, ONE)
        trail_undo(&self.state.trail, entered)
        self.worlds.forget(entered)
        return verdict

    cdef Verdict enter(self, Part part, int entered, int depth, Lit decision) except ERROR nogil:
        """Work on a node until it has a value, or until it has pushed a frame and returns UNKNOWN."""
        cdef Frame frame = Frame(part, entered, 0, depth, NONE, NONE, True, self.nodes, decision, marks_of(self.traces))
        cdef Verdict verdict = FALSE
        self.nodes += 1
        if self.nodes % REPORT_NODES == 0:
            self.report()
        if decision != NONE:
            self.traces.choose(decision)
        if decision == NONE or self.state.fix(decision):
            verdict = self.expand(&frame, depth == 0 or decision != NONE)
        if verdict == FALSE and decision != NONE and is_universal(self.formula, variable_of(decision)):
            self.worlds.adopt_reply()
        if verdict != UNKNOWN:
            self.dead_ends += verdict == FALSE
            return self.leave_node(&frame, verdict)
        frame.branched = self.state.trail.size
        if depth == 0:
            self.traces.lost_at_root = marks_of(self.traces).lost
        self.frames.push_back(frame)
        return UNKNOWN

    cdef Verdict expand(self, Frame* frame, bint may_split) except ERROR nogil:
        """Simplify and prune, then fill in how the frame splits or branches."""
        cdef int size, examined_level = NONE
        cdef bint is_first_pass = True
        cdef bint inverted = self.nodes > 1 or not self.inversion
        while True:
            self.residual.take(&frame.part)
            if frame.part.first_entry == frame.part.end_entry:
                return TRUE
            size = self.state.trail.size
            if self.pure_literals and not self.set_pure_literals():
                return FALSE
            if not inverted and size == self.state.trail.size:
                inverted = True
                if not self.invert(frame.part):
                    return FALSE
            # Pure existentials only remove clauses, so stale counts are good enough to go on with.
            if size != self.state.trail.size and (self.residual.has_universals or not self.adaptive):
                continue
            if examined_level != self.residual.level:
                if may_split and size == self.state.trail.size and self.split(frame):
                    return UNKNOWN
                if self.trivial_truth and self.residual.has_universals and self.is_trivially_true(frame.part):
                    return TRUE
                examined_level = self.residual.level if not self.adaptive or not self.satz.rule else NONE
                if not self.prune(frame, is_first_pass):
                    return FALSE
                is_first_pass = False
            else:
                self.satz.weigh_by_occurrences(frame.part)
            if self.satz.candidates.empty() and size == self.state.trail.size or self.probes_tell_nothing():
                self.satz.weigh_by_occurrences(frame.part)
            frame.second = self.satz.best()
            if frame.second != NONE and size != self.state.trail.size and self.examines_again:
                examined_level = NONE
            elif frame.second != NONE:
                frame.universal = is_universal_turn(self.residual)
                return UNKNOWN

    cdef bint probes_tell_nothing(self) noexcept nogil:
        """While universals are open, a choice may shorten clauses with one value only, and H cannot rank such ones."""
        return self.satz.rule != WEIGHTED and faces_universals(self.residual) and self.satz.is_lopsided()

    cdef int prune(self, Frame* frame, bint is_first_pass) except -1 nogil:
        """Failed literals, sampling and the weights for branching. Returns False if the node is false."""
        cdef bint samples = self.sampling and faces_universals(self.residual)
        if self.failed_literals and self.residual.has_universals and not self.probe_inner_variables(frame.part):
            return False
        self.satz.select(frame.part, 0 if samples and self.bit_parallel else frame.depth, is_first_pass)
        if <int>self.by_depth.size() <= frame.depth:
            self.by_depth.resize(frame.depth + 1)
        if is_first_pass:
            self.by_depth[frame.depth].nodes += 1
            self.by_depth[frame.depth].free += frame.part.end_variable - frame.part.first_variable
            self.by_depth[frame.depth].examined += self.satz.candidates.size()
        if samples and self.bit_parallel:
            return self.worlds.examine(frame.part, self.satz)
        if samples and self.samples:
            return self.replies.sample(frame.part, self.samples, self.sample_size)
        return self.satz.examine()

    cdef int probe_inner_variables(self, Part part) except -1 nogil:
        """Before a universal choice the probes pay only if they refute the node: its branches soon find the units."""
        cdef int64_t failed = self.satz.failed_inner
        cdef Pace* pace = &self.inner_pace[is_universal_turn(self.residual)]
        if not self.is_due(pace):
            return True
        cdef bint survives = self.satz.probe_inner_variables(part)
        note_outcome(pace, not survives or self.satz.failed_inner > failed and faces_universals(self.residual))
        return survives

    cdef int invert(self, Part part) except -1 nogil:
        cdef int round
        cdef bint consistent = True
        if not faces_universals(self.residual):
            return True
        if not self.bit_parallel:
            return self.replies.invert(part, self.inversion_valuations)
        self.satz.weigh_by_occurrences(part)
        for round in range((self.inversion_valuations + 63) // 64):
            self.worlds.draw(round)
            consistent = self.worlds.examine(part, self.satz)
            if not consistent:
                break
        self.inverted_in_worlds = self.worlds.fixed
        return consistent

    cdef int set_pure_literals(self) except -1 nogil:
        cdef Lit literal
        for literal in self.residual.pure:
            trail_push(&self.state.trail, literal)
            self.traces.choose(literal)
        self.pures += self.residual.pure.size()
        return self.residual.pure.empty() or self.state.propagate(REAL)

    cdef int split(self, Frame* frame) except -1 nogil:
        cdef int first = self.parts.size()
        if not self.components or not self.is_due(&self.split_pace):
            return False
        cdef bint splits = self.splitter.split(frame.part, &self.parts) > 1
        note_outcome(&self.split_pace, splits or is_universal_turn(self.residual))
        if splits:
            self.splits += 1
            frame.first_part = first
        return splits

    cdef int is_trivially_true(self, Part part) except -1 nogil:
        """Whether the clauses have a model without their universal literals (Cadoli et al. 1998)."""
        cdef int at, variable, kept
        cdef Lit literal
        self.sat.clear()
        self.dense.resize(self.formula.variables)
        for at in range(part.first_variable, part.end_variable):
            self.dense[self.residual.variables[at]] = self.sat.new_variable()
        for at in range(part.first_entry, part.end_entry):
            self.residual.open_literals(self.residual.entries[at], &self.clause)
            kept = 0
            for literal in self.clause:
                if not is_universal(self.formula, variable_of(literal)):
                    self.clause[kept] = literal_of(self.dense[variable_of(literal)], is_negative(literal))
                    kept += 1
            self.sat.add(self.clause.data(), kept)
        if self.sat.solve() != TRUE:
            return False
        self.trivial_truths += 1
        for at in range(part.first_variable, part.end_variable):
            variable = self.residual.variables[at]
            if not is_universal(self.formula, variable):
                self.move[variable] = in_model(self.sat, positive(self.dense[variable]))
                self.traces.wins.play(literal_of(variable, not self.move[variable]), ONE)
        return True

    cdef inline bint is_due(self, Pace* pace) noexcept nogil:
        if not self.adaptive or not pace.wait:
            return True
        pace.wait -= 1
        return False


cdef bint is_uniform(Flat formula) noexcept nogil:
    cdef int index
    for index in range(formula.clauses):
        if size_at(formula, index) != size_at(formula, 0):
            return False
    return True


cdef inline void note_outcome(Pace* pace, bint paid) noexcept nogil:
    pace.pause = pace.wait = 0 if paid else min(pace.pause + 1, <int>LONGEST_PAUSE)
