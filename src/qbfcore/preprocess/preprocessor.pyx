"""The order of the simplifications, and the ticks that each may take."""

cimport cython
from libc.stdint cimport int64_t, uint64_t

from qbfcore.formula.clause_database cimport EVERYTHING, Database, is_active
from qbfcore.formula.flat cimport Flat
from qbfcore.preprocess.bounded_expansion cimport expand_cheapest
from qbfcore.preprocess.clause_elimination cimport remove_blocked_clauses, remove_blocked_literals
from qbfcore.preprocess.dependency_scheme cimport reduce_by_dependencies
from qbfcore.preprocess.equivalent_literals cimport merge_equivalences
from qbfcore.preprocess.probing cimport invert_quantifiers, probe_literals
from qbfcore.preprocess.sat_oracle cimport find_constants, remove_true_components, try_falsity
from qbfcore.preprocess.subsumption cimport subsume
from qbfcore.preprocess.variable_elimination cimport eliminate_variables
from qbfcore.sat.solver cimport Sat
from qbfcore.util.budget cimport Budget

TECHNIQUES = (
    "pure", "subsumption", "equivalences", "probing", "inversion", "constants", "true_components", "falsity",
    "elimination", "blocked_clauses", "covered_clauses", "blocked_literals", "dependencies", "expansion",
)

cdef enum Technique:
    PURE, SUBSUMPTION, EQUIVALENCES, PROBING, INVERSION, CONSTANTS, TRUE_COMPONENTS, FALSITY,
    ELIMINATION, BLOCKED_CLAUSES, COVERED_CLAUSES, BLOCKED_LITERALS, DEPENDENCIES, EXPANSION, TECHNIQUE_COUNT

cdef enum:
    # One run of a technique gets a fixed number of ticks, and some for each literal.
    FIXED_TICKS = 3000000
    TICKS_PER_LITERAL = 200
    MOST_ROUNDS = 12
    MOST_GROWTH = 8              # clauses that eliminating a variable may add, once nothing cheaper is left
    SLACK_LITERALS = 3000        # expansion may always add so many, ...
    GROWTH_PERCENT = 150         # ... or this share of the smallest size seen
    COMPLETE_LITERALS = 2000000  # and more if all universals can go within this size


