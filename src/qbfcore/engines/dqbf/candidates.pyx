"""Candidate Skolem functions, and the search for a valuation under which they fail.

A variable takes the value that a forcing clause gives it. Failing that it takes the value of its cell, and where it has
no cell, the value that most of its cells have. Cells are assumptions, so new values for them cost no new clause.
"""

cimport cython
from libcpp.algorithm cimport sort

from qbfcore.aig.aig cimport ONE, ZERO, differ, disjoin, edge_of, input_edge, input_node, input_variable, take_work
from qbfcore.circuit.tseitin cimport input_value
from qbfcore.formula.flat cimport is_universal
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport (
    FALSE, NONE, is_negative, literal_of, negated, negative, node_of, positive, variable_of
)
from qbfcore.util.vectors cimport fill

cdef enum:
    SPARE_VARIABLES = 2000


@cython.final
cdef class Candidates:
    def __init__(self, CellEngine engine not None):
        cdef Ints nodes
        cdef int node, variables = engine.formula.variables
        self.engine = engine
        fill(&self.forced, 2 * variables, ZERO)
        self.forcing.resize(2 * variables)
        self.fallback.resize(variables)
        engine.aig.support(&engine.circuit.root, 1, &nodes)
        for node in nodes:
            if not is_universal(engine.formula, input_variable(node)):
                self.inputs.push_back(input_variable(node))
                self.fallback[input_variable(node)] = engine.aig.add_input(0)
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
            cube = self.engine.aig.conjoin(cube, edge_of(negated(literal)))
            self.forcing[last].push_back(literal)
        self.forcing[last].push_back(clause.size() - 1)
        self.forced[last] = disjoin(self.engine.aig, self.forced[last], cube)
        self.link[variable_of(last)] = NONE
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
                if self.engine.value[input_node(variable_of(other))] != is_negative(other):
                    break
            else:
                clause.insert(clause.end(), end, end + size)
                return True
        return False

    cdef Edge function(self, int variable) except -1 nogil:
        return disjoin(self.engine.aig, self.forced[positive(variable)],
                       self.engine.aig.conjoin(negated(self.forced[negative(variable)]), self.table[variable]))

    cdef int find_counterexample(self) except -1 nogil:
        """Leaves the values of all inputs in the engine, or returns False."""
        cdef int variable
        if self.most_variables == 0 or self.verifier.sat.variables > self.most_variables:
            self.most_variables = 0
            with gil:
                self.verifier = Encoder(self.engine.aig, self.engine.budget, 0, True)
            self.verifier.require(negated(self.engine.circuit.root))
            fill(&self.link, self.engine.formula.variables, NONE)
        update_tables(self)
        assume_functions(self)
        if self.most_variables == 0:
            self.most_variables = 2 * self.verifier.sat.variables + SPARE_VARIABLES
        if self.verifier.sat.solve() == FALSE:
            return False
        for variable in self.inputs:
            self.engine.value[input_node(variable)] = input_value(self.verifier, input_edge(variable))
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
            image[node_of(edge)] = self.engine.value[node_of(edge)]
        for variable in range(self.engine.formula.variables):
            image[input_node(variable)] = input_edge(variable)
        for variable in self.inputs:
            if is_universal(self.engine.formula, variable):
                continue
            image[node_of(self.fallback[variable])] = self.engine.value[node_of(self.fallback[variable])]
            edge = self.engine.aig.compose(self.engine.aig, &image, self.function(variable))
            image[input_node(variable)], self.engine.value[input_node(variable)] = edge, edge == ONE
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
        balance[variable] += 2 * self.engine.value[node_of(self.engine.cells[number])] - 1
        if number >= self.tabled:
            self.table[variable] = self.engine.aig.choose(
                self.engine.cubes[number], self.engine.cells[number], self.table[variable])
            self.link[variable] = NONE
    self.tabled = self.engine.cells.size()
    for variable in self.inputs:
        self.engine.value[node_of(self.fallback[variable])] = balance[variable] > 0
    return spend(self.engine.budget, 4 * self.tabled + balance.size() + take_work(self.engine.aig))


cdef int assume_functions(Candidates self) except -1 nogil:
    cdef Ints* assumptions = &self.verifier.sat.assumptions
    cdef int variable
    assumptions.clear()
    for variable in self.inputs:
        if not is_universal(self.engine.formula, variable):
            if self.link[variable] == NONE:
                self.link[variable] = self.verifier.literal(
                    negated(differ(self.engine.aig, input_edge(variable), self.function(variable))))
            assumptions.push_back(self.link[variable])
    for variable in self.verifier.inputs:
        if self.verifier.node_of[variable] > self.engine.formula.variables:
            assumptions.push_back(literal_of(variable, not self.engine.value[self.verifier.node_of[variable]]))
    return 0
