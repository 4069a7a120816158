# cython: boundscheck=True
"""A term without quantifiers as a hashed graph in which the order and the grouping of operands are gone wherever they
do not matter. Operands that may be exchanged have one role.

Beside the kinds of terms it has "natural" for the order of integers, "max", and "is" for a word that has some value.
"""

from collections import Counter

cimport cython

from qbfcore.terms.linear cimport Linear, number
from qbfcore.terms.term cimport Term
from qbfcore.util.budget cimport Budget
from qbfcore.util.literal cimport edge_to, negated, negated_if, node_of

from qbfcore.terms.term import SIGNS

cdef frozenset ASSOCIATIVE = frozenset(("and", "xor", "+", "*", "&", "|", "^"))


@cython.final
cdef class Group:
    """An associative operation whose only reader may yet take its operands over."""

    cdef tuple kind
    cdef list edges
    cdef bint is_negated


@cython.final
cdef class Structure(Fold):
    def __init__(self, Term root not None, Budget budget not None):
        self.budget, self.nodes, self.numbers = budget, [], {}
        self.root = edge_of(self, self.run(root))

    cdef kept(self, value):
        return edge_of(self, value) if isinstance(value, Group) else value

    cdef value(self, Term term, list operands):
        cdef str kind = term._kind
        if kind == "variable":
            return node_for(self, kind, term._detail, ())
        if kind == "not":
            return inverse(operands[0])
        if kind == "or":
            return inverse(grouped(self, ("and", None), [inverse(each) for each in operands]))
        if kind == "and" or kind == "xor":
            return grouped(self, (kind, None), operands)
        if kind in ("==", "!=", "<", "<=", ">", ">="):
            return compared(self, kind, (<Term>term._operands[0])._detail[0], operands[0], operands[1])
        if kind == "bit":
            return operation(self, kind, (term._detail, (<Term>term._operands[0])._detail[0]), operands)
        if kind == "ite" or term._detail[0][0] == "bitvec":
            return operation(self, kind, term._detail, operands)
        return of_number(self, kind, term._detail, operands)


cdef int node_for(Structure self, str kind, detail, tuple operands) except -1:
    node = kind, detail, operands
    cdef int found = self.numbers.setdefault(node, len(self.nodes))
    if found == len(self.nodes):
        self.nodes.append(node)
    return edge_to(found)


cdef int edge_of(Structure self, value) except -1:
    cdef Linear form
    cdef Group group
    if isinstance(value, Group):
        group = value
        operands = tuple(sorted(Counter(group.edges).items()))
        return negated_if(node_for(self, group.kind[0], group.kind[1], operands), group.is_negated)
    if not isinstance(value, Linear):
        return value
    form = value
    operands = tuple(sorted([(atom[0], weight) for atom, weight in form.terms.items()]))
    if len(operands) == 1 and operands[0][1] == 1 and not form.constant:
        return operands[0][0]
    return node_for(self, "sum", form.constant, operands)


cdef Linear form_of(Structure self, value):
    return value if isinstance(value, Linear) else number(0).add_term((edge_of(self, value), 0), 1)


cdef inverse(value):
    if not isinstance(value, Group):
        return negated(value)
    (<Group>value).is_negated ^= True
    return value


cdef grouped(Structure self, tuple kind, list operands):
    cdef Group group = Group(), part
    if len(operands) == 1:
        return operands[0]
    group.kind, group.edges = kind, []
    for operand in operands:
        if not isinstance(operand, Group) or (<Group>operand).kind != kind or (<Group>operand).is_negated:
            group.edges.append(edge_of(self, operand))
            continue
        part = operand
        if len(part.edges) > len(group.edges):
            group.edges, part.edges = part.edges, group.edges
        group.edges += part.edges
    return group


cdef operation(Structure self, str kind, detail, list operands):
    if kind in ASSOCIATIVE:
        return grouped(self, (kind, detail), operands)
    return node_for(self, kind, detail, tuple([(edge_of(self, each), at) for at, each in enumerate(operands)]))


cdef of_number(Structure self, str kind, tuple detail, list operands):
    cdef Linear form
    if kind == "constant":
        return number(detail[1])
    if kind == "flag":
        return form_of(self, operands[0])
    if kind == "sum" or kind in SIGNS:
        weights = detail[1] if kind == "sum" else SIGNS[kind]
        form = form_of(self, operands[0])
        if weights[0] != 1:
            form.scale(weights[0])
        for at in range(1, len(operands)):
            form.add(form_of(self, operands[at]), weights[at])
        return form
    for at in range(2 if kind == "*" else 0):
        if isinstance(operands[at], Linear) and not (<Linear>operands[at]).terms:
            return form_of(self, operands[1 - at]).scale(operands[at].constant)
    if kind == "select":
        return selected(self, edge_of(self, operands[0]), form_of(self, operands[1]), form_of(self, operands[2]))
    return operation(self, kind, detail if kind == "word" or kind == "lookup" else None, operands)


cdef selected(Structure self, int condition, Linear then, Linear otherwise):
    """A maximum takes over the operands of those that it reads, and a minimum is that of the negations."""
    cdef Linear gain = then.copy().add(otherwise, -1)
    cdef list edges = []
    for sign in (1, -1):
        if self.nodes[node_of(condition)][0] == "natural" and condition == natural(self, gain.copy().scale(sign)):
            for edge in edge_of(self, then.scale(sign)), edge_of(self, otherwise.scale(sign)):
                kind, _, operands = self.nodes[node_of(edge)]
                edges += [each for each, _ in operands] if kind == "max" and len(operands) < 100 else [edge]
            return form_of(self, grouped(self, ("max", None), edges)).scale(sign)
    return operation(self, "select", None, [condition, then, otherwise])


cdef int natural(Structure self, Linear form) except -1:
    return node_for(self, "natural", None, ((edge_of(self, form), 0),))


cdef int compared(Structure self, str relation, tuple sort, left, right) except -1:
    cdef Linear difference
    if relation == "<" or relation == "<=":
        left, right, relation = right, left, ">" + relation[1:]
    if sort[0] == "bitvec" and relation[0] == ">":
        return operation(self, relation, sort, [left, right])
    if sort[0] != "bitvec":
        difference = form_of(self, left).add(form_of(self, right), -1)
        if relation[0] == ">":
            return natural(self, difference.shift(-1 if relation == ">" else 0))
        for (edge, _), weight in difference.terms.items() if len(difference.terms) == 1 else ():
            if abs(weight) == 1:
                return negated_if(node_for(self, "is", -weight * difference.constant, ((edge, 0),)), relation == "!=")
        left, right = difference.sides()
        (<Linear>(left if difference.constant > 0 else right)).shift(abs(difference.constant))
    return negated_if(edge_of(self, grouped(self, ("==", None), [left, right])), relation == "!=")
