"""Full expansion of a circuit to a SAT problem over cells.

Each conjunct is instantiated only for the universals that matter to it and that it does not fix itself. Structural
hashing then shares what the instances have in common, which an expansion of the clauses would copy.
"""

cimport cython
from libc.math cimport ldexp

from qbfcore.aig.aig cimport ONE, Edge, input_node, input_variable, is_gate, take_work
from qbfcore.aig.substitution cimport Substitution
from qbfcore.circuit.tseitin cimport Encoder
from qbfcore.engines.dqbf.cells cimport CellEngine
from qbfcore.formula.flat cimport Flat, is_universal
from qbfcore.util.budget cimport Budget, spend
from qbfcore.util.literal cimport ERROR, NONE, TRUE, Ints, Verdict, is_negative, negated, node_of
from qbfcore.util.table cimport table_get


@cython.final
cdef class Grounding(CellEngine):
    """Call `ground`, solve what it returns, give a model to `adopt`, and `run` for the move and the strategy."""

    cdef Ints seen, seen_scope, parts
    cdef int visit
    cdef Ints variable_of_cell

    def fits(self, double most_nodes) -> bool:
        """Whether the instances have no more nodes than this before hashing."""
        cdef Substitution cone = Substitution(self.aig)
        cdef Ints conjuncts, varying
        cdef Edge edge
        with nogil:
            self.seen.resize(self.formula.variables)
            self.seen_scope.resize(self.formula.scopes.size())
            self.aig.conjuncts(self.circuit.root, &conjuncts)
            for edge in conjuncts:
                self.prepare(edge, cone, &varying)
                most_nodes -= ldexp(cone.nodes.size(), varying.size())
                if most_nodes < 0:
                    break
        return most_nodes >= 0

    def ground(self, double most_nodes) -> Flat | None:
        """The SAT problem, if it `fits`."""
        if not self.fits(most_nodes):
            return None
        cdef Encoder encoder = Encoder(self.aig, self.budget)
        cdef Substitution cone = Substitution(self.aig)
        cdef Flat ground = Flat()
        cdef Ints conjuncts, instances, varying
        cdef Edge edge
        cdef int variable
        with nogil:
            self.aig.conjuncts(self.circuit.root, &conjuncts)
            for edge in conjuncts:
                self.prepare(edge, cone, &varying)
                self.add_instances(edge, cone, &varying, &instances)
            encoder.require(self.aig.conjoin_all(&instances, self.budget))
            for edge in self.cells:
                self.variable_of_cell.push_back(table_get(&encoder.variable_of, node_of(edge)))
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
                self.value[node_of(self.cells[number])] = model[self.variable_of_cell[number] + 1]

    cdef Verdict decide(self) except ERROR nogil:
        cdef size_t number
        self.begin_move(0)
        for number in range(self.cells.size()):
            if self.cubes[number] == ONE:
                self.value[input_node(self.owners[number])] = self.value[node_of(self.cells[number])]
            elif self.certifies and self.value[node_of(self.cells[number])]:
                self.strategy.add_rule(self.cubes[number], self.owners[number], ONE)
        return TRUE

    cdef int prepare(self, Edge conjunct, Substitution cone, Ints* varying) except -1 nogil:
        """Begin the conjunct's cone, falsify the universal literals that would satisfy it, and list the others."""
        cdef int node, scope
        cdef Edge edge
        self.visit += 1
        varying.clear()
        self.parts.clear()
        self.aig.conjuncts(negated(conjunct), &self.parts)
        for edge in self.parts:
            if edge > ONE and not is_gate(self.aig, edge) and is_universal(self.formula, input_variable(node_of(edge))):
                self.seen[input_variable(node_of(edge))], self.value[node_of(edge)] = self.visit, not is_negative(edge)
        cone.begin(&conjunct, 1, 0)
        for node in cone.inputs:
            scope = self.formula.scope[input_variable(node)]
            if is_universal(self.formula, input_variable(node)):
                self.note(input_variable(node), varying)
            elif self.seen_scope[scope] != self.visit:
                self.seen_scope[scope] = self.visit
                self.budget.ticks += self.formula.scopes[scope].size()
                for edge in self.formula.scopes[scope]:
                    self.note(edge, varying)
        return spend(self.budget, take_work(self.aig))

    cdef inline int note(self, int universal, Ints* varying) except -1 nogil:
        if self.seen[universal] != self.visit:
            self.seen[universal] = self.visit
            varying.push_back(universal)
        return 0

    cdef int add_instances(self, Edge conjunct, Substitution cone, Ints* varying, Ints* instances) except -1 nogil:
        cdef long number
        cdef size_t at
        for number in range(<long>1 << varying.size()):
            for at in range(varying.size()):
                self.value[input_node(varying[0][at])] = number >> at & 1
            self.begin_valuation()
            instances.push_back(self.instantiate(cone, conjunct))
        return 0
