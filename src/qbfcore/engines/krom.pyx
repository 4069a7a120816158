"""Formulas with clauses of at most two literals, in linear time (Aspvall, Plass and Tarjan 1979).

The formula is false exactly when, in the implication graph, a literal is equivalent to its negation, or an existential
is equivalent to a universal that it cannot read, or a path leads from one universal literal to another.
"""

cimport cython

from qbfcore.aig.aig cimport ONE, ZERO, Edge, edge_of
from qbfcore.engines.common.engine cimport Engine
from qbfcore.formula.flat cimport clause_at, is_universal, size_at
from qbfcore.formula.implication_graph cimport implication_graph, strong_components
from qbfcore.formula.occurrences cimport Lists, list_at, list_size
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport (
    ERROR, FALSE, NONE, TRUE, Ints, Lit, Verdict, is_negative, negated, negative, positive, variable_of
)
from qbfcore.util.vectors cimport fill


@cython.final
cdef class Krom(Engine):
    cdef Lists graph
    cdef Ints component, order
    cdef Ints universal, reached   # by component: a universal literal in it, and one that it leads to

    cdef Verdict decide(self) except ERROR nogil:
        cdef Ints pairs
        cdef int index
        for index in range(self.formula.clauses):
            pairs.push_back(clause_at(self.formula, index)[0])
            pairs.push_back(clause_at(self.formula, index)[size_at(self.formula, index) - 1])
        implication_graph(&pairs, 2 * self.formula.variables, &self.graph)
        fill(&self.universal, strong_components(&self.graph, &self.component, &self.order, self.budget), NONE)
        fill(&self.reached, self.universal.size(), NONE)
        if self.universal_implies_universal() or self.has_impossible_equivalence():
            return FALSE
        self.build_model()
        return TRUE

    cdef int universal_implies_universal(self) except -1 nogil:
        cdef Lit literal, target
        cdef int own, other
        for literal in self.order:
            own = self.component[literal]
            spend(self.budget, 4 + 2 * list_size(&self.graph, literal))
            for target in list_at(&self.graph, literal)[:list_size(&self.graph, literal)]:
                other = self.component[target]
                if other != own and self.universal[other] != NONE:
                    self.reached[own] = self.universal[other]
                elif self.reached[other] != NONE:
                    self.reached[own] = self.reached[other]
            if is_universal(self.formula, variable_of(literal)):
                if self.universal[own] != NONE:
                    self.reached[own] = self.universal[own]
                self.universal[own] = literal
            if self.universal[own] != NONE and self.reached[own] != NONE:
                self.play(self.universal[own])
                self.play(negated(self.reached[own]))
                self.define(self.universal[own], ONE)
                self.define(self.reached[own], ZERO)
                return True
        return False

    cdef int has_impossible_equivalence(self) except -1 nogil:
        cdef int variable
        cdef Lit universal
        for variable in range(self.formula.variables):
            if self.component[positive(variable)] == self.component[negative(variable)]:
                return True
            universal = self.universal[self.component[positive(variable)]]
            if universal == NONE or variable_of(universal) == variable:
                continue
            if not self.formula.reads(variable, variable_of(universal)):
                self.define(universal, edge_of(negative(variable)))
                return True
        return False

    cdef int build_model(self) except -1 nogil:
        """Follow an equivalent universal; else be false if a universal is implied, and as late as possible if not."""
        cdef int variable, if_true, if_false
        cdef Edge value
        for variable in range(self.formula.variables):
            if_true, if_false = self.component[positive(variable)], self.component[negative(variable)]
            if self.universal[if_true] != NONE:
                value = edge_of(self.universal[if_true])
            elif self.reached[if_true] != NONE or self.reached[if_false] != NONE:
                value = ZERO if self.reached[if_true] != NONE else ONE
            else:
                value = ONE if if_true < if_false else ZERO
            self.move[variable] = value == ONE
            self.define(positive(variable), value)
        return 0

    cdef int define(self, Lit literal, Edge value) except -1 nogil:
        if self.certifies:
            self.strategy.add_rule(ONE, variable_of(literal), value ^ is_negative(literal))
        return 0
