"""Where Booleans and words meet. Connectives are gates of the netlist, and arithmetic is built in a hashed graph.

A Boolean that a word reads becomes an input of the graph. A comparison is written to the netlist only if a connective
reads it. Simplification may leave a variable unread, and yet it is part of the move. So each comparison also mentions
all its variables, in gates that fold to true.
"""

cimport cython

from qbfcore.aig.aig cimport ONE, ZERO
from qbfcore.formula.netlist cimport AND, OR
from qbfcore.terms.sorts cimport bit_names
from qbfcore.terms.term_graph cimport operand, operand_count, term_at
from qbfcore.util.literal cimport NONE, edge_to, is_negative, negated, negated_if, node_of
from qbfcore.util.vectors cimport fill

cdef enum:
    NO_VARIABLES = -2    # in the place of a mention


class TwoSorts(Exception):
    """Its arguments are a name, and two sorts that words of that name have."""


@cython.final
cdef class Boundary:
    def __init__(self, TermGraph graph not None):
        self.graph, self.scribe = graph, Scribe(graph.budget)
        self.words, self.codes, self.inputs = {}, {}, {}
        fill(&self.in_graph, len(graph.terms), NONE)
        fill(&self.in_netlist, len(graph.terms), NONE)
        fill(&self.mention, len(graph.terms), NONE)

    cdef str declare(self, Term word):
        sort, name = word._detail
        if name not in self.words:
            self.words[name] = sort, bit_names(name, sort)
        elif self.words[name][0] is not sort and self.words[name][0] != sort:
            raise TwoSorts(name, self.words[name][0], sort)
        return name

    cdef list code(self, str name):
        """The edges of a declared word's bits. Until the netlist is finished, their names are in tuples, which tells
        them from Booleans."""
        cdef Ints edges
        cdef int edge
        if name not in self.codes:
            for bit in self.words[name][1]:
                edges.push_back(self.scribe.write("variable", NULL, 0, (bit,)))
            code = [self.scribe.into_graph(edge) for edge in edges]
            edges.push_back(negated(edges[0]))
            self.codes[name] = code, self.scribe.netlist.add_gate(OR, edges.data(), edges.size())
        return self.codes[name][0]

    cdef int written(self, int edge) except -1:
        """An expression in the netlist."""
        cdef int node = node_of(edge)
        cdef int[2] pair
        if self.in_netlist[node] == NONE and not term_at(self.graph, node)._has_words:
            self.in_netlist[node] = self.scribe.add(term_at(self.graph, node))
        elif self.in_netlist[node] == NONE:
            pair[0], pair[1] = self.mention[node], self.scribe.from_graph(self.in_graph[node])
            if pair[0] != NO_VARIABLES:
                pair[1] = self.scribe.netlist.add_gate(AND, pair, 2)
            self.in_netlist[node] = pair[1]
        return negated_if(self.in_netlist[node], is_negative(edge))

    cdef Edge truth(self, int edge) except -1:
        """An expression in the graph."""
        cdef int node = node_of(edge)
        if self.in_graph[node] == NONE:
            self.in_graph[node] = new_input(self, node)
        return negated_if(self.in_graph[node], is_negative(edge))

    cdef int note_mention(self, int node) except -1:
        """For a word or a comparison, after its operands."""
        cdef Ints edges
        cdef int at, other, mention
        cdef int[2] pair
        if self.graph.word[node] != NONE:
            name = self.declare(term_at(self.graph, node))
            self.code(name)
            self.mention[node] = self.codes[name][1]
            return 0
        for at in range(operand_count(self.graph, node)):
            other = operand(self.graph, node, at)
            if self.mention[other] == NONE:
                pair[0] = self.written(edge_to(other))
                pair[1] = negated(pair[0])
                self.mention[other] = self.scribe.netlist.add_gate(OR, pair, 2)
            if self.mention[other] != NO_VARIABLES:
                edges.push_back(self.mention[other])
        mention = NO_VARIABLES if edges.empty() else edges[0]
        if edges.size() > 1:
            mention = self.scribe.netlist.add_gate(AND, edges.data(), edges.size())
        self.mention[node] = mention
        return 0


cdef Edge new_input(Boundary boundary, int node) except -1:
    cdef Term term = term_at(boundary.graph, node)
    if not term._operands and term._kind != "variable":
        return ONE if term._kind == "and" else ZERO
    if term._operands:
        return boundary.scribe.into_graph(boundary.written(edge_to(node)))
    if term._detail not in boundary.inputs:
        boundary.inputs[term._detail] = boundary.scribe.into_graph(boundary.written(edge_to(node)))
    return boundary.inputs[term._detail]
