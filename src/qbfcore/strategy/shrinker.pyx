"""The order of the steps that shrink a strategy, and the ticks that each may take."""

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

from qbfcore.aig.aig cimport Aig, Node, input_edge, input_node
from qbfcore.circuit.qaig cimport Qaig
from qbfcore.circuit.sweeping cimport Sweeper
from qbfcore.formula.flat cimport is_universal
from qbfcore.formula.strategy cimport Strategy
from qbfcore.simplify.balancing cimport balance
from qbfcore.simplify.draft cimport Draft
from qbfcore.simplify.rewriting cimport rewrite
from qbfcore.strategy.dont_care_resub cimport DontCareResub
from qbfcore.strategy.network cimport Network
from qbfcore.strategy.regrouping cimport has_paid, regroup
from qbfcore.strategy.visibility cimport Visibility
from qbfcore.strategy.window_resub cimport resubstitute
from qbfcore.util.budget cimport Budget
from qbfcore.util.literal cimport Ints, node_of

from qbfcore.util.budget import Stopped

cdef enum:
    PASS_TICKS = 400        # for each gate: about what sweeping or rewriting takes, and those cannot stop halfway
    MATRIX_TICKS = 300      # for each gate of the matrix: with less, a pass would do little but load it
    FIRST_CONFLICTS = 100   # for a proof; four times as many after each round that has gained nothing
    PATIENCE = 3            # such rounds in a row
    SMALL_CUT = 8
    LARGE_CUT = 11


