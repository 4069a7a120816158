"""Incremental determinization for ∀∃ formulas (Rabe and Seshia 2016).

This is CDCL on Skolem functions. A clause whose other variables all have functions says when its last one is forced.
If such clauses force a variable under every valuation (Padoa's test), or are all that hold one of its literals, they
give it a function; otherwise a decision fills the gaps with a default. A SAT solver then looks for a valuation under
which it is forced both ways, and resolution under that valuation gives a new clause. Functions are nodes of one hashed
graph, so a function that comes back after backtracking is neither encoded nor checked again.
"""

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

from qbfcore.aig.aig cimport ONE, ZERO, Edge, disjoin, input_edge, input_node, mapped, take_work
from qbfcore.circuit.qaig cimport Qaig
from qbfcore.circuit.tseitin cimport Encoder
from qbfcore.engines.common.circuit_engine cimport CircuitEngine
from qbfcore.formula.flat cimport Flat, clause_at, copy_clause, is_universal, size_at
from qbfcore.sat.padoa cimport Padoa
from qbfcore.sat.solver cimport Sat, in_model
from qbfcore.util.budget cimport Budget, spend
from qbfcore.util.heap cimport Heap, heap_bump, heap_grow, heap_insert, heap_pop
from qbfcore.util.literal cimport (
    ERROR, FALSE, NONE, TRUE, Ints, Lit, Verdict, clauses_clash, is_negative, literal_of, negated, negated_if, negative,
    positive, variable_of
)
from qbfcore.util.table cimport Table, table_get, table_set
from qbfcore.util.vectors cimport fill

cdef enum:
    ANSWER_SHARE = 3            # one tick in so many goes to answering single valuations
    FIRST_RESTART = 6           # conflicts; each later restart waits a fifth longer
    CLASH_PAIRS = 4000          # of clauses compared to rule out a conflict without the SAT solver
    SPARE_SAT_VARIABLES = 2000  # the conflict solver is rebuilt once it has grown by these, and has doubled

cdef double SCORE_DECAY = 0.95


