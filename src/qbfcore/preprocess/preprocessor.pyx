"""The order of the simplifications, and the ticks that each may take."""

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport strcmp
from libcpp.vector cimport vector

from qbfcore.formula.clause_database cimport EVERYTHING, Database, is_active
from qbfcore.formula.flat cimport Flat
from qbfcore.preprocess.bounded_expansion cimport expand_cheapest
from qbfcore.preprocess.clause_elimination cimport (
    remove_blocked_clauses, remove_blocked_literals, remove_covered_clauses
)
from qbfcore.preprocess.clause_sweeping cimport sweep_clauses
from qbfcore.preprocess.dependency_scheme cimport reduce_by_dependencies
from qbfcore.preprocess.equivalent_literals cimport merge_equivalences
from qbfcore.preprocess.probing cimport invert_quantifiers, probe_literals
from qbfcore.preprocess.sat_oracle cimport find_constants, remove_true_components, try_falsity
from qbfcore.preprocess.subsumption cimport subsume
from qbfcore.preprocess.variable_elimination cimport eliminate_variables
from qbfcore.sat.solver cimport Sat
from qbfcore.util.budget cimport Budget
from qbfcore.util.literal cimport Ints

ctypedef int (*Plain)(Database) except -1 nogil    # returns the number of its changes
ctypedef int (*BySat)(Database, Sat) except -1 nogil

cdef struct Technique:
    const char* name
    bint is_in_rounds    # then it runs in every round, in the order of the table
    Plain plain          # one of the two is NULL
    BySat by_sat

cdef vector[Technique] TABLE
TABLE.push_back(Technique("pure", False, NULL, NULL))    # the database applies it at every change
TABLE.push_back(Technique("equivalences", True, merge_equivalences, NULL))
TABLE.push_back(Technique("subsumption", True, subsume, NULL))
TABLE.push_back(Technique("probing", False, NULL, probe_literals))
TABLE.push_back(Technique("sweeping", False, NULL, sweep_clauses))
TABLE.push_back(Technique("inversion", False, NULL, invert_quantifiers))
TABLE.push_back(Technique("constants", False, NULL, find_constants))
TABLE.push_back(Technique("true_components", False, NULL, remove_true_components))
TABLE.push_back(Technique("falsity", False, NULL, try_falsity))
TABLE.push_back(Technique("elimination", True, eliminate_variables, NULL))
TABLE.push_back(Technique("blocked_literals", True, remove_blocked_literals, NULL))
TABLE.push_back(Technique("blocked_clauses", True, remove_blocked_clauses, NULL))
TABLE.push_back(Technique("covered_clauses", True, remove_covered_clauses, NULL))
TABLE.push_back(Technique("dependencies", False, reduce_by_dependencies, NULL))
TABLE.push_back(Technique("expansion", False, expand_cheapest, NULL))
TECHNIQUES = tuple([TABLE[row].name.decode() for row in range(TABLE.size())])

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
    cdef Ints enabled    # by row of the table
    cdef vector[int64_t] counts
    cdef int effort
    cdef int64_t end

    def __init__(self, Flat formula not None, Budget budget not None, uint64_t seed, techniques, int effort=1):
        """The limits on ticks and growth are multiplied by `effort`."""
        self.effort = effort
        self.db, self.sat = Database(formula, budget), Sat(budget)
        self.db.random = seed
        self.db.takes_pures = "pure" in techniques
        self.counts.resize(TABLE.size())
        for name in TECHNIQUES:
            self.enabled.push_back(name in techniques)
        if "covered_clauses" in techniques:    # which include the blocked ones
            self.enabled[row_of("blocked_clauses")] = False

    @property
    def record(self):
        return self.db.record

    def counters(self) -> dict[str, int]:
        counts = {f"preprocess_{name}": self.counts[row] for row, name in enumerate(TECHNIQUES)}
        return {"preprocess_units": self.db.unit_count, **counts, "preprocess_pure": self.db.pure_count}

    def formula(self) -> Flat:
        return self.db.to_flat()

    def simplify(self, int64_t ticks) -> Flat:
        """Everything but expansion, for about so many ticks at most."""
        self.end = self.db.budget.ticks + ticks
        with nogil:
            self.db.tidy()
            self.apply("equivalences")
            self.apply("subsumption")
            self.apply("probing")
            self.apply("equivalences")
            if self.apply("sweeping"):
                self.apply("equivalences")
                self.apply("subsumption")
            self.apply("true_components")
            self.apply("falsity")
            self.apply("constants")
            self.repeat_rounds()
            if self.apply("inversion") + self.apply("probing") + self.apply("constants") + self.apply("dependencies"):
                self.repeat_rounds()
            self.apply("true_components")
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
                self.db.most_literals = SLACK_LITERALS * self.effort + smallest * (100 + GROWTH_PERCENT) // 100
                if self.db.size << min(count_universals(self.db), 30) <= COMPLETE_LITERALS:
                    self.db.most_literals = COMPLETE_LITERALS
                if not self.apply("expansion"):
                    break
                self.apply("subsumption")
                self.apply("elimination")
                if 10 * self.db.size > 11 * simplified:
                    self.apply("probing")
                    self.repeat_rounds()
                    simplified = self.db.size
                simplified = min(simplified, self.db.size)
            if self.counts[row_of("expansion")]:
                self.repeat_rounds()
        return self.db.to_flat() if self.counts[row_of("expansion")] else None

    cdef int repeat_rounds(self) except -1 nogil:
        """Until little changes. The dearer techniques wait until the cheaper ones have run dry."""
        cdef int _, row, changes, variable
        for _ in range(MOST_ROUNDS):
            changes = 0
            for row in range(TABLE.size()):
                if TABLE[row].is_in_rounds:
                    changes += self.run(row)
            if 200 * <long>changes > self.db.clauses:
                continue
            if self.db.most_growth >= MOST_GROWTH * self.effort:
                break
            self.db.most_growth = 2 * self.db.most_growth + 2
            for variable in range(self.db.variables):
                self.db.touched[variable] = EVERYTHING
        return 0

    cdef int apply(self, const char* name) except -1 nogil:
        return self.run(row_of(name))

    cdef int run(self, int row) except -1 nogil:
        """Run one technique, if it is on and there is time. Returns the number of its changes."""
        cdef int changes
        if not self.enabled[row] or self.db.is_false or not self.db.size or self.db.budget.ticks >= self.end:
            return 0
        cdef int64_t ticks = self.effort * (FIXED_TICKS + TICKS_PER_LITERAL * <int64_t>self.db.size)
        self.db.deadline = min(self.end, self.db.budget.ticks + ticks)
        changes = TABLE[row].plain(self.db) if TABLE[row].plain != NULL else TABLE[row].by_sat(self.db, self.sat)
        self.counts[row] += changes
        if changes:
            self.db.tidy()
        return changes


cdef int row_of(const char* name) except -1 nogil:
    cdef int row
    for row in range(TABLE.size()):
        if strcmp(TABLE[row].name, name) == 0:
            return row
    with gil:
        raise KeyError(name)


cdef int count_universals(Database db) noexcept nogil:
    cdef int variable, count = 0
    for variable in range(db.variables):
        count += db.level[variable] & is_active(db, variable)
    return count
