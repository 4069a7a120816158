"""A SAT solver for one player's move on a circuit. Gates become clauses when they are first needed.

Chains of and-gates that nothing else reads become one clause, and multiplexers four. By default a gate is encoded only
in the direction in which it is used (Plaisted and Greenbaum 1986).
"""

cimport cython

from qbfcore.aig.aig cimport ONE, depth_of, is_gate
from qbfcore.util.budget cimport Budget, check_memory, spend
from qbfcore.util.literal cimport literal_of, negated, negative
from qbfcore.util.table cimport table_clear, table_growth, table_set
from qbfcore.util.vectors cimport fill


@cython.final
cdef class Encoder:
    def __init__(self, Aig aig not None, Budget budget not None, int depth=0, bint both_ways=False):
        self.aig, self.sat, self.depth, self.both_ways = aig, Sat(budget), depth, both_ways

    cdef Lit literal(self, Edge edge) except -1 nogil:
        """A literal that implies the edge."""
        count_readers(self, &edge, 1)
        cdef Lit literal = request(self, edge)
        encode_requested(self)
        return literal

    cdef int require(self, Edge edge) except -1 nogil:
        cdef Ints conjuncts
        count_readers(self, &edge, 1)
        gather(self, edge, &conjuncts)
        for edge in conjuncts:
            add_disjunction(self, NONE, edge)
        return encode_requested(self)

    cdef int require_any(self, Ints* edges) except -1 nogil:
        cdef Edge edge
        count_readers(self, edges.data(), edges.size())
        self.clause.clear()
        for edge in edges[0]:
            self.clause.push_back(request(self, edge))
        self.sat.add_clause(&self.clause)
        return encode_requested(self)

    cdef int blame_all(self) except -1 nogil:
        """For a response that has been refuted in another way."""
        self.sat.core.assign(self.sat.assumptions.begin(), self.sat.assumptions.end())
        return 0


cdef inline bint is_open(Encoder encoder, Edge edge) noexcept nogil:
    """A gate of this game that has no variable yet."""
    return (is_gate(encoder.aig, edge) and depth_of(encoder.aig, edge) >= encoder.depth
            and table_get(&encoder.variable_of, node_of(edge)) == NONE)


cdef int count_readers(Encoder encoder, const Edge* roots, int count) except -1 nogil:
    cdef Edge edge
    cdef bint is_new
    table_clear(&encoder.readers)
    encoder.stack.assign(roots, roots + count)
    while not encoder.stack.empty():
        edge = encoder.stack.back()
        encoder.stack.pop_back()
        spend(encoder.sat.budget, 12)
        if is_open(encoder, edge):
            is_new = table_get(&encoder.readers, node_of(edge)) == NONE
            check_memory(encoder.sat.budget, table_growth(&encoder.readers))
            table_set(&encoder.readers, node_of(edge), 2 - is_new)
            if is_new:
                encoder.stack.push_back(encoder.aig.nodes[node_of(edge)].left)
                encoder.stack.push_back(encoder.aig.nodes[node_of(edge)].right)
    return 0


cdef inline bint is_private(Encoder encoder, Edge edge) noexcept nogil:
    """An and-gate with one reader, into which it can be merged."""
    cdef Edge[3] parts
    return (not is_negative(edge) and table_get(&encoder.readers, node_of(edge)) == 1 and is_open(encoder, edge)
            and not is_multiplexer(encoder, node_of(edge), parts))


cdef inline bint is_multiplexer(Encoder encoder, int node, Edge* parts) noexcept nogil:
    return (encoder.aig.is_choice(node, parts) and is_open(encoder, encoder.aig.nodes[node].left)
            and is_open(encoder, encoder.aig.nodes[node].right))


