"""Cells: one unknown for an existential's value under one valuation of its dependency set.

A DQBF is true exactly when some values of the cells satisfy the matrix under every valuation of the universals. The
valuation in hand is the one in `value`.
"""

from libc.stdint cimport uint64_t

from qbfcore.aig.aig cimport ONE, input_edge, input_node, input_variable
from qbfcore.aig.substitution cimport replace
from qbfcore.circuit.qaig cimport Qaig
from qbfcore.formula.flat cimport is_universal
from qbfcore.util.budget cimport Budget
from qbfcore.util.literal cimport NONE, negated_if
from qbfcore.util.random cimport pair_key
from qbfcore.util.table cimport table_get, table_set


cdef class CellEngine(CircuitEngine):
    def __init__(self, Qaig circuit not None, Budget budget not None, uint64_t seed=0):
        if not circuit.formula.dependent:
            raise ValueError("the formula has no dependency sets")
        CircuitEngine.__init__(self, circuit, budget, seed)
        self.cube_of_scope.resize(self.formula.scopes.size())
        self.cube_stamps.resize(self.formula.scopes.size())

    cdef void begin_valuation(self) noexcept nogil:
        self.stamp += 1

    cdef Edge cell(self, int variable) except -1 nogil:
        cdef int universal, scope = self.formula.scope[variable]
        cdef Edge cube = ONE
        if self.cube_stamps[scope] != self.stamp:
            for universal in self.formula.scopes[scope]:
                cube = self.aig.conjoin(cube, negated_if(input_edge(universal), not self.value[input_node(universal)]))
            self.cube_stamps[scope], self.cube_of_scope[scope] = self.stamp, cube
        cube = self.cube_of_scope[scope]
        cdef int number = table_get(&self.cell_numbers, pair_key(variable, cube))
        self.budget.ticks += 10
        if number != NONE:
            return self.cells[number]
        table_set(&self.cell_numbers, pair_key(variable, cube), self.cells.size())
        self.cells.push_back(self.aig.add_input(0))
        self.owners.push_back(variable)
        self.cubes.push_back(cube)
        return self.cells.back()

    cdef Edge instantiate(self, Substitution cone, Edge edge) except -1 nogil:
        """The edge over cells alone. The substitution must have begun with it."""
        cdef int node
        for node in cone.inputs:
            if is_universal(self.formula, input_variable(node)):
                replace(cone, node, self.value[node])
            else:
                replace(cone, node, self.cell(input_variable(node)))
        cone.apply(&edge, 1, self.budget)
        return edge
