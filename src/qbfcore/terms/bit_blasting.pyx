"""The netlist of an expression with words.

A word's bits are variables. If it has fewer values than codes, its quantifier gets a guard: the existential player
must choose a value, and the universal player loses by any other code. The guards of a chain of quantifiers go below
the whole chain, so that the first move is still that of the block with which the expression begins.
"""

cimport cython

from qbfcore.aig.aig cimport ONE, Aig, Edge
from qbfcore.formula.netlist cimport AND, Gate, Netlist
from qbfcore.terms.algebra cimport Algebra
from qbfcore.terms.boundary cimport Boundary
from qbfcore.terms.comparisons cimport compared
from qbfcore.terms.equations cimport find_definitions
from qbfcore.terms.normal_form cimport NormalForms
from qbfcore.terms.scribe cimport Scribe
from qbfcore.terms.term cimport Term
from qbfcore.terms.term_graph cimport Definition, TermGraph, operand_count, operand_edge, term_at
from qbfcore.util.budget cimport Budget, spend
from qbfcore.util.literal cimport NONE, Ints, negated_if, node_of

from qbfcore.terms.chains import is_existential, words_bound

cdef frozenset CONNECTIVES = frozenset(("and", "or", "xor", "ite"))
cdef frozenset COMPARISONS = frozenset(("bit", "==", "!=", "<", "<=", ">", ">="))


@cython.final
cdef class Lowering:
    cdef TermGraph graph
    cdef Boundary boundary
    cdef Scribe scribe
    cdef NormalForms forms
    cdef Ints edges

    def __init__(self, Term root not None, Budget budget not None, bint substitutes=True):
        """With `substitutes`, a word that an equation defines is replaced by the other side."""
        cdef int node
        self.graph = TermGraph(root, budget)
        if substitutes:
            find_definitions(self.graph)
        self.graph.sort()
        self.boundary = Boundary(self.graph)
        self.scribe = self.boundary.scribe
        self.forms = NormalForms(self.boundary, Algebra(self.scribe.aig, budget))
        for node in self.graph.order:
            self.lower(node)
            spend(budget, 100)

    @property
    def words(self) -> dict:
        """The sort and the bits' names of each word that it has met."""
        return self.boundary.words

    @property
    def has_substituted(self) -> bool:
        cdef Definition definition
        return any([definition.equation != NONE for definition in self.graph.definitions])

    @property
    def has_quantifier(self) -> bool:
        cdef Gate gate
        return any([gate.has_quantifier for gate in self.scribe.netlist.gates])

    def declare(self, Term word not None) -> str:
        return self.boundary.declare(word)

    def netlist(self, guarded=()) -> Netlist:
        """With guards for these free words."""
        cdef Netlist netlist = self.scribe.finish(self.quantified(self.graph.top, self.graph.root, list(guarded)))
        netlist.names = self.names()
        return netlist

    def unbound_words(self) -> list[str]:
        """Those that no quantifier binds anywhere."""
        numbers = self.graph.numbers
        return [name for name in self.boundary.words if name not in numbers or not self.graph.binders[numbers[name]]]

    def names(self) -> list:
        """Of the Booleans and the bits that have been written."""
        return [name[0] if isinstance(name, tuple) else name for name in self.scribe.numbers]

    def booleans(self) -> set:
        return {name for name in self.scribe.numbers if not isinstance(name, tuple)}

    def outputs(self) -> tuple[dict[int, int], int]:
        """The root as a constant plus weights on edges of the netlist. An expression is one edge."""
        if self.forms.forms[node_of(self.graph.root)] is None:
            return {self.quantified(self.graph.top, self.graph.root, []): 1}, 0
        weights, constant = self.forms.form(node_of(self.graph.root)).weighted_bits()
        return {self.scribe.from_graph(edge): weight for edge, weight in weights.items()}, constant

    def parts(self) -> list[int]:
        """The edges of the operands, where the root is a conjunction."""
        cdef int at, node = node_of(self.graph.root)
        if not term_at(self.graph, node)._has_words:
            return [self.scribe.add(part) for part in term_at(self.graph, node)._operands]
        count = operand_count(self.graph, node)
        return [self.boundary.written(operand_edge(self.graph, node, at)) for at in range(count)]

    def guards(self) -> list[int]:
        """Of all its words, in the netlist."""
        return [self.scribe.from_graph(self.guard(name)) for name in self.boundary.words]

    def evaluated(self, Aig aig not None, variables, edges) -> list[int]:
        """Edges of the netlist in another graph, which has an edge for each of the `names`."""
        return self.scribe.evaluated(aig, variables, edges)

    cdef int lower(self, int node) except -1:
        cdef Term term = term_at(self.graph, node)
        cdef int at
        if not term._has_words:
            return 0
        if term._kind in CONNECTIVES:
            self.edges.clear()
            for at in range(operand_count(self.graph, node)):
                self.edges.push_back(self.boundary.written(operand_edge(self.graph, node, at)))
            self.boundary.in_netlist[node] = self.scribe.write(term._kind, self.edges.data(), self.edges.size(), None)
        elif node in self.graph.chains:
            self.boundary.in_netlist[node] = self.quantified(
                self.graph.chains[node], operand_edge(self.graph, node, 0), [])
        elif term._kind in COMPARISONS:
            self.boundary.note_mention(node)
            self.boundary.in_graph[node] = compared(self.forms, node)
        else:
            self.boundary.note_mention(node)
            self.forms.evaluate(node)
        return 0

    cdef int quantified(self, chain, int matrix, list free) except -1:
        cdef int edge = self.boundary.written(matrix)
        for step in reversed(chain.steps):
            edge = self.guarded(edge, [self.declare(word) for word in words_bound(step[0])], is_existential(step))
        edge = self.guarded(edge, free, True)
        for term, is_negated in reversed(chain.steps):
            edge = negated_if(edge, is_negated)
            names = [None if part is None else self.spelt_out(part) for part in term._detail]
            edge = negated_if(self.scribe.write(term._kind, &edge, 1, names), is_negated)
        return edge

    cdef int guarded(self, int edge, list names, bint must_hold) except -1:
        cdef Ints edges
        cdef Edge guard
        edges.push_back(negated_if(edge, not must_hold))
        for name in names:
            if (guard := self.guard(name)) != ONE:
                edges.push_back(self.scribe.from_graph(guard))
        if edges.size() == 1:
            return edge
        return negated_if(self.scribe.netlist.add_gate(AND, edges.data(), edges.size()), not must_hold)

    cdef Edge guard(self, str name) except -1:
        return self.forms.algebra.is_value(self.boundary.words[name][0], self.boundary.code(name))

    cdef list spelt_out(self, names):
        cdef list spelt = []
        for name in names:
            if isinstance(name, Term):
                spelt += [(bit,) for bit in self.boundary.words[self.declare(name)][1]]
            else:
                spelt.append(name)
        return spelt
