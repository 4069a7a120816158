"""The nodes of expressions, and their way to and from a netlist. Nothing here recurses on their depth."""

cimport cython
from cpython.object cimport PyObject
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from qbfcore.aig.aig cimport Aig, Edge, differ, mapped, take_work
from qbfcore.formula.netlist cimport AND, EXISTS, ITE, OR, VARIABLE, XOR, Binder, Gate, Kind, Netlist, binder_of
from qbfcore.util.budget cimport Budget, spend
from qbfcore.util.items cimport take_items
from qbfcore.util.literal cimport NONE, Ints, is_negative, negated, negated_if, node_of
from qbfcore.util.table cimport Table, table_get, table_set
from qbfcore.util.vectors cimport fill

cdef extern from "Python.h":
    void PyObject_GC_UnTrack(void*)
    Py_ssize_t Py_REFCNT(PyObject*)

KINDS = ("variable", "and", "or", "xor", "ite", "exists", "forall")
NUMBERS = {kind: number for number, kind in enumerate(KINDS)}

cdef frozenset CONNECTIVES = frozenset(("not", *KINDS[:EXISTS]))

cdef struct Visit:
    PyObject* term
    int next_operand
    bint is_shared


@cython.trashcan(True)
cdef class Term:
    """`detail` is a variable's name, or a quantifier's names and the names that they may read, if it says."""

    cdef readonly str _kind
    cdef readonly tuple _operands
    cdef readonly object _detail
    cdef readonly bint _has_words    # it is one, or reads or binds one: then it must be lowered

    def __init__(self, str kind not None, tuple operands not None=(), detail=None):
        self._kind, self._operands, self._detail = kind, operands, detail
        self._has_words = have_words(operands) or not (kind in CONNECTIVES or binds_only_booleans(kind, detail))
        # Terms never form a cycle, and the collector would walk millions of them again and again.
        PyObject_GC_UnTrack(<void*>self)
        PyObject_GC_UnTrack(<void*>operands)


cdef inline bint have_words(tuple items) noexcept:
    for item in items:
        if isinstance(item, Term) and (<Term>item)._has_words:
            return True
    return False


cdef bint binds_only_booleans(str kind, detail) except -1:
    return kind in NUMBERS and not have_words(tuple(detail[0])) and not have_words(tuple(detail[1] or ()))


def netlist_of(Term root not None, Budget budget not None) -> Netlist:
    cdef Scribe scribe = Scribe(budget)
    return scribe.finish(scribe.add(root))


@cython.final
cdef class Scribe:
    """Writes a netlist: from terms without words, gate by gate, and from a graph whose inputs stand for its edges."""

    cdef Netlist netlist
    cdef Budget budget
    cdef Table seen          # by the address of a term, so the caller keeps those alive
    cdef dict numbers        # by name
    cdef readonly Aig aig
    cdef Ints image          # by node of the graph: its edge here, or NONE

    def __init__(self, Budget budget not None):
        self.netlist, self.budget, self.numbers, self.aig = Netlist(), budget, {}, Aig()

    def finish(self, int root) -> Netlist:
        """More may be written afterwards, and the same netlist finished again."""
        self.netlist.root, self.netlist.names = root, self.names()
        return self.netlist

    def names(self) -> list:
        return list(self.numbers)

    def add(self, Term root not None) -> int:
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
                # A term that only its reader holds cannot be met again, unless that one's tuple is shared.
                visits.push_back(Visit(operand, 0, Py_REFCNT(operand) > 1 or Py_REFCNT(<PyObject*>term._operands) > 1))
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

    def gate(self, str kind not None, given_operands, detail=None) -> int:
        """As a term of this kind would be written."""
        cdef Ints operands
        take_items(&operands, given_operands)
        spend(self.budget, 100)
        return self.write(kind, operands.data(), operands.size(), detail)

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

    def evaluated(self, Aig aig not None, given_variables, given_edges) -> list[int]:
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

    @property
    def has_quantifier(self) -> bool:
        cdef Gate gate
        return any([gate.has_quantifier for gate in self.netlist.gates])

    def into_graph(self, int edge) -> int:
        """A new input that stands for this edge."""
        cdef Edge added = self.aig.add_input()
        self.image.resize(self.aig.nodes.size(), NONE)
        self.image[node_of(added)] = edge
        return added

    def from_graph(self, Edge edge) -> int:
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


def term_of(Netlist netlist not None, make):
    """The root, from calls of `make` with the arguments of `Term`."""
    cdef list terms = []
    cdef dict negations = {}
    cdef Gate gate
    cdef Binder binder
    cdef size_t node
    cdef int word
    for node in range(netlist.gates.size()):
        gate = netlist.gates[node]
        if gate.kind == VARIABLE:
            terms.append(make("variable", (), netlist.names[gate.first]))
            continue
        operands = tuple([signed_term(word, terms, negations, make)
                          for word in netlist.operands.data()[gate.first:gate.end]])
        detail = None
        if gate.kind >= EXISTS:
            binder = binder_of(netlist, node)
            reads = tuple([netlist.names[word] for word in binder.reads[:max(binder.read_count, 0)]])
            names = tuple([netlist.names[word] for word in binder.names[:binder.name_count]])
            detail = names, None if binder.read_count == NONE else reads
        terms.append(make(KINDS[gate.kind], operands, detail))
    return signed_term(netlist.root, terms, negations, make)


def terms_of_graph(list leaves not None, gates, outputs, make) -> list:
    """The outputs of an and-inverter graph that is numbered as in AIGER. The leaves are the constant false and the
    inputs, and they are added to."""
    cdef dict negations = {}
    cdef Py_ssize_t at
    for at in range(0, len(gates), 2):
        operands = signed_term(gates[at], leaves, negations, make), signed_term(gates[at + 1], leaves, negations, make)
        leaves.append(make("and", operands, None))
    return [signed_term(edge, leaves, negations, make) for edge in outputs]


@cython.boundscheck(True)
cdef object signed_term(int edge, list terms, dict negations, make):
    if not is_negative(edge):
        return terms[node_of(edge)]
    if edge not in negations:
        negations[edge] = make("not", (terms[node_of(edge)],), None)
    return negations[edge]
