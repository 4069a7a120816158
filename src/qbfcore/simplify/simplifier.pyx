"""The order of the simplifications on a circuit, and the ticks that each may take."""

cimport cython
from libc.stdint cimport int64_t, uint64_t

from qbfcore.aig.aig cimport ONE, depth_of
from qbfcore.circuit.qaig cimport Qaig, narrowed
from qbfcore.circuit.sweeping cimport Sweeper
from qbfcore.simplify.balancing cimport balance
from qbfcore.simplify.cofactoring cimport eliminate
from qbfcore.simplify.definition_extraction cimport define
from qbfcore.simplify.draft cimport Draft
from qbfcore.simplify.input_elimination cimport replace_inputs
from qbfcore.simplify.miniscoping cimport choose_levels
from qbfcore.simplify.rewriting cimport rewrite
from qbfcore.simplify.unconstrained cimport absorb_inputs
from qbfcore.util.budget cimport Budget
from qbfcore.util.literal cimport Ints

# Those of a round, in their order. Each takes the draft, its ticks and a seed, and returns the number of its changes.
RESTRUCTURING = {
    "sweeping": lambda draft, ticks, seed: sweep(draft, ticks, seed),
    "balancing": lambda draft, ticks, seed: balance(draft),
    "rewriting": lambda draft, ticks, seed: rewrite(draft),
}
ELIMINATING = {
    "cofactoring": lambda draft, ticks, seed: eliminate(draft, ticks),
    "definitions": lambda draft, ticks, seed: define(draft, ticks) if reads_inner_levels(draft) else 0,
}
TECHNIQUES = ("pure", "equations", "cases", "unconstrained", *RESTRUCTURING, *ELIMINATING, "scoping")

cdef enum:
    INPUT_ROUNDS = 8          # each is a pass over the graph, and finds what the one before has uncovered
    ROUNDS = 3
    FIXED_TICKS = 2000000     # one run of a costly technique gets these, and some for each gate
    TICKS_PER_GATE = 1500
    MOST_TICKS = 100000000
    MOST_GATES = 2000000      # sweeping and rewriting keep some 150 bytes for each


@cython.final
cdef class Simplifier:
    cdef Draft draft
    cdef uint64_t seed
    cdef int gates
    cdef object techniques
    cdef dict counts

    def __init__(self, Qaig circuit not None, Budget budget not None, uint64_t seed, bint certifies, techniques):
        self.draft, self.seed, self.gates = Draft(circuit, budget, certifies), seed, circuit.gates
        self.techniques, self.counts = frozenset(techniques), {}

    @property
    def record(self):
        return self.draft.record

    def counters(self) -> dict[str, int]:
        return {f"circuit_{name}": count for name, count in self.counts.items()}

    def result(self) -> Qaig:
        cdef Draft draft = self.draft
        cdef Ints levels
        if self.wants("scoping") and not draft.certifies:
            self.count("scoping", choose_levels(draft, &levels))
        if levels.empty():
            return narrowed(draft.formula, draft.aig, draft.root, self.gates, draft.budget)
        return narrowed(draft.formula, draft.aig, draft.root, self.gates, draft.budget, &levels)

    def tidy(self) -> None:
        """What takes time linear in the size."""
        cdef bint pure = "pure" in self.techniques, equations = "equations" in self.techniques
        cdef bint cases = "cases" in self.techniques
        cdef int gone, _
        for _ in range(INPUT_ROUNDS):
            gone = replace_inputs(self.draft, pure, equations, cases) if self.is_open() else 0
            if not gone and self.wants("unconstrained"):
                gone = absorb_inputs(self.draft)
            self.count("inputs", gone)
            if not gone:
                break

    def simplify(self) -> None:
        """All of the techniques, for as long as they pay."""
        cdef size_t before
        cdef int _
        for _ in range(ROUNDS if self.draft.gates.size() <= MOST_GATES else 0):
            before = self.size()
            for table in (RESTRUCTURING, ELIMINATING):
                for name, technique in table.items():
                    if self.wants(name):
                        self.count(name, technique(self.draft, self.ticks(), self.seed))
                self.tidy()
            if 10 * self.size() > 9 * before:
                break

    cdef inline bint is_open(self) noexcept:
        return self.draft.root > ONE

    cdef bint wants(self, str technique) except -1:
        return technique in self.techniques and self.is_open()

    cdef size_t size(self) noexcept:
        return self.draft.gates.size() + 10 * self.draft.inputs.size()

    cdef long ticks(self) noexcept:
        return min(FIXED_TICKS + TICKS_PER_GATE * <long>self.draft.gates.size(), <long>MOST_TICKS)

    cdef int count(self, str name, int64_t changes) except -1:
        self.counts[name] = self.counts.get(name, 0) + changes
        return 0


cdef long sweep(Draft draft, long ticks, uint64_t seed) except -1:
    cdef Sweeper sweeper = Sweeper(draft.aig, draft.budget, seed)
    sweeper.sat_ticks = ticks
    with nogil:
        draft.adopt(sweeper.sweep(draft.root))
    return sweeper.merges


cdef bint reads_inner_levels(Draft draft) noexcept:
    return depth_of(draft.aig, draft.root) > 1
