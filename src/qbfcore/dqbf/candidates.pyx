"""Candidate Skolem functions, and the search for a valuation under which they fail.

A variable takes the value that a forcing clause gives it. Failing that it takes the value of its cell, and where it has
no cell, the value that most of its cells have. Cells are assumptions, so new values for them cost no new clause.
"""

cimport cython
from libcpp.algorithm cimport sort

from qbfcore.base.aig cimport ONE, ZERO, Edge, differ, disjoin, edge_of, is_gate, take_work
from qbfcore.base.budget cimport spend
from qbfcore.base.flat cimport is_universal
from qbfcore.base.literal cimport FALSE, NONE, Ints, Lit
from qbfcore.base.vectors cimport fill
from qbfcore.dqbf.cells cimport CellEngine
from qbfcore.sat.encoder cimport Encoder, input_value

cdef enum:
    SPARE_VARIABLES = 2000


@cython.final
cdef class Candidates:
    def __init__(self, CellEngine engine not None):
        cdef int node, variables = engine.formula.variables
        self.engine = engine
        fill(&self.forced, 2 * variables, ZERO)
        self.forcing.resize(2 * variables)
        self.fallback.resize(variables)
        engine.aig.cone(&engine.circuit.root, 1, 0, &self.table)
        for node in self.table:
            if not is_gate(engine.aig, 2 * node) and not is_universal(engine.formula, node - 1):
                self.inputs.push_back(node - 1)
                self.fallback[node - 1] = engine.aig.add_input(0)
        for node in range(variables):
            if is_universal(engine.formula, node):
                self.inputs.push_back(node)
        sort(self.inputs.begin(), self.inputs.end())
        self.table.assign(self.fallback.begin(), self.fallback.end())

    cdef int force(self, Ints* clause) except -1 nogil:
        """The clause's last literal is the one that it forces."""
        cdef Lit literal, last = clause.back()
        cdef Edge cube = ONE
        for literal in clause.data()[:clause.size() - 1]:
            cube = self.engine.aig.conjoin(cube, edge_of(literal ^ 1))
            self.forcing[last].push_back(literal)
        self.forcing[last].push_back(clause.size() - 1)
        self.forced[last] = disjoin(self.engine.aig, self.forced[last], cube)
        self.link[last >> 1] = NONE
        return 0

    cdef int explain(self, Lit literal, Ints* clause) except -1 nogil:
        """If a clause forces the literal in the counterexample, append its other literals and return True."""
        cdef Lit* end = self.forcing[literal].data() + self.forcing[literal].size()
        cdef Lit other
        cdef int size
        while end != self.forcing[literal].data():
            size = (end - 1)[0]
            end -= size + 1
            self.engine.budget.ticks += 4
            for other in end[:size]:
                if self.engine.value[(other >> 1) + 1] != other & 1:
                    break
            else:
                clause.insert(clause.end(), end, end + size)
                return True
        return False

    cdef Edge function(self, int variable) except -1 nogil:
        return disjoin(self.engine.aig, self.forced[2 * variable],
                       self.engine.aig.conjoin(self.forced[2 * variable + 1] ^ 1, self.table[variable]))

    cdef int find_counterexample(self) except -1 nogil:
        """Leaves the values of all inputs in the engine, or returns False."""
        cdef int variable
        if self.most_variables == 0 or self.verifier.sat.variables > self.most_variables:
            self.most_variables = 0
            with gil:
                self.verifier = Encoder(self.engine.aig, self.engine.budget, 0, True)
            self.verifier.require(self.engine.circuit.root ^ 1)
            fill(&self.link, self.engine.formula.variables, NONE)
        update_tables(self)
        assume_functions(self)
        if self.most_variables == 0:
            self.most_variables = 2 * self.verifier.sat.variables + SPARE_VARIABLES
        if self.verifier.sat.solve() == FALSE:
            return False
        for variable in self.inputs:
            self.engine.value[variable + 1] = input_value(self.verifier, edge_of(2 * variable))
        self.engine.begin_valuation()
        return True

    cdef int adopt(self) except -1 nogil:
        """Make the functions the engine's move and strategy."""
        cdef Ints image
        cdef int variable
        cdef Edge edge
        for variable in self.inputs:
            self.function(variable)
        fill(&image, self.engine.aig.nodes.size(), NONE)
        for edge in self.engine.cells:
            image[edge >> 1] = self.engine.value[edge >> 1]
        for variable in range(self.engine.formula.variables):
            image[variable + 1] = edge_of(2 * variable)
        for variable in self.inputs:
            if is_universal(self.engine.formula, variable):
                continue
            image[self.fallback[variable] >> 1] = self.engine.value[self.fallback[variable] >> 1]
            edge = self.engine.aig.compose(self.engine.aig, &image, self.function(variable))
            image[variable + 1], self.engine.value[variable + 1] = edge, edge == ONE
            if self.engine.certifies:
                self.engine.strategy.add_rule(ONE, variable, edge)
            spend(self.engine.budget, take_work(self.engine.aig))
        return self.engine.begin_move(0)


cdef int update_tables(Candidates self) except -1 nogil:
    cdef Ints balance
    cdef size_t number
    cdef int variable
    self.engine.value.resize(self.engine.aig.nodes.size())
    balance.resize(self.engine.formula.variables)
    for number in range(self.engine.cells.size()):
        variable = self.engine.owners[number]
        balance[variable] += 2 * self.engine.value[self.engine.cells[number] >> 1] - 1
        if number >= self.tabled:
            self.table[variable] = self.engine.aig.choose(
                self.engine.cubes[number], self.engine.cells[number], self.table[variable])
            self.link[variable] = NONE
    self.tabled = self.engine.cells.size()
    for variable in self.inputs:
        self.engine.value[self.fallback[variable] >> 1] = balance[variable] > 0
    return spend(self.engine.budget, 4 * self.tabled + balance.size() + take_work(self.engine.aig))


cdef int assume_functions(Candidates self) except -1 nogil:
    cdef Ints* assumptions = &self.verifier.sat.assumptions
    cdef int variable
    assumptions.clear()
    for variable in self.inputs:
        if not is_universal(self.engine.formula, variable):
            if self.link[variable] == NONE:
                self.link[variable] = self.verifier.literal(
                    differ(self.engine.aig, edge_of(2 * variable), self.function(variable)) ^ 1)
            assumptions.push_back(self.link[variable])
    for variable in self.verifier.inputs:
        if self.verifier.node_of[variable] > self.engine.formula.variables:
            assumptions.push_back(2 * variable + 1 - self.engine.value[self.verifier.node_of[variable]])
    return 0
