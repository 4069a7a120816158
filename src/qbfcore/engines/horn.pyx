"""Dependency quantified Horn formulas in O(|∀|·|Φ|) time and O(|Φ|) space (Bubeck and Kleine Büning 2006).

Only the valuations with at most one false universal matter. A clause that derives an existential has only negative
universals, so it applies under the all-true valuation whenever it applies at all. The least model of that valuation
therefore holds every fact that the others could derive about the copies they share. Once it is known, the others are
independent, and are solved 64 at a time, one for each bit of a word.
"""

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

from qbfcore.aig.aig cimport ONE, ZERO, Edge, edge_of
from qbfcore.engines.common.engine cimport Engine
from qbfcore.formula.flat cimport clause_at, is_universal, size_at
from qbfcore.formula.occurrences cimport (
    Lists, list_at, list_size, lists_allocate, lists_count, lists_prepare, lists_put
)
from qbfcore.preprocess.horn_renaming cimport Renaming
from qbfcore.util.bits cimport lowest_bit
from qbfcore.util.budget cimport Budget, spend
from qbfcore.util.literal cimport (
    ERROR, FALSE, NONE, TRUE, Ints, Lit, Verdict, is_negative, literal_of, negated, variable_of
)
from qbfcore.util.vectors cimport fill

cdef extern from *:
    const uint64_t EVERYWHERE "UINT64_MAX"    # in all valuations of a batch

cdef struct Step:
    # `first` and `second` give `result`. Long bodies are chains of steps, so that a change costs one step per reader.
    int first
    int second
    int result

cdef struct Goal:
    int body
    int universal    # the clause's positive literal, or NONE