@cython.final
cdef class Preprocessor:
    cdef Database db
    cdef Sat sat
    cdef uint64_t random
    cdef bint[<int>TECHNIQUE_COUNT] enabled
    cdef int64_t[<int>TECHNIQUE_COUNT] counts
    cdef int growth, effort
    cdef long most_literals
    cdef int64_t end

    def __init__(self, Flat formula not None, Budget budget not None, uint64_t seed, techniques, int effort=1):
        """The limits on ticks and growth are multiplied by `effort`."""
        self.effort = effort
        self.db, self.sat, self.random = Database(formula, budget), Sat(budget), seed
        for at, name in enumerate(TECHNIQUES):
            self.enabled[at] = name in techniques
        self.db.takes_pures = self.enabled[<int>PURE]

    @property
    def record(self):
        return self.db.record

    def counters(self) -> dict[str, int]:
        self.counts[<int>PURE] = self.db.pure_count
        counts = {f"preprocess_{name}": self.counts[at] for at, name in enumerate(TECHNIQUES)}
        return {"preprocess_units": self.db.unit_count, **counts}

    def formula(self) -> Flat:
        return self.db.to_flat()

    def simplify(self, int64_t ticks) -> Flat:
        """Everything but expansion, for about so many ticks at most."""
        self.end = self.db.budget.ticks + ticks
        with nogil:
            self.db.tidy()
            self.apply(EQUIVALENCES)
            self.apply(SUBSUMPTION)
            self.apply(PROBING)
            self.apply(EQUIVALENCES)
            self.apply(TRUE_COMPONENTS)
            self.apply(FALSITY)
            self.apply(CONSTANTS)
            self.repeat_rounds()
            if self.apply(INVERSION) + self.apply(PROBING) + self.apply(CONSTANTS) + self.apply(DEPENDENCIES):
                self.repeat_rounds()
            self.apply(TRUE_COMPONENTS)
        return self.db.to_flat()

    def expand(self, int64_t ticks, Budget budget not None) -> Flat | None:
        """Go on with expansion, and simplify after each step. None if no universal was cheap enough."""
        cdef long smallest = self.db.size, simplified = self.db.size
        self.db.budget = self.sat.budget = budget
        if self.db.dependent:
            self.db.scopes.budget = budget
        self.end = self.db.budget.ticks + ticks
        with nogil:
            while True:
                smallest = min(smallest, self.db.size)
                self.most_literals = SLACK_LITERALS * self.effort + smallest * (100 + GROWTH_PERCENT) // 100
                if self.db.size << min(count_universals(self.db), 30) <= COMPLETE_LITERALS:
                    self.most_literals = COMPLETE_LITERALS
                if not self.apply(EXPANSION):
                    break
                self.apply(SUBSUMPTION)
                self.apply(ELIMINATION)
                if 10 * self.db.size > 11 * simplified:
                    self.apply(PROBING)
                    self.repeat_rounds()
                    simplified = self.db.size
                simplified = min(simplified, self.db.size)
            if self.counts[<int>EXPANSION]:
                self.repeat_rounds()
        return self.db.to_flat() if self.counts[<int>EXPANSION] else None

    cdef int repeat_rounds(self) except -1 nogil:
        """Until little changes. The dearer techniques wait until the cheaper ones have run dry."""
        cdef int _, changes, variable
        for _ in range(MOST_ROUNDS):
            changes = self.apply(EQUIVALENCES)
            changes += self.apply(SUBSUMPTION)
            changes += self.apply(ELIMINATION)
            changes += self.apply(BLOCKED_LITERALS)
            changes += self.apply(COVERED_CLAUSES if self.enabled[<int>COVERED_CLAUSES] else BLOCKED_CLAUSES)
            if 200 * <long>changes > self.db.clauses:
                continue
            if self.growth >= MOST_GROWTH * self.effort:
                break
            self.growth = 2 * self.growth + 2
            for variable in range(self.db.variables):
                self.db.touched[variable] = EVERYTHING
        return 0

    cdef int apply(self, Technique technique) except -1 nogil:
        """Run one technique, if it is on and there is time. Returns the number of its changes."""
        cdef int changes
        if not self.enabled[<int>technique] or self.db.is_false or not self.db.size or self.db.budget.ticks >= self.end:
            return 0
        cdef int64_t ticks = self.effort * (FIXED_TICKS + TICKS_PER_LITERAL * <int64_t>self.db.size)
        self.db.deadline = min(self.end, self.db.budget.ticks + ticks)
        changes = self.run(technique)
        self.counts[<int>technique] += changes
        if changes:
            self.db.tidy()
        return changes

    cdef int run(self, Technique technique) except -1 nogil:
        if technique == SUBSUMPTION:
            return subsume(self.db)
        if technique == EQUIVALENCES:
            return merge_equivalences(self.db)
        if technique == PROBING:
            return probe_literals(self.db, self.sat)
        if technique == INVERSION:
            return invert_quantifiers(self.db, self.sat, &self.random)
        if technique == CONSTANTS:
            return find_constants(self.db, self.sat)
        if technique == TRUE_COMPONENTS:
            return remove_true_components(self.db, self.sat)
        if technique == FALSITY:
            return try_falsity(self.db, self.sat)
        if technique == ELIMINATION:
            return eliminate_variables(self.db, self.growth)
        if technique == BLOCKED_LITERALS:
            return remove_blocked_literals(self.db)
        if technique == DEPENDENCIES:
            return reduce_by_dependencies(self.db)
        if technique == EXPANSION:
            return expand_cheapest(self.db, self.most_literals)
        return remove_blocked_clauses(self.db, technique == COVERED_CLAUSES)


cdef int count_universals(Database db) noexcept nogil:
    cdef int variable, count = 0
    for variable in range(db.variables):
        count += db.level[variable] & is_active(db, variable)
    return count
