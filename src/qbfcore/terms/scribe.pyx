"""From terms to a netlist. Nothing here recurses on their depth."""

cimport cython
from cpython.object cimport PyObject
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from qbfcore.aig.aig cimport differ, mapped, take_work
from qbfcore.formula.netlist cimport AND, EXISTS, ITE, OR, VARIABLE, XOR, Gate, Kind
from qbfcore.terms.term cimport may_be_shared
from qbfcore.util.budget cimport spend
from qbfcore.util.items cimport take_items
from qbfcore.util.literal cimport NONE, negated, negated_if, node_of
from qbfcore.util.table cimport table_get, table_set
from qbfcore.util.vectors cimport fill

from qbfcore.terms.term import KINDS

cdef dict NUMBERS = {kind: number for number, kind in enumerate(KINDS)}

cdef struct Visit:
    PyObject* term
    int next_operand
    bint is_shared


def netlist_of(Term root not None, Budget budget not None) -> Netlist:
    cdef Scribe scribe = Scribe(budget)
    return scribe.finish(scribe.add(root))


@cython.final
cdef class Scribe:
    """Writes a netlist: from terms without words, gate by gate, and from a graph whose inputs stand for its edges."""

    def __init__(self, Budget budget not None):
        self.netlist, self.budget, self.numbers, self.aig = Netlist(), budget, {}, Aig()

    cdef Netlist finish(self, int root):
        """More may be written afterwards, and the same netlist finished again."""
        self.netlist.root, self.netlist.names = root, list(self.numbers)
        return self.netlist

    cdef int add(self, Term root) except -1:
        cdef vector[Visit] visits
        cdef Visit* visit
        cdef Ints edges
        cdef Term term
        cdef PyObject* operand
        cdef int count, edge = table_get(&self.seen, <uint64_t><PyObject*>root)
        if edge != NONE:
            return edge
        visits.push_back(Visit(<PyObject*>root, 0, True))
        while not visits.empty():
            visit = &visits.back()
            term = <Term?>visit.term
            count = len(term._operands)
            if visit.next_operand < count:
                operand = <PyObject*>term._operands[visit.next_operand]
                visit.next_operand += 1
                visits.push_back(Visit(operand, 0, may_be_shared(term, visit.next_operand - 1)))
                edge = table_get(&self.seen, <uint64_t>operand) if visits.back().is_shared else NONE
            else:
                edge = self.write(term._kind, edges.data() + edges.size() - count, count, term._detail)
                edges.resize(edges.size() - count)
                if visit.is_shared:
                    table_set(&self.seen, <uint64_t>visit.term, edge)
                spend(self.budget, 40)
            if edge != NONE:
                edges.push_back(edge)
                visits.pop_back()
        return edges[0]

    cdef int write(self, str name_of_kind, int* operands, int count, detail) except -1:
        cdef Ints bound, read
        if name_of_kind == "not" and count == 1:
            return negated(operands[0])
        cdef int kind = NUMBERS.get(name_of_kind, NONE)
        if kind == NONE or count != (0, count, count, 2, 3, 1, 1)[kind]:
            raise ValueError(f"an expression cannot be {name_of_kind!r} of {count} operands")
        if kind == VARIABLE:
            return self.netlist.add_variable(self.numbers.setdefault(detail, len(self.numbers)))
        if kind < EXISTS:
            return self.netlist.add_gate(<Kind>kind, operands, count)
        names, reads = detail
        for name in dict.fromkeys(names):
            bound.push_back(self.numbers.setdefault(name, len(self.numbers)))
        for name in reads or ():
            read.push_back(self.numbers.setdefault(name, len(self.numbers)))
        return self.netlist.add_quantifier(<Kind>kind, operands[0], &bound, <Ints*>NULL if reads is None else &read)

    cdef list evaluated(self, Aig aig, given_variables, given_edges):
        """These edges in another graph, with an edge there for each name. No quantifier may have been written."""
        cdef Ints variables, edges, image, operands
        cdef Gate gate
        cdef int at, word
        take_items(&variables, given_variables)
        take_items(&edges, given_edges)
        for gate in self.netlist.gates:
            operands.clear()
            for at in range(gate.first, gate.end):
                operands.push_back(negated_if(mapped(&image, self.netlist.operands[at]), gate.kind == OR))
            if gate.kind == VARIABLE:
                word = variables[gate.first]
            elif gate.kind == XOR:
                word = differ(aig, operands[0], operands[1])
            elif gate.kind == ITE:
                word = aig.choose(operands[0], operands[1], operands[2])
            else:
                word = negated_if(aig.conjoin_all(&operands), gate.kind == OR)
            image.push_back(word)
            spend(self.budget, 8 + take_work(aig))
        return [mapped(&image, word) for word in edges]

    cdef Edge into_graph(self, int edge) except -1:
        """A new input that stands for this edge."""
        cdef Edge added = self.aig.add_input()
        self.image.resize(self.aig.nodes.size(), NONE)
        self.image[node_of(added)] = edge
        return added

    cdef int from_graph(self, Edge edge) except -1:
        """With exclusive ors and multiplexers where the and-gates spell them."""
        cdef Ints pending
        cdef Edge[3] parts
        cdef int at, count, kind, waiting
        self.image.resize(self.aig.nodes.size(), NONE)
        if self.image[0] == NONE:
            self.image[0] = self.netlist.add_gate(OR, NULL, 0)
        fill(&pending, 1, node_of(edge))
        while not pending.empty():
            if self.image[pending.back()] != NONE:
                pending.pop_back()
                continue
            kind, waiting = spelling(self.aig, pending.back(), parts), pending.size()
            count = 3 if kind == ITE else 2
            for at in range(count):
                if self.image[node_of(parts[at])] == NONE:
                    pending.push_back(node_of(parts[at]))
                parts[at] = mapped(&self.image, parts[at])
            if waiting == <int>pending.size():
                self.image[pending.back()] = self.netlist.add_gate(<Kind>kind, parts, count)
            spend(self.budget, 20)
        return mapped(&self.image, edge)


cdef Kind spelling(Aig aig, int node, Edge* parts) noexcept:
    if not aig.is_choice(node, parts):
        parts[0], parts[1] = aig.nodes[node].left, aig.nodes[node].right
        return AND
    if parts[1] != negated(parts[2]):
        return ITE
    parts[1] = parts[2]
    return XOR