@cython.final
cdef class Horn(Engine):
    cdef Renaming renaming
    cdef vector[Step] steps
    cdef vector[Goal] goals
    cdef Lists readers, makers        # by node: the steps that read it, and those that give it
    cdef Ints derived                 # the nodes of the least model, in the order of their derivation
    cdef int always                   # a node that holds everywhere; the variables come before it, helpers after
    cdef vector[uint64_t] holds       # by node: the valuations of this batch in which it is derived
    cdef vector[unsigned char] in_base, queued
    cdef Ints queue, universals, rank, cursor, function
    cdef vector[uint64_t] reads       # by dependency set: the batch's valuations whose false universal is in it
    cdef int zeroed                   # the false universal of the refuting valuation, or NONE
    cdef int64_t propagations

    def __init__(self, Renaming renaming not None, Budget budget not None, uint64_t seed=0):
        Engine.__init__(self, renaming.formula, budget, seed)
        self.renaming, self.zeroed = renaming, NONE

    def counters(self) -> dict[str, int]:
        return {"propagations": self.propagations}

    def flipped(self) -> list[int]:
        return self.renaming.flipped()

    def refutation(self) -> list[dict[int, bool]]:
        """For a false formula: valuations of the universals under which no functions satisfy the matrix."""
        cdef int variable
        last = {self.formula.name[variable]: self.move[variable] != 0
                for variable in range(self.formula.variables) if is_universal(self.formula, variable)}
        if self.zeroed == NONE:
            return [last]
        return [{**last, self.formula.name[self.zeroed]: not self.move[self.zeroed]}, last]

    cdef Verdict decide(self) except ERROR nogil:
        cdef size_t first
        cdef int variable
        cdef Goal goal
        self.compile()
        self.solve_base()
        for variable in range(self.formula.variables):
            self.move[variable] = self.in_base[variable] != self.renaming.flip[variable]
            self.function.push_back(ONE if self.in_base[variable] else ZERO)
        for goal in self.goals:
            if goal.universal == NONE and self.in_base[goal.body]:
                return self.refuted()
        for first in range(0, self.universals.size(), 64):
            self.solve_batch(first)
            for goal in self.goals:
                if goal.universal != NONE and self.holds[goal.body] & self.bit(goal.universal, first):
                    self.zeroed = goal.universal
                    self.move[self.zeroed] ^= 1
                    return self.refuted()
            if self.certifies:
                self.complete_model(first)
        for variable in range(self.formula.variables if self.certifies else 0):
            self.strategy.add_rule(ONE, variable, self.function[variable] ^ self.renaming.flip[variable])
        return TRUE

    cdef int compile(self) except -1 nogil:
        cdef int index, variable, body, head, nodes = self.formula.variables + 1
        cdef Lit literal
        self.always = self.formula.variables
        self.rank.resize(self.formula.variables)
        for variable in range(self.formula.variables):
            self.rank[variable] = self.universals.size()
            if is_universal(self.formula, variable):
                self.universals.push_back(variable)
        for index in range(self.formula.clauses):
            body, head = self.always, NONE
            spend(self.budget, 4 * size_at(self.formula, index))
            for literal in clause_at(self.formula, index)[:size_at(self.formula, index)]:
                if is_negative(literal) == self.renaming.flip[variable_of(literal)]:
                    head = variable_of(literal)
                elif body == self.always:
                    body = variable_of(literal)
                else:
                    self.steps.push_back(Step(body, variable_of(literal), nodes))
                    body = nodes
                    nodes += 1
            if head == NONE or is_universal(self.formula, head):
                self.goals.push_back(Goal(body, head))
            elif body > self.always:
                self.steps.back().result = head
                nodes -= 1
            else:
                self.steps.push_back(Step(body, body, head))
        self.holds.resize(nodes)
        self.queued.resize(nodes)
        return self.index_steps()

    cdef int index_steps(self) except -1 nogil:
        cdef size_t index
        lists_prepare(&self.readers, self.holds.size())
        for index in range(self.steps.size()):
            lists_count(&self.readers, self.steps[index].first, 1)
            lists_count(&self.readers, self.steps[index].second, 1)
        lists_allocate(&self.readers)
        for index in range(self.steps.size()):
            lists_put(&self.readers, self.steps[index].first, index)
            lists_put(&self.readers, self.steps[index].second, index)
        return spend(self.budget, 8 * self.steps.size())

    cdef int index_makers(self) except -1 nogil:
        cdef size_t index
        lists_prepare(&self.makers, self.holds.size())
        for index in range(self.steps.size()):
            lists_count(&self.makers, self.steps[index].result, 1)
        lists_allocate(&self.makers)
        for index in range(self.steps.size()):
            lists_put(&self.makers, self.steps[index].result, index)
        return spend(self.budget, 4 * self.steps.size())

    cdef int solve_base(self) except -1 nogil:
        """The least model with all universals true. Keeps the steps that fired, in the order in which they did."""
        cdef vector[Step] fired
        cdef vector[unsigned char] waiting
        cdef size_t head = 0
        cdef int node, index
        self.in_base.resize(self.holds.size())
        fill(&waiting, self.steps.size(), 2)
        self.queue.assign(self.universals.begin(), self.universals.end())
        self.queue.push_back(self.always)
        for node in self.queue:
            self.in_base[node] = True
        while head < self.queue.size():
            node = self.queue[head]
            head += 1
            spend(self.budget, 4 + 4 * list_size(&self.readers, node))
            for index in list_at(&self.readers, node)[:list_size(&self.readers, node)]:
                waiting[index] -= 1
                if not waiting[index]:
                    fired.push_back(self.steps[index])
                    if not self.in_base[fired.back().result]:
                        self.in_base[fired.back().result] = True
                        self.queue.push_back(fired.back().result)
        self.propagations += head
        self.derived.swap(self.queue)
        self.steps.swap(fired)
        self.index_makers()
        return self.index_steps()

    cdef inline uint64_t bit(self, int universal, int first) noexcept nogil:
        return <uint64_t>1 << (self.rank[universal] - first) if 0 <= self.rank[universal] - first < 64 else 0

    cdef inline uint64_t own_copies(self, int existential, int first) noexcept nogil:
        """The valuations of the batch in which the variable is not its copy of the all-true valuation."""
        if self.formula.dependent:
            return self.reads[self.formula.scope[existential]]
        cdef int outer = max(self.rank[existential] - first, 0)
        return EVERYWHERE if outer >= 64 else (<uint64_t>1 << outer) - 1

    cdef int solve_batch(self, int first) except -1 nogil:
        cdef size_t index, node
        cdef int reader
        cdef Ints current
        cdef Ints* scope
        self.cursor.resize(self.formula.scopes.size())
        fill(&self.reads, self.formula.scopes.size(), 0)
        for index in range(self.reads.size()):
            scope = &self.formula.scopes[index]
            while self.cursor[index] < <int>scope.size() and self.bit(scope[0][self.cursor[index]], first):
                self.reads[index] |= self.bit(scope[0][self.cursor[index]], first)
                self.cursor[index] += 1
        fill(&self.holds, self.holds.size(), 0)
        self.holds[self.always] = EVERYWHERE
        for node in range(self.always):
            if is_universal(self.formula, node):
                self.holds[node] = ~self.bit(node, first)
            elif self.in_base[node]:
                self.holds[node] = ~self.own_copies(node, first)
        spend(self.budget, self.holds.size() + 4 * self.steps.size())
        self.sweep()
        while not self.queue.empty():
            current.swap(self.queue)
            self.propagations += current.size()
            for node in current:
                self.queued[node] = False
                spend(self.budget, 4 + 4 * list_size(&self.readers, node))
                for reader in list_at(&self.readers, node)[:list_size(&self.readers, node)]:
                    self.apply(reader)
            current.clear()
        return 0

    cdef int sweep(self) except -1 nogil:
        """Apply every step that may add something, and queue only the nodes that a second round still changes.

        In the order of derivation one round settles most nodes, and a node that holds everywhere needs no more steps.
        """
        cdef Ints unsettled
        cdef int node, index
        for node in self.derived:
            if self.holds[node] == EVERYWHERE:
                continue
            for index in list_at(&self.makers, node)[:list_size(&self.makers, node)]:
                self.holds[node] |= self.holds[self.steps[index].first] & self.holds[self.steps[index].second]
                if self.holds[node] == EVERYWHERE:
                    break
            else:
                unsettled.push_back(node)
        for node in unsettled:
            for index in list_at(&self.makers, node)[:list_size(&self.makers, node)]:
                self.apply(index)
        return 0

    cdef inline int apply(self, int index) except -1 nogil:
        cdef Step step = self.steps[index]
        cdef uint64_t new = self.holds[step.first] & self.holds[step.second] & ~self.holds[step.result]
        if not new:
            return 0
        self.holds[step.result] |= new
        if not self.queued[step.result]:
            self.queued[step.result] = True
            self.queue.push_back(step.result)
        return 0

    cdef inline Edge is_true(self, int variable) noexcept nogil:
        return edge_of(literal_of(variable, self.renaming.flip[variable]))

    cdef int complete_model(self, int first) except -1 nogil:
        """Definition 5: a variable is true unless one of its false universals alone would make it false."""
        cdef int variable, at
        cdef uint64_t missing
        for variable in range(self.formula.variables):
            if not self.in_base[variable] or is_universal(self.formula, variable):
                continue
            missing = ~self.holds[variable]
            while missing:
                at = first + lowest_bit(missing)
                missing &= missing - 1
                spend(self.budget, 10)
                self.function[variable] = self.strategy.aig.conjoin(
                    self.function[variable], self.is_true(self.universals[at]))
        return 0

    cdef Verdict refuted(self) except ERROR nogil:
        """The universal player keeps all true, and drops `zeroed` once the opponent has set every outer fact."""
        cdef int variable
        cdef Edge facts = ONE
        for variable in range(self.formula.variables if self.certifies and not self.formula.dependent else 0):
            if is_universal(self.formula, variable):
                self.strategy.add_rule(
                    ONE, variable, (negated(facts) if variable == self.zeroed else ONE) ^ self.renaming.flip[variable])
            elif self.in_base[variable]:
                facts = self.strategy.aig.conjoin(facts, self.is_true(variable))
        return FALSE
