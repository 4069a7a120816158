"""A circuit as clauses, with one variable for "this gate is true" and another for "it is false".

Each only implies its meaning. So a gate that nobody reads any more is a pure literal, and so is one whose inputs have
made it true: setting pure literals then does what eliminating blocked clauses does for gates that are equivalences.
"""

cimport cython
from libc.stdint cimport uint64_t
from libcpp.algorithm cimport sort
from libcpp.vector cimport vector

from qbfcore.aig.aig cimport ONE, depth_of, is_gate
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport NONE, Lit, edge_to, is_negative, negated, negated_if, negative, node_of, positive
from qbfcore.util.players cimport existential_level
from qbfcore.util.random cimport pair_key
from qbfcore.util.vectors cimport fill

cdef enum:
    NARROW = 24    # literals of a shared disjunction that `spelt_out` repeats

cdef enum Shape:
    INPUT, CONJUNCTION, DISJUNCTION, CHOICE


@cython.final
cdef class DualRail:
    def __init__(self, Aig aig not None, Budget budget not None):
        self.aig, self.budget, self.matrix = aig, budget, Flat()

    cdef int encode(self, Edge root) except -1 nogil:
        cdef Ints nodes
        self.root = root
        if root <= ONE:
            return 0 if root == ONE else self.matrix.add_clause(&self.clause)
        self.aig.cone(&root, 1, 0, &nodes)
        number_inputs(self, &nodes)
        count_readers(self, root, &nodes)
        return imply_all(self)

    cdef Flat spelt_out(self):
        """The clauses again, over the same variables, with a narrow disjunction's literals in place of its own.

        Clauses that begin alike share a gate, which would hide that one is blocked.
        """
        cdef int variables = self.matrix.variables
        self.matrix = Flat()
        self.matrix.variables = variables
        with nogil:
            measure_widths(self)
            imply_all(self)
        return self.matrix


cdef inline Shape shape_of(Aig aig, Edge edge, Edge* parts) noexcept nogil:
    """With its operands. A choice is (parts[0] ∨ parts[1]) ∧ (parts[2] ∨ parts[3])."""
    cdef Edge[3] choice
    cdef int sign = is_negative(edge)
    if not is_gate(aig, edge):
        return INPUT
    if aig.is_choice(node_of(edge), choice):
        parts[0], parts[1] = negated(choice[0]), negated_if(choice[1], sign)
        parts[2], parts[3] = choice[0], negated_if(choice[2], sign)
        return CHOICE
    parts[0] = negated_if(aig.nodes[node_of(edge)].left, sign)
    parts[1] = negated_if(aig.nodes[node_of(edge)].right, sign)
    return DISJUNCTION if sign else CONJUNCTION


cdef Lit add_variable(DualRail rails, Edge edge, int level) except -1 nogil:
    rails.edge_of.push_back(edge)
    rails.level.push_back(level)
    rails.literal_for[edge] = positive(rails.matrix.variables)
    rails.matrix.variables += 1
    return rails.literal_for[edge]


cdef int number_inputs(DualRail rails, Ints* nodes) except -1 nogil:
    cdef vector[uint64_t] order
    cdef int node
    cdef size_t at
    cdef Edge edge
    fill(&rails.literal_for, 2 * rails.aig.nodes.size(), NONE)
    for node in nodes[0]:
        if not is_gate(rails.aig, edge_to(node)):
            order.push_back(pair_key(rails.aig.nodes[node].depth, edge_to(node)))
    sort(order.begin(), order.end())
    for at in range(order.size()):
        edge = <Edge>order[at]
        rails.literal_for[negated(edge)] = negated(add_variable(rails, edge, depth_of(rails.aig, edge)))
    rails.inputs = order.size()
    return spend(rails.budget, 8 * nodes.size())


cdef int count_readers(DualRail rails, Edge root, Ints* nodes) except -1 nogil:
    cdef Edge[4] parts
    cdef Edge edge
    cdef Shape shape
    cdef int at, part
    fill(&rails.readers, 2 * rails.aig.nodes.size(), 0)
    rails.readers[root] = 1
    for at in range(nodes.size() - 1, -1, -1):
        for edge in range(edge_to(nodes[0][at]), edge_to(nodes[0][at] + 1)):
            shape = shape_of(rails.aig, edge, parts) if rails.readers[edge] else INPUT
            for part in range(0 if shape == INPUT else 4 if shape == CHOICE else 2):
                rails.readers[parts[part]] += 1
        spend(rails.budget, 12)
    return 0


cdef int measure_widths(DualRail rails) except -1 nogil:
    cdef Edge[4] parts
    cdef Edge edge
    fill(&rails.width, rails.readers.size(), 1)
    for edge in range(rails.readers.size()):
        if rails.readers[edge] and shape_of(rails.aig, edge, parts) == DISJUNCTION:
            rails.width[edge] = min(rails.width[parts[0]] + rails.width[parts[1]], NARROW + 1)
        spend(rails.budget, 4)
    return 0


cdef inline bint is_spelt_out(DualRail rails, Edge edge) noexcept nogil:
    return rails.readers[edge] == 1 or not rails.width.empty() and rails.width[edge] <= NARROW


cdef int imply_all(DualRail rails) except -1 nogil:
    cdef int gate = rails.inputs
    imply(rails, NONE, rails.root)
    while gate < rails.matrix.variables:
        imply(rails, negative(gate), rails.edge_of[gate])
        gate += 1
    return 0


cdef int imply(DualRail rails, Lit unless, Edge top) except -1 nogil:
    """The clauses of "the edge is true, or else `unless`". Gates with one reader are spelt out."""
    cdef Edge[4] parts
    cdef Edge edge
    cdef Shape shape
    fill(&rails.conjuncts, 1, top)
    while not rails.conjuncts.empty():
        edge = rails.conjuncts.back()
        rails.conjuncts.pop_back()
        shape = shape_of(rails.aig, edge, parts) if edge == top or rails.readers[edge] == 1 else INPUT
        if shape == CONJUNCTION:
            rails.conjuncts.insert(rails.conjuncts.end(), &parts[0], &parts[2])
        elif shape == INPUT:
            add_clause(rails, unless, &edge, 1)
        else:
            add_clause(rails, unless, parts, 2)
        if shape == CHOICE:
            add_clause(rails, unless, &parts[2], 2)
    return 0


cdef int add_clause(DualRail rails, Lit unless, Edge* edges, int count) except -1 nogil:
    cdef Edge[4] parts
    cdef Edge edge
    fill(&rails.clause, unless != NONE, unless)
    rails.disjuncts.assign(edges, edges + count)
    while not rails.disjuncts.empty():
        edge = rails.disjuncts.back()
        rails.disjuncts.pop_back()
        spend(rails.budget, 20)
        if is_spelt_out(rails, edge) and shape_of(rails.aig, edge, parts) == DISJUNCTION:
            rails.disjuncts.insert(rails.disjuncts.end(), &parts[0], &parts[2])
            continue
        if rails.literal_for[edge] == NONE:
            add_variable(rails, edge, existential_level(depth_of(rails.aig, edge)))
        rails.clause.push_back(rails.literal_for[edge])
    return rails.matrix.add_clause(&rails.clause)
