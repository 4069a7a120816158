# cython: boundscheck=True
"""The edge of a comparison, or of one bit of a word."""

from qbfcore.terms.bit_vectors cimport solves_shift
from qbfcore.terms.linear cimport Linear
from qbfcore.terms.term cimport Term
from qbfcore.terms.term_graph cimport TermGraph, operand, operand_count, term_at
from qbfcore.util.literal cimport NONE, negated_if


cdef Edge compared(NormalForms forms, int node) except -1:
    cdef Term term = term_at(forms.graph, node)
    if operand_count(forms.graph, node) != (1 if term._kind == "bit" else 2):
        raise ValueError(f"an expression cannot be {term._kind!r} of {len(term._operands)} operands")
    if term._kind == "bit":
        return forms.bits(operand(forms.graph, node, 0))[term._detail]
    if term._kind in ("==", "!="):
        return negated_if(equation(forms, node), term._kind == "!=")
    cdef bint rises = term._kind in ("<", "<=")
    cdef int less = operand(forms.graph, node, not rises), more = operand(forms.graph, node, rises)
    cdef Linear difference = forms.total([more, less], [forms.exact(more), forms.exact(less)], (1, -1))
    return forms.algebra.is_natural(difference.shift(-1 if term._kind in ("<", ">") else 0))


cdef Edge equation(NormalForms forms, int node) except -1:
    """The word that it defines, or else an innermost variable, gets a side to itself."""
    cdef TermGraph graph = forms.graph
    cdef int left = operand(graph, node, 0), right = operand(graph, node, 1)
    cdef Edge edge = NONE
    width = forms.sort(left)[1] if forms.is_vector(left) else None
    if width:
        edge = solved(forms, left, right)
        edge = solved(forms, right, left) if edge == NONE else edge
    if edge != NONE:
        return edge
    cdef int own = left if defines(graph, node, left) else right if defines(graph, node, right) else NONE
    cdef list sides = [forms.variable(side) if side == own else forms.form(side) for side in (left, right)]
    cdef list unknowns = list((<Linear>sides[own == right]).terms)
    cdef Linear difference = forms.total([left, right], sides, (1, -1))
    difference = difference.wrapped(width) if width else difference
    if own == NONE:
        rank = forms.greater_rank(left, right)
        unknowns = [atom for atom in difference.terms if forms.variables.get(atom) == rank]
    for atom in unknowns:
        if abs(difference.terms.get(atom, 0)) == 1:
            return forms.algebra.is_zero(difference, atom, width)
    return forms.algebra.is_zero(difference, None, width)


cdef inline bint defines(TermGraph graph, int node, int side) noexcept:
    return graph.word[side] != NONE and graph.definitions[graph.word[side]].equation == node


cdef Edge solved(NormalForms forms, int side, int target) except -2:
    """An equation on a product or a shift of the innermost variable, which nothing else reads, is solved for it.

    The new one has the same solutions, and reads each bit of the variable once, so that the bits can go. Else NONE.
    """
    cdef TermGraph graph = forms.graph
    cdef str kind = term_at(graph, side)._kind
    cdef bint is_shift = kind == "<<" or (kind == ">>" and not forms.sort(side)[2])
    cdef int at, unknown, other
    for at in range(2 if kind == "*" else is_shift):
        unknown, other = operand(graph, side, at), operand(graph, side, 1 - at)
        if graph.word[unknown] == NONE or graph.uses[graph.word[unknown]] != 1 or graph.readers[side] != 1:
            continue
        if forms.rank[unknown] > forms.greater_rank(other, target):
            code = forms.boundary.code(forms.boundary.declare(term_at(graph, unknown)))
            if is_shift:
                return solves_shift(forms.algebra, kind == "<<", code, forms.places(other), forms.bits(target))
            return forms.algebra.gates.solves_product(code, forms.places(other), forms.bits(target))
    return NONE
