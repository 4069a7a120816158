"""Padoa's method on the whole matrix: an existential is defined if two models that agree on all that it may read
agree on it too."""

from libcpp.vector cimport vector

from qbfcore.base.aig cimport Edge, differ, edge_of
from qbfcore.base.budget cimport spend
from qbfcore.base.flat cimport is_universal
from qbfcore.base.literal cimport FALSE, Ints
from qbfcore.base.scopes cimport Scopes
from qbfcore.base.vectors cimport fill
from qbfcore.dqbf.cells cimport CellEngine
from qbfcore.sat.encoder cimport Encoder

cdef enum:
    CONFLICTS = 300          # after which a variable counts as not defined
    MOST_TICKS = 30000000    # for all variables


cdef int find_defined(CellEngine engine, Encoder solver, Scopes scopes, Ints* inputs,
                      vector[char]* defined) except -1 nogil:
    """Mark the defined ones among the inputs, and return their number. The solver must be new."""
    cdef Ints roots, twins, equal
    cdef int variable, count = 0
    cdef size_t at, other
    cdef long end = engine.budget.ticks + MOST_TICKS
    cdef Edge twin
    fill(defined, engine.formula.variables, False)
    fill(&roots, 1, engine.circuit.root)
    engine.collect(&roots, 0)
    for variable in inputs[0]:
        twin = engine.aig.add_input(0)
        engine.image[variable + 1] = twin
        twins.push_back(solver.literal(twin))
        equal.push_back(solver.literal(differ(engine.aig, edge_of(2 * variable), twin) ^ 1))
    engine.substitute(&roots)
    solver.require(engine.aig.conjoin(engine.circuit.root, roots[0]))
    for at in range(inputs.size()):
        variable = inputs[0][at]
        if is_universal(engine.formula, variable) or engine.budget.ticks > end:
            continue
        solver.sat.assumptions.clear()
        for other in range(at):
            if may_read(engine, scopes, variable, inputs[0][other]):
                solver.sat.assumptions.push_back(equal[other])
        solver.sat.assumptions.push_back(twins[at])
        solver.sat.assumptions.push_back(solver.literal(edge_of(2 * variable + 1)))
        spend(engine.budget, 4 * at)
        defined[0][variable] = solver.sat.solve(CONFLICTS) == FALSE
        count += defined[0][variable]
    return count
