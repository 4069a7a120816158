"""A circuit as clauses, for the engines and the techniques that work on those."""

from qbfcore.aig.aig cimport input_variable, is_gate
from qbfcore.circuit.qaig cimport Qaig
from qbfcore.circuit.tseitin cimport Encoder
from qbfcore.formula.flat cimport Flat, copy_clause, is_universal
from qbfcore.util.budget cimport Budget, spend
from qbfcore.util.literal cimport Ints, edge_to, is_negative, literal_of, variable_of


def clauses_of(Qaig circuit not None, Budget budget not None) -> Flat:
    """The gates that need a variable become innermost existentials. Each variable is named by its own index.

    The circuit must have no definitions.
    """
    cdef Encoder encoder = Encoder(circuit.aig, budget, 0, True)
    cdef Flat encoded = Flat(), flat = circuit.formula.with_prefix_only()
    cdef Ints dense, clause
    cdef int index, node
    cdef size_t at
    with nogil:
        encoder.require(circuit.root)
        encoder.sat.simplify()
        encoder.sat.export(encoded)
        for index in range(flat.variables):
            flat.name[index] = index
        for node in encoder.node_of:
            index = (input_variable(node) if node and not is_gate(circuit.aig, edge_to(node))
                     else flat.add_variable(flat.variables, False))
            dense.push_back(index)
        if flat.dependent:
            let_gates_read_all(flat)
        for index in range(encoded.clauses):
            copy_clause(encoded, index, &clause)
            for at in range(clause.size()):
                clause[at] = literal_of(dense[variable_of(clause[at])], is_negative(clause[at]))
            flat.add_clause(&clause)
            spend(budget, 10 + 4 * clause.size())
    return flat


cdef int let_gates_read_all(Flat flat) except -1 nogil:
    """No set may be listed twice, and an existential may read all universals already."""
    cdef Ints everything
    cdef int variable
    cdef size_t scope = 0
    for variable in range(flat.variables):
        if is_universal(flat, variable):
            everything.push_back(variable)
    while scope < flat.scopes.size() and flat.scopes[scope] != everything:
        scope += 1
    if scope == flat.scopes.size():
        flat.scopes.push_back(everything)
    flat.scope.resize(flat.variables, scope)
    return 0