cdef int gather(Encoder encoder, Edge edge, Ints* conjuncts) except -1 nogil:
    """Append the edge or, if it is private, its conjuncts."""
    fill(&encoder.stack, 1, edge)
    while not encoder.stack.empty():
        edge = encoder.stack.back()
        encoder.stack.pop_back()
        encoder.sat.budget.ticks += 8
        if is_private(encoder, edge):
            encoder.stack.push_back(encoder.aig.nodes[node_of(edge)].right)
            encoder.stack.push_back(encoder.aig.nodes[node_of(edge)].left)
        else:
            conjuncts.push_back(edge)
    return 0


cdef int add_disjunction(Encoder encoder, Lit unless, Edge edge) except -1 nogil:
    """The clause "the edge is true, or else `unless`", with a private or-gate spelt out."""
    cdef Edge operand
    encoder.operands.clear()
    gather(encoder, negated(edge), &encoder.operands)
    fill(&encoder.clause, unless != NONE, unless)
    for operand in encoder.operands:
        encoder.clause.push_back(request(encoder, negated(operand)))
    return encoder.sat.add_clause(&encoder.clause)


cdef Lit request(Encoder encoder, Edge edge) except -1 nogil:
    cdef int variable = table_get(&encoder.variable_of, node_of(edge))
    if variable == NONE:
        variable = encoder.sat.new_variable()
        check_memory(encoder.sat.budget, table_growth(&encoder.variable_of))
        table_set(&encoder.variable_of, node_of(edge), variable)
        encoder.node_of.push_back(node_of(edge))
        encoder.encoded.resize(2 * variable + 2)
        spend(encoder.sat.budget, 40)
        if edge <= ONE:
            encoder.sat.add_short(negative(variable))
        elif depth_of(encoder.aig, edge) == encoder.depth and not is_gate(encoder.aig, edge):
            encoder.inputs.push_back(variable)
        else:
            encoder.sat.prefer(literal_of(variable, not is_negative(edge)))
    cdef Lit literal = literal_of(variable, is_negative(edge))
    if edge > ONE and not encoder.encoded[literal]:
        encoder.encoded[literal] = True
        if depth_of(encoder.aig, edge) < encoder.depth:
            encoder.outer.push_back(literal)
        elif is_gate(encoder.aig, edge):
            if encoder.both_ways:
                encoder.encoded[negated(literal)] = True
            encoder.todo.push_back(literal)
    return literal


cdef int encode_requested(Encoder encoder) except -1 nogil:
    cdef Ints conjuncts
    cdef Lit literal
    while not encoder.todo.empty():
        literal = encoder.todo.back()
        encoder.todo.pop_back()
        encode(encoder, literal, &conjuncts)
    return 0


cdef int encode(Encoder encoder, Lit literal, Ints* conjuncts) except -1 nogil:
    cdef int node = encoder.node_of[variable_of(literal)], sign
    cdef Edge[3] parts
    cdef Edge edge
    cdef Lit condition
    cdef bint chooses = is_multiplexer(encoder, node, parts)
    conjuncts.clear()
    if not chooses:
        gather(encoder, encoder.aig.nodes[node].left, conjuncts)
        gather(encoder, encoder.aig.nodes[node].right, conjuncts)
    for sign in range(2):
        if sign != is_negative(literal) and not encoder.both_ways:
            continue
        literal = literal_of(variable_of(literal), sign)
        if chooses:
            condition = request(encoder, negated(parts[0]))
            encoder.sat.add_short(negated(literal), condition, request(encoder, negated_if(parts[1], sign)))
            condition = request(encoder, parts[0])
            encoder.sat.add_short(negated(literal), condition, request(encoder, negated_if(parts[2], sign)))
        elif sign:
            fill(&encoder.clause, 1, negated(literal))
            for edge in conjuncts[0]:
                encoder.clause.push_back(request(encoder, negated(edge)))
            encoder.sat.add_clause(&encoder.clause)
        elif encoder.both_ways:
            for edge in conjuncts[0]:
                encoder.sat.add_short(negated(literal), request(encoder, edge))
        else:
            for edge in conjuncts[0]:
                add_disjunction(encoder, negated(literal), edge)
    return 0
