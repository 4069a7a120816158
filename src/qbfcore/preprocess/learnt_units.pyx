"""Handing the preprocessor the units and equivalences that engines have learnt about an existential first move."""

from qbfcore.aig.aig cimport ONE, ZERO, Edge, disjoin, edge_of, input_variable
from qbfcore.formula.flat cimport Flat, clause_at, copy_clause, size_at
from qbfcore.formula.strategy cimport Strategy
from qbfcore.sat.clause_exchange cimport Exchange, Port
from qbfcore.util.budget cimport Budget, spend
from qbfcore.util.literal cimport Ints, Lit, is_negative, literal_of, node_of, variable_of

cdef enum:
    LONGEST = 2


def with_lemmas(Flat formula not None, Exchange exchange not None, bint has_edges, Budget budget not None) -> Flat:
    """It has the same winning moves, and the lemmas as its first clauses.

    The exchange `has_edges` of a circuit of the formula, or else its literals.
    """
    cdef Port port = Port(exchange)
    cdef Flat richer = formula.with_prefix_only()
    cdef Ints clause
    cdef size_t at = 0
    cdef int index
    with nogil:
        port.share()
        while at < port.incoming.size():
            if port.incoming[at] <= LONGEST and read_lemma(formula, port.incoming.data() + at, has_edges, &clause):
                richer.add_clause(&clause)
            at += 1 + port.incoming[at]
        for index in range(formula.clauses if richer.clauses else 0):
            copy_clause(formula, index, &clause)
            richer.add_clause(&clause)
            spend(budget, 4 * clause.size())
    return richer if richer.clauses else formula


def moves_that_keep(Strategy strategy not None, Flat richer not None, int lemmas) -> int:
    """The first moves that satisfy so many first clauses, as an edge of a strategy for that formula."""
    cdef Edge clause, every = ONE
    cdef Lit literal
    cdef int index
    for index in range(lemmas):
        clause = ZERO
        for literal in clause_at(richer, index)[:size_at(richer, index)]:
            clause = disjoin(strategy.aig, clause, edge_of(literal))
        every = strategy.aig.conjoin(every, clause)
    return every


cdef int read_lemma(Flat formula, int* words, bint has_edges, Ints* clause) except -1 nogil:
    """Returns False unless all are variables of an existential first block."""
    cdef Lit literal
    cdef int variable
    clause.clear()
    for literal in words[1:1 + words[0]]:
        variable = input_variable(node_of(literal)) if has_edges else variable_of(literal)
        if not 0 <= variable < formula.variables or formula.level[variable]:
            return False
        clause.push_back(literal_of(variable, is_negative(literal)))
    return True