@cython.final
cdef class Shrinker:
    cdef Draft draft
    cdef Qaig matrix
    cdef bint value
    cdef uint64_t seed
    cdef Visibility visibility
    cdef DontCareResub resub
    cdef Aig best_aig
    cdef Ints best
    cdef size_t least
    cdef int64_t end
    cdef int passes

    def __init__(self, Qaig matrix not None, Strategy strategy not None, bint value, Budget budget not None,
                 uint64_t seed=0):
        """The two must have one prefix, and the matrix no definitions."""
        cdef int variable
        self.matrix, self.value, self.seed = matrix, value, seed
        self.draft = Draft(Qaig(matrix.formula), budget, False)
        self.visibility = Visibility(matrix.formula, value, budget)
        self.draft.aig = strategy.aig.copy()
        self.resub = DontCareResub(matrix, value, self.visibility, budget, seed)
        for variable in range(matrix.formula.variables):
            if is_universal(matrix.formula, variable) != value:
                self.draft.outputs.push_back(strategy.function[variable])
        self.draft.adopt(0)
        self.keep()

    def result(self) -> Strategy:
        """The smallest so far, also after a limit."""
        cdef Strategy strategy = Strategy(self.matrix.formula, self.best_aig)
        cdef int variable, at = 0
        for variable in range(self.matrix.formula.variables):
            strategy.function.push_back(input_edge(variable))
            if is_universal(self.matrix.formula, variable) != self.value:
                strategy.function[variable] = self.best[at]
                at += 1
        return strategy

    def run(self, int64_t ticks) -> None:
        cdef size_t before
        cdef int idle = 0
        self.end, self.resub.conflicts = self.draft.budget.ticks + ticks, FIRST_CONFLICTS
        self.use_regrouping()
        self.sweep()
        self.use_freedom(False, 4)
        while self.least and idle < PATIENCE and self.affords(PASS_TICKS // 4):
            before = self.least
            self.restructure(LARGE_CUT if idle else SMALL_CUT)
            self.use_freedom(True, 2)
            idle = idle + 1 if self.least == before else 0
            self.resub.conflicts = FIRST_CONFLICTS << 2 * idle

    cdef int64_t ticks_left(self) noexcept:
        return self.end - self.draft.budget.ticks

    cdef bint affords(self, int64_t ticks_per_gate) noexcept:
        return 0 < ticks_per_gate * <int64_t>self.draft.gates.size() < self.ticks_left()

    cdef int keep(self) except -1:
        """Hold on to the draft's outputs if they are no larger than the best, and else go back to those."""
        if self.best_aig is None or self.draft.gates.size() <= self.least:
            self.best.assign(self.draft.outputs.begin(), self.draft.outputs.end())
            self.best_aig, self.least = self.draft.aig, self.draft.gates.size()
            return 0
        return self.go_back()

    cdef int go_back(self) except -1:
        self.draft.aig = self.best_aig
        self.draft.outputs.assign(self.best.begin(), self.best.end())
        return self.draft.adopt(0)

    cdef int use_regrouping(self) except -1:
        regroup(self.draft, self.end)
        return self.keep()

    cdef int sweep(self) except -1:
        """A sweeper knows levels only, so under dependency sets it may bring in a gate that reads too much."""
        cdef size_t at
        if not self.affords(PASS_TICKS):
            return 0
        cdef Sweeper sweeper = Sweeper(self.draft.aig, self.draft.budget, self.seed)
        sweeper.sat_ticks = min(self.ticks_left() // 8, PASS_TICKS * 4 * <int64_t>self.least)
        with nogil:
            for at in range(self.draft.outputs.size()):
                self.draft.outputs[at] = sweeper.sweep(self.draft.outputs[at])
            self.draft.adopt(0)
        return self.keep() if not self.matrix.formula.dependent or self.reads_in_sight() else self.go_back()

    cdef int reads_in_sight(self) except -1:
        cdef vector[uint64_t] seen_by
        cdef int node, variable, at = 0
        cdef Node gate
        seen_by.resize(self.draft.aig.nodes.size(), ~<uint64_t>0)
        for variable in range(self.matrix.formula.variables):
            seen_by[input_node(variable)] = self.visibility.seen_by[variable]
        for node in self.draft.gates:
            gate = self.draft.aig.nodes[node]
            seen_by[node] = seen_by[node_of(gate.left)] & seen_by[node_of(gate.right)]
        for variable in range(self.matrix.formula.variables):
            if is_universal(self.matrix.formula, variable) != self.value:
                if self.visibility.group[variable] & ~seen_by[node_of(self.draft.outputs[at])]:
                    return False
                at += 1
        return True

    cdef int restructure(self, int leaves) except -1:
        """The steps that keep every function, for as long as they pay."""
        cdef size_t before = 2 * self.least
        while has_paid(before, self.least) and self.affords(PASS_TICKS // 4):
            before = self.least
            self.use_regrouping()
            if self.affords(PASS_TICKS):
                rewrite(self.draft)
                self.keep()
            self.use_windows(leaves, False)
            if self.affords(4 * PASS_TICKS):
                balance(self.draft)
                self.use_windows(leaves, True)
        return 0

    cdef Network network(self):
        cdef Network network = Network(self.draft)
        self.passes += 1
        with nogil:
            network.load(self.passes % 3 == 0)
        return network

    cdef int use_windows(self, int leaves, bint takes_ties) except -1:
        cdef Network network = self.network()
        resubstitute(network, leaves, self.end, takes_ties)
        return self.take(network)

    cdef int use_freedom(self, bint gates_too, int part) except -1:
        """With one such part of the ticks that are left. What it has gained before a limit is kept."""
        cdef int64_t ticks = self.ticks_left() // part
        if not self.least or ticks < MATRIX_TICKS * <int64_t>(self.matrix.aig.nodes.size() + self.least):
            return 0
        cdef Network network = self.network()
        try:
            self.resub.use(network, gates_too, self.draft.budget.ticks + ticks)
        except Stopped:    # unlike a failed allocation, that leaves the network whole
            self.draft.budget = Budget()
            self.take(network)
            raise
        return self.take(network)

    cdef int take(self, Network network) except -1:
        with nogil:
            network.store()
        return self.keep()