@cython.final
cdef class Determinize(CircuitEngine):
    cdef Flat clauses               # the formula's and the learnt ones
    cdef vector[Ints] occurrences
    cdef vector[Ints] forcing       # by literal: the clauses in which only it has no function
    cdef Ints undetermined          # by clause
    cdef Ints function, decided_at, trail, level_start, ready, edges, learnt
    cdef vector[unsigned char] is_ready, seen, sign
    cdef Heap heap
    cdef double increment
    cdef Encoder conflict_solver
    cdef int rebuild_at
    cdef Table refuted              # the edges that are known to be unsatisfiable
    cdef Padoa padoa
    cdef Sat matrix                 # the formula's clauses, to answer one valuation at a time
    cdef Edge unanswered            # the valuations that no such answer covers
    cdef int64_t answer_ticks
    cdef int64_t conflicts, decisions, propagations

    def __init__(self, Flat formula not None, Budget budget not None, uint64_t seed=0):
        CircuitEngine.__init__(self, Qaig(formula), budget, seed)
        self.clauses, self.padoa, self.increment = formula.with_prefix_only(), Padoa(budget), 1
        self.conflict_solver = Encoder(self.aig, budget, 1, True)
        self.matrix, self.unanswered = Sat(budget), ONE
        self.rebuild_at = SPARE_SAT_VARIABLES + 2 * formula.variables

    def counters(self) -> dict[str, int]:
        return {"nodes": self.decisions, "propagations": self.propagations, "conflicts": self.conflicts}

    cdef Verdict decide(self) except ERROR nogil:
        cdef int variable, conflicted
        cdef int64_t patience = FIRST_RESTART, next_restart = FIRST_RESTART
        self.load()
        while True:
            conflicted = self.propagate()
            if conflicted == NONE:
                if self.conflicts >= next_restart:
                    patience += patience // 5
                    next_restart = self.conflicts + patience
                    self.backtrack(0)
                    continue
                variable = self.next_variable()
                if variable == NONE:
                    return self.conclude(True)
                self.decisions += 1
                self.level_start.push_back(self.trail.size())
                if not self.determine(literal_of(variable, self.sign[variable])):
                    conflicted = variable
            if conflicted != NONE and not (self.answer_valuation() and self.learn(conflicted)):
                return self.conclude(False)

    cdef int load(self) except -1 nogil:
        cdef int variable, index, variables = self.formula.variables
        self.begin_move(1)
        self.occurrences.resize(2 * variables)
        self.forcing.resize(2 * variables)
        fill(&self.function, variables, NONE)
        self.decided_at.resize(variables)
        self.is_ready.resize(variables)
        self.seen.resize(variables)
        self.sign.resize(variables)
        heap_grow(&self.heap, variables)
        self.matrix.reserve(variables)
        for variable in range(variables):
            if is_universal(self.formula, variable):
                self.function[variable] = input_edge(variable)
            else:
                self.heap.score[variable] = -1e-9 * variable
                heap_insert(&self.heap, variable)
                self.enqueue(variable)
        for index in range(self.formula.clauses):
            copy_clause(self.formula, index, &self.learnt)
            self.add(&self.learnt)
            self.matrix.add_clause(&self.learnt)
        return 0

    cdef int add(self, Ints* clause) except -1 nogil:
        cdef Lit literal
        cdef int index = self.clauses.clauses
        self.clauses.add_clause(clause)
        self.undetermined.push_back(0)
        for literal in clause[0]:
            self.occurrences[literal].push_back(index)
            self.undetermined[index] += self.function[variable_of(literal)] == NONE
        if self.undetermined[index] == 1:
            self.note_forcing(index)
        return spend(self.budget, 10 * clause.size())

    cdef int enqueue(self, int variable) except -1 nogil:
        if not self.is_ready[variable]:
            self.is_ready[variable] = True
            self.ready.push_back(variable)
        return 0

    cdef Lit last_literal(self, int index) noexcept nogil:
        cdef Lit* literal = clause_at(self.clauses, index) + size_at(self.clauses, index) - 1
        while self.function[variable_of(literal[0])] != NONE:
            literal -= 1
        return literal[0]

    cdef int note_forcing(self, int index) except -1 nogil:
        cdef Lit literal = self.last_literal(index)
        self.forcing[literal].push_back(index)
        return self.enqueue(variable_of(literal))

    cdef int propagate(self) except -2 nogil:
        """Give functions to all variables that need no decision. Returns one that is in conflict, or NONE."""
        cdef int variable
        cdef size_t head = 0
        cdef Lit literal
        while head < self.ready.size():
            variable = self.ready[head]
            head += 1
            self.is_ready[variable] = False
            if self.function[variable] != NONE:
                continue
            literal = self.forced_side(variable)
            if literal != NONE and not self.determine(literal):
                self.ready.erase(self.ready.begin(), self.ready.begin() + head)
                return variable
        self.ready.clear()
        return NONE

    cdef Lit forced_side(self, int variable) except -2 nogil:
        """A literal that can be true exactly when it is forced, or NONE."""
        cdef Lit literal, fewer = positive(variable)
        cdef int index
        fewer += self.forcing[fewer + 1].size() < self.forcing[fewer].size()
        spend(self.budget, 10)
        for literal in range(2):
            if self.forcing[negated_if(fewer, literal)].size() == self.occurrences[negated_if(fewer, literal)].size():
                return negated_if(fewer, literal)
        if self.forcing[fewer].empty():
            for index in self.forcing[negated(fewer)]:
                if self.antecedent(index, variable) == ONE:
                    return negated(fewer)
            return NONE
        self.padoa.begin()
        for literal in range(positive(variable), positive(variable + 1)):
            for index in self.forcing[literal]:
                self.padoa.add(clause_at(self.clauses, index), size_at(self.clauses, index), variable)
        return fewer if self.padoa.is_defined() else NONE

    cdef Edge antecedent(self, int index, int variable) except -1 nogil:
        cdef Lit literal
        cdef Edge edge = ONE
        for literal in clause_at(self.clauses, index)[:size_at(self.clauses, index)]:
            if variable_of(literal) != variable:
                edge = self.aig.conjoin(edge, negated(mapped(&self.function, literal)))
        return edge

    cdef Edge forced(self, Lit literal) except -1 nogil:
        cdef Edge edge = ZERO
        cdef int index
        for index in self.forcing[literal]:
            edge = negated(self.aig.conjoin(negated(edge), negated(self.antecedent(index, variable_of(literal)))))
        spend(self.budget, 4 + take_work(self.aig))
        return edge

    cdef int determine(self, Lit literal) except -1 nogil:
        """Make the literal true exactly where it is forced. Returns False, with a valuation, at a conflict."""
        cdef Edge function = self.forced(literal)
        cdef int index, variable = variable_of(literal)
        if (not self.cannot_conflict(variable)
                and self.is_satisfiable(self.aig.conjoin(function, self.forced(negated(literal))))):
            return False
        self.propagations += 1
        self.function[variable], self.decided_at[variable] = negated_if(
            function, is_negative(literal)), self.level_start.size()
        self.trail.push_back(variable)
        for literal in range(positive(variable), positive(variable + 1)):
            self.budget.ticks += 4 * self.occurrences[literal].size()
            for index in self.occurrences[literal]:
                self.undetermined[index] -= 1
                if self.undetermined[index] == 1:
                    self.note_forcing(index)
        return True

    cdef bint cannot_conflict(self, int variable) noexcept nogil:
        """Whether each clause that forces it true is at odds with each that forces it false, as in a gate."""
        cdef int first, second
        if self.forcing[positive(variable)].size() * self.forcing[negative(variable)].size() > CLASH_PAIRS:
            return False
        for first in self.forcing[positive(variable)]:
            for second in self.forcing[negative(variable)]:
                self.budget.ticks += size_at(self.clauses, first) + size_at(self.clauses, second)
                if not clauses_clash(clause_at(self.clauses, first), size_at(self.clauses, first),
                                     clause_at(self.clauses, second), size_at(self.clauses, second), variable):
                    return False
        return True

    cdef int is_satisfiable(self, Edge edge) except -1 nogil:
        cdef int variable
        if edge == ZERO or table_get(&self.refuted, edge) != NONE:
            return False
        if self.conflict_solver.sat.variables > self.rebuild_at:
            with gil:
                self.conflict_solver = Encoder(self.aig, self.budget, 1, True)
            self.conflict_solver.require(self.unanswered)
            self.conflict_solver.literal(edge)
            self.rebuild_at = SPARE_SAT_VARIABLES + 2 * max(self.conflict_solver.sat.variables, self.formula.variables)
        cdef Lit literal = self.conflict_solver.literal(edge)
        fill(&self.conflict_solver.sat.assumptions, 1, literal)
        if self.conflict_solver.sat.solve() == FALSE:
            self.conflict_solver.sat.add_short(negated(literal))
            table_set(&self.refuted, edge, 0)
            return False
        self.begin_move(1)
        for variable in self.conflict_solver.inputs:
            self.value[self.conflict_solver.node_of[variable]] = in_model(self.conflict_solver.sat, positive(variable))
        return True

    cdef inline bint is_settled(self, int variable) noexcept nogil:
        return self.function[variable] != NONE and not self.decided_at[variable]

    cdef int answer_valuation(self) except -1 nogil:
        """Look for constants that satisfy the matrix under the conflict's valuation, next to the functions that need no
        decision (Rabe et al. 2018). Wherever they do so is done with. Returns False if there are none."""
        cdef int variable, index
        cdef Lit literal
        cdef Edge covered
        if ANSWER_SHARE * self.answer_ticks > self.budget.ticks:
            return True
        self.answer_ticks -= self.budget.ticks
        self.matrix.assumptions.clear()
        for variable in range(self.formula.variables):
            if self.is_settled(variable):
                self.matrix.assumptions.push_back(literal_of(variable, not self.evaluate(self.function[variable])))
        if self.matrix.solve() == FALSE:
            return False
        self.edges.clear()
        for index in range(self.formula.clauses):
            covered, variable = ZERO, NONE
            for literal in clause_at(self.formula, index)[:size_at(self.formula, index)]:
                if not self.is_settled(variable_of(literal)):
                    variable = variable_of(literal)
                    if in_model(self.matrix, literal):
                        break
            else:
                for literal in clause_at(self.formula, index)[:size_at(self.formula, index) * (variable != NONE)]:
                    if self.is_settled(variable_of(literal)):
                        covered = disjoin(self.aig, covered, mapped(&self.function, literal))
                self.edges.push_back(ONE if variable == NONE else covered)
        covered = self.aig.conjoin_all(&self.edges)
        for variable in range(self.formula.variables if self.certifies else 0):
            if not self.is_settled(variable):
                self.strategy.add_rule(covered, variable, in_model(self.matrix, positive(variable)))
            elif not is_universal(self.formula, variable):
                self.strategy.add_rule(covered, variable, self.function[variable])
        self.unanswered = self.aig.conjoin(self.unanswered, negated(covered))
        self.conflict_solver.require(negated(covered))
        spend(self.budget, 2 * self.formula.literals.size() + take_work(self.aig))
        self.answer_ticks += self.budget.ticks
        return True

    cdef int next_variable(self) noexcept nogil:
        while not self.heap.items.empty():
            if self.function[self.heap.items[0]] == NONE:
                return self.heap.items[0]
            heap_pop(&self.heap)
        return NONE

    cdef int backtrack(self, int level) except -1 nogil:
        cdef int variable, index
        cdef Lit literal
        if level >= <int>self.level_start.size():
            return 0
        while <int>self.trail.size() > self.level_start[level]:
            variable = self.trail.back()
            self.trail.pop_back()
            for literal in range(positive(variable), positive(variable + 1)):
                spend(self.budget, 4 + 4 * self.occurrences[literal].size())
                for index in self.occurrences[literal]:
                    if self.undetermined[index] == 1:
                        drop_latest(&self.forcing[self.last_literal(index)], index)
                    self.undetermined[index] += 1
            self.function[variable] = NONE
            heap_insert(&self.heap, variable)
        self.level_start.resize(level)
        return 0

    cdef int reason(self, Lit literal) except -2 nogil:
        """The shortest clause that forces the literal under the valuation, or NONE."""
        cdef int index, best = NONE
        cdef Lit other
        for index in self.forcing[literal]:
            if best != NONE and size_at(self.clauses, index) >= size_at(self.clauses, best):
                continue
            self.budget.ticks += 8
            for other in clause_at(self.clauses, index)[:size_at(self.clauses, index)]:
                if other != literal and self.evaluate(mapped(&self.function, other)):
                    break
            else:
                best = index
        return best

    cdef int take(self, int index, int pivot) except -1 nogil:
        cdef Lit literal
        for literal in clause_at(self.clauses, index)[:size_at(self.clauses, index)]:
            if variable_of(literal) != pivot and not self.seen[variable_of(literal)]:
                self.seen[variable_of(literal)] = True
                self.edges.push_back(literal)
        return spend(self.budget, 4 * size_at(self.clauses, index))

    cdef int learn(self, int conflicted) except -1 nogil:
        """Resolve back to the latest default that took part. Returns False if there is none: the valuation wins."""
        cdef int at = self.trail.size(), index = 0, variable = NONE, level = 0
        cdef Lit literal
        self.conflicts += 1
        self.edges.clear()
        self.take(self.reason(positive(conflicted)), conflicted)
        self.take(self.reason(negative(conflicted)), conflicted)
        while at and index != NONE:
            at -= 1
            variable = self.trail[at]
            if self.seen[variable]:
                index = self.reason(literal_of(variable, not self.evaluate(self.function[variable])))
                if index != NONE:
                    self.seen[variable] = False
                    self.take(index, variable)
        if index != NONE:
            return False
        self.learnt.clear()
        for literal in self.edges:
            if self.seen[variable_of(literal)] and (variable_of(literal) == variable or not self.is_implied(literal)):
                self.learnt.push_back(literal)
                level = max(level, self.decided_at[variable_of(literal)] * (variable_of(literal) != variable))
            if not is_universal(self.formula, variable_of(literal)):
                heap_bump(&self.heap, variable_of(literal), &self.increment)
        for literal in self.edges:
            self.seen[variable_of(literal)] = False
        self.increment /= SCORE_DECAY
        self.backtrack(min(level, self.decided_at[variable] - 1))
        self.enqueue(conflicted)
        self.add(&self.learnt)
        return True

    cdef int is_implied(self, Lit literal) except -1 nogil:
        """Whether the resolvent's other literals make this one false."""
        cdef int index = self.reason(negated(literal))
        cdef Lit other
        if index == NONE:
            return False
        for other in clause_at(self.clauses, index)[:size_at(self.clauses, index)]:
            if not self.seen[variable_of(other)]:
                return False
        return True

    cdef Verdict conclude(self, bint value) except ERROR nogil:
        """An answer goes before the functions: in the strategy, and in the move of a formula without universals."""
        cdef int variable
        cdef Edge edge
        for variable in range(self.formula.variables):
            if is_universal(self.formula, variable) == value:
                continue
            if value:
                edge = self.function[variable] if self.unanswered == ONE else in_model(self.matrix, positive(variable))
                self.value[input_node(variable)] = edge == ONE
            if self.certifies:
                edge = self.function[variable] if value else <int>self.value[input_node(variable)]
                self.strategy.add_rule(ONE, variable, edge)
        return TRUE if value else FALSE


cdef inline void drop_latest(Ints* items, int item) noexcept nogil:
    cdef size_t at = items.size() - 1
    while items[0][at] != item:
        at -= 1
    items.erase(items.begin() + at)
