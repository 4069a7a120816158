"""Full expansion of a circuit to a SAT problem over cells.

Each conjunct is instantiated only for the universals that matter to it and that it does not fix itself. Structural
hashing then shares what the instances have in common, which an expansion of the clauses would copy.
"""

cimport cython
from libc.math cimport ldexp

from qbfcore.base.aig cimport ONE, Edge, is_gate, take_work
from qbfcore.base.budget cimport Budget, spend
from qbfcore.base.circuit cimport conjoin_many
from qbfcore.base.flat cimport Flat, is_universal
from qbfcore.base.literal cimport ERROR, NONE, TRUE, Ints, Verdict
from qbfcore.base.table cimport table_get
from qbfcore.base.vectors cimport fill
from qbfcore.dqbf.cells cimport CellEngine
from qbfcore.sat.encoder cimport Encoder


@cython.final
cdef class Grounding(CellEngine):
    """Call `ground`, solve what it returns, give a model to `adopt`, and `run` for the move and the strategy."""

    cdef Ints open, seen, seen_scope, edges, parts
    cdef int visit
    cdef Ints variable_of_cell

    def ground(self, double most_nodes) -> Flat | None:
        """The SAT problem, or None if the instances would have more nodes than this before hashing."""
        cdef Encoder encoder = Encoder(self.aig, self.budget)
        cdef Flat ground = Flat()
        cdef Ints conjuncts, instances
        cdef Edge edge
        cdef int variable
        with nogil:
            self.seen.resize(self.formula.variables)
            self.seen_scope.resize(self.formula.scopes.size())
            self.aig.conjuncts(self.circuit.root, &conjuncts)
            for edge in conjuncts:
                self.prepare(edge)
                most_nodes -= ldexp(self.nodes.size(), self.open.size())
                if most_nodes < 0:
                    with gil:
                        return None
            for edge in conjuncts:
                self.prepare(edge)
                self.add_instances(edge, &instances)
            encoder.require(conjoin_many(self.aig, &instances, self.budget))
            for edge in self.cells:
                self.variable_of_cell.push_back(table_get(&encoder.variable_of, edge >> 1))
            for variable in range(encoder.sat.variables):
                ground.add_variable(variable + 1, False)
            encoder.sat.simplify()
            encoder.sat.export(ground)
        return ground

    def adopt(self, dict model, Budget budget not None) -> None:
        """The rest of the work is charged to this budget."""
        cdef size_t number
        self.budget = budget
        self.value.resize(self.aig.nodes.size())
        for number in range(self.cells.size()):
            if self.variable_of_cell[number] != NONE:
                self.value[self.cells[number] >> 1] = model[self.variable_of_cell[number] + 1]

    cdef Verdict decide(self) except ERROR nogil:
        cdef size_t number
        self.begin_move(0)
        for number in range(self.cells.size()):
            if self.cubes[number] == ONE:
                self.value[self.owners[number] + 1] = self.value[self.cells[number] >> 1]
            elif self.certifies and self.value[self.cells[number] >> 1]:
                self.strategy.add_rule(self.cubes[number], self.owners[number], ONE)
        return TRUE

    cdef int prepare(self, Edge conjunct) except -1 nogil:
        """Collect the conjunct, falsify the universal literals that would satisfy it, and list the others in `open`."""
        cdef int node, scope
        cdef Edge edge
        self.visit += 1
        self.open.clear()
        self.parts.clear()
        self.aig.conjuncts(conjunct ^ 1, &self.parts)
        for edge in self.parts:
            if edge > ONE and not is_gate(self.aig, edge) and is_universal(self.formula, (edge >> 1) - 1):
                self.seen[(edge >> 1) - 1], self.value[edge >> 1] = self.visit, not edge & 1
        fill(&self.edges, 1, conjunct)
        self.collect(&self.edges, 0)
        for node in self.nodes:
            if is_gate(self.aig, 2 * node):
                continue
            scope = self.formula.scope[node - 1]
            if is_universal(self.formula, node - 1):
                self.note(node - 1)
            elif self.seen_scope[scope] != self.visit:
                self.seen_scope[scope] = self.visit
                self.budget.ticks += self.formula.scopes[scope].size()
                for edge in self.formula.scopes[scope]:
                    self.note(edge)
        return spend(self.budget, take_work(self.aig))

    cdef inline int note(self, int universal) except -1 nogil:
        if self.seen[universal] != self.visit:
            self.seen[universal] = self.visit
            self.open.push_back(universal)
        return 0

    cdef int add_instances(self, Edge conjunct, Ints* instances) except -1 nogil:
        cdef long number
        cdef size_t at
        for number in range(<long>1 << self.open.size()):
            for at in range(self.open.size()):
                self.value[self.open[at] + 1] = number >> at & 1
            self.begin_valuation()
            instances.push_back(self.instantiate(conjunct))
        return 0
