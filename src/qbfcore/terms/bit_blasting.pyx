"""The netlist of an expression with words.

A word's bits are variables. If it has fewer values than codes, its quantifier gets a guard: the existential player
must choose a value, and the universal player loses by any other code. The guards of a chain of quantifiers go below
the whole chain, so that the first move is still that of the block with which the expression begins.

Simplification may leave a variable unread, and yet it is part of the move. So each comparison also mentions all its
variables, in gates that fold to true.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from qbf._expressions.lowering.algebra import Algebra
from qbf._expressions.lowering.linear import ONE, ZERO, constant_bits
from qbf._expressions.lowering.numbers import Numbers
from qbf._expressions.lowering.term_order import QUANTIFIERS, Chain, TermOrder, is_existential, peeled, words_in
from qbf._expressions.printing import RELATIONS
from qbf._expressions.sorts import Sort, bit_names, last_code, require_no_boolean, require_one_sort
from qbfcore.aig.aig import Aig
from qbfcore.formula.netlist import Netlist
from qbfcore.terms.term import Scribe, Term
from qbfcore.util.budget import Budget

CONNECTIVES = ("and", "or", "xor", "ite")


class Lowering:
    """`words` has the sort and the bits' names of each word that it has met."""

    def __init__(self, root: Term, budget: Budget, substitutes: bool = True) -> None:
        self.words: dict[str, tuple[Sort, tuple[str, ...]]] = {}
        self._scribe, self._order = Scribe(budget), TermOrder(root, budget, substitutes)
        self._algebra = Algebra(self._scribe.aig, budget)
        self._numbers = Numbers(self._algebra, self._order, lambda word: self._code(self.declare(word)), self._truth)
        self._codes: dict[str, tuple[list[int], int]] = {}  # by word: its edges in the graph, and its mention
        self._inputs: dict[Any, int] = {}  # of the graph, by a Boolean's name or by the edge that one stands for
        # By the id of a term. The graph has the comparisons, and the netlist has them only if a connective reads them.
        self._in_graph: dict[int, int] = {}
        self._in_netlist: dict[int, int] = {}
        self._mentions: dict[int, int | None] = {}
        for term in budget.paced(self._order.order):
            self._lower(term)

    @property
    def has_substituted(self) -> bool:
        return bool(self._order.definitions)

    def declare(self, word: Term) -> str:
        sort, name = word._detail
        if name not in self.words:
            self.words[name] = sort, bit_names(name, sort)
        require_one_sort(name, self.words[name][0], sort)
        return str(name)

    def netlist(self, guarded: Iterable[str] = ()) -> Netlist:
        """With guards for these free words."""
        netlist = self._scribe.finish(self._chain(self._order.top, list(guarded)))
        netlist.names = self.names()
        return netlist

    def names(self) -> list[Any]:
        """Of the Booleans and the bits that have been written."""
        written: list[Any] = self._scribe.names()
        booleans = {name for name in written if not isinstance(name, tuple)}
        for word, (_, bits) in self.words.items():
            require_no_boolean(booleans, word, bits)
        return [name[0] if isinstance(name, tuple) else name for name in written]

    @property
    def has_quantifier(self) -> bool:
        return self._scribe.has_quantifier

    def outputs(self) -> tuple[dict[int, int], int]:
        """The root as a constant plus weights on edges of the netlist. An expression is one edge."""
        top = self._order.top
        if top.matrix._has_words and top.matrix._kind not in (*CONNECTIVES, "bit", *RELATIONS):
            weights, constant = self._numbers.form(top.matrix).weighted_bits()
            return {self._scribe.from_graph(edge): weight for edge, weight in weights.items()}, constant
        return {self._chain(top, []): 1}, 0

    def guards(self) -> list[int]:
        """Of all its words, in the netlist."""
        return [self._scribe.from_graph(self._guard(name)) for name in self.words]

    def evaluated(self, aig: Aig, variables: list[int], edges: list[int]) -> list[int]:
        """Edges of the netlist in another graph, which has an edge for each of the `names`."""
        return self._scribe.evaluated(aig, variables, edges)

    def _lower(self, term: Term) -> None:
        kind, key = term._kind, id(term)
        if kind in CONNECTIVES:
            self._in_netlist[key] = self._scribe.gate(kind, [self._edge(operand) for operand in term._operands])
        elif kind in QUANTIFIERS:
            self._in_netlist[key] = self._chain(self._order.chains[key], [])
        elif kind == "bit" or kind in RELATIONS:
            self._mentions[key], self._in_graph[key] = self._mention(term), self._numbers.relation(term)
        else:
            self._mentions[key] = self._mention(term)
            self._numbers.evaluate(term)

    def _edge(self, expression: Term) -> int:
        """In the netlist."""
        term, is_negated = peeled(expression)
        if not term._has_words:
            return self._scribe.add(term) ^ is_negated
        if id(term) not in self._in_netlist:
            mention, edge = self._mentions[id(term)], self._scribe.from_graph(self._in_graph[id(term)])
            self._in_netlist[id(term)] = edge if mention is None else self._scribe.gate("and", [mention, edge])
        return self._in_netlist[id(term)] ^ is_negated

    def _truth(self, expression: Term) -> int:
        """In the graph."""
        term, is_negated = peeled(expression)
        if id(term) in self._in_graph:
            return self._in_graph[id(term)] ^ is_negated
        if term._kind in ("and", "or") and not term._operands:
            return (ONE if term._kind == "and" else ZERO) ^ is_negated
        key = ("name", term._detail) if term._kind == "variable" else id(term)
        if key not in self._inputs:
            self._inputs[key] = self._scribe.into_graph(self._edge(term))
        return self._inputs[key] ^ is_negated

    def _code(self, name: str) -> list[int]:
        if name not in self._codes:
            edges = [self._scribe.gate("variable", [], bit) for bit in self._bits(name)]
            self._codes[name] = [*map(self._scribe.into_graph, edges)], self._scribe.gate("or", [*edges, edges[0] ^ 1])
        return self._codes[name][0]

    def _mention(self, term: Term) -> int | None:
        if term._kind == "word":
            self._code(name := self.declare(term))
            return self._codes[name][1]
        edges = []
        for operand, _ in map(peeled, term._operands):
            if id(operand) not in self._mentions:
                self._mentions[id(operand)] = self._scribe.gate("or", [edge := self._edge(operand), edge ^ 1])
            edges.append(self._mentions[id(operand)])
        mentions = [edge for edge in edges if edge is not None]
        return self._scribe.gate("and", mentions) if len(mentions) > 1 else next(iter(mentions), None)

    def _chain(self, chain: Chain, free: list[str]) -> int:
        edge = self._edge(chain.matrix) ^ chain.is_matrix_negated
        for step in reversed(chain.steps):
            edge = self._guarded(edge, [*map(self.declare, words_in(step[0]._detail[0]))], is_existential(step))
        edge = self._guarded(edge, free, True)
        for term, is_negated in reversed(chain.steps):
            names = tuple(None if part is None else self._spelt_out(part) for part in term._detail)
            edge = self._scribe.gate(term._kind, [edge ^ is_negated], names) ^ is_negated
        return edge

    def _guarded(self, edge: int, names: list[str], must_hold: bool) -> int:
        edges, sign = (
            [self._scribe.from_graph(guard) for guard in map(self._guard, names) if guard != ONE],
            not must_hold,
        )
        return self._scribe.gate("and", [edge ^ sign, *edges]) ^ sign if edges else edge

    def _guard(self, name: str) -> int:
        return guard_of(self._algebra, self.words[name][0], self._code(name))

    def _spelt_out(self, names: Iterable[Any]) -> list[Any]:
        return [bit for name in names for bit in (self._bits(self.declare(name)) if isinstance(name, Term) else [name])]

    def _bits(self, name: str) -> list[tuple[str]]:
        """Until the netlist is finished, they are told from Booleans by being tuples."""
        return [(bit,) for bit in self.words[name][1]]


def guard_of(algebra: Algebra, sort: Sort, code: list[int]) -> int:
    """That the code is that of a value."""
    return algebra.gates.at_least(constant_bits(last_code(sort), len(code)), code)
