"""Equations that define a word: one among the conjuncts just below the word's quantifier, with the word on one side.

All readers of the word lie within that conjunction, unless it has a namesake, so there the two sides are
interchangeable. The equation itself stays, and with it every solution.
"""

from qbfcore.terms.term cimport Term
from qbfcore.terms.term_graph cimport Definition, operand, operand_count, operand_edge, term_at
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport NONE, Ints, is_negative, negated_if, node_of
from qbfcore.util.vectors cimport fill

from qbfcore.terms.chains import is_existential, words_bound


cdef int find_definitions(TermGraph graph) except -1:
    cdef Ints seen_by    # by node: the last chain to have met it
    cdef int node
    fill(&seen_by, len(graph.terms), NONE)
    define_block(graph, graph.top, graph.root, &seen_by, len(graph.terms))
    for node, chain in reversed(graph.chains.items()):
        define_block(graph, chain, operand_edge(graph, node, 0), &seen_by, node)
    return 0


cdef int define_block(TermGraph graph, chain, int matrix, Ints* seen_by, int mark) except -1:
    """The words of the chain's last block, or the free ones if there is no quantifier at the top."""
    cdef bint is_free = not chain.steps
    cdef bint wants_true = is_free or is_existential(chain.steps[len(chain.steps) - 1])
    cdef set block = set()
    cdef Ints equations
    cdef int equation, side, word
    for step in reversed(chain.steps):
        if is_existential(step) != wants_true:
            break
        block.update([graph.number_of(variable) for variable in words_bound(step[0])])
    if is_free or block:
        list_equations(graph, negated_if(matrix, not wants_true), seen_by, mark, &equations)
    for equation in equations:
        for side in range(2):
            word = graph.word[operand(graph, equation, side)]
            if word == NONE or graph.definitions[word].equation != NONE:
                continue
            if graph.binders[word] == 0 if is_free else graph.binders[word] == 1 and word in block:
                graph.definitions[word] = Definition(equation, operand(graph, equation, 1 - side))
                break
    return 0


cdef int list_equations(TermGraph graph, int goal, Ints* seen_by, int mark, Ints* equations) except -1:
    """Those among its conjuncts."""
    cdef Ints pending
    cdef Term term
    cdef int edge, node, at
    pending.push_back(goal)
    while not pending.empty():
        edge = pending.back()
        pending.pop_back()
        node = node_of(edge)
        if seen_by[0][node] == mark:
            continue
        seen_by[0][node] = mark
        term = term_at(graph, node)
        if term._kind == ("or" if is_negative(edge) else "and"):
            for at in range(operand_count(graph, node) - 1, -1, -1):
                pending.push_back(negated_if(operand_edge(graph, node, at), is_negative(edge)))
        elif term._kind == ("!=" if is_negative(edge) else "=="):
            equations.push_back(node)
        spend(graph.budget, 10)
    return 0
