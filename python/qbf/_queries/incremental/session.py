"""The kept engines behind a `Solver`, and how much of the formula they have been told.

Whatever a `pop` can take back holds only under a selector, an input of level 0 that is assumed while it counts.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any, NamedTuple
from weakref import proxy

from qbf._formats.forms import ClauseForm
from qbf._formula.formula import graph_of, naming_of
from qbf._queries.first_move import Blocks, is_universal_first, recovered
from qbf._queries.incremental.names import Piece
from qbf._solving.incremental_engines import ABSTRACTION, EXPANSION, IncrementalEngines
from qbfcore.circuit.equation_substitution import EquationSubstitution
from qbfcore.circuit.subgraphs import conjunction, conjuncts_of, depth, included
from qbfcore.terms.algebra import Algebra
from qbfcore.util.budget import Budget

SPARE_CLUTTER = 200  # clauses and selectors that any engine may carry in vain; fewer makes it forget more often


class Checkpoint(NamedTuple):
    """A solver's formula. `blocks` has the free variables too, and `sizes` its numbers of clauses at each push."""

    form: ClauseForm
    blocks: Blocks
    sizes: list[int]
    pieces: Sequence[Piece]


class Session:
    def __init__(self, state: Checkpoint, seed: int) -> None:
        self._state, leader = state, EXPANSION if state.pieces else ABSTRACTION
        self.engines = IncrementalEngines(Budget(), seed, leader, is_universal_first(state.blocks))
        self.engines.live = partial(Session._live, proxy(self))  # a cycle would hold the engines' memory
        self.selectors: list[int] = []  # one for each push that has been seen
        self._inputs: dict[Any, tuple[int, int]] = {}  # by variable: its level and its edge
        self._pieces: list[tuple[list[int], int]] = []  # of each that has been told: its conjuncts, and their premise
        self._told = self._clutter = 0
        self._blocks: Blocks | None = None

    def is_cluttered(self, state: Checkpoint) -> bool:
        """Whether more of the engines is for what has been taken back than for the formula. New ones then pay."""
        variables = sum(len(block) for _, block in state.blocks)
        size = state.form.store.count + variables + sum(map(_size, state.pieces))
        return self._clutter + len(self._inputs) - variables > SPARE_CLUTTER + size

    def takes(self, state: Checkpoint) -> bool:
        """Whether the engines can go on under this prefix: variables and blocks may join, but none may change level."""
        if state.blocks is self._blocks:
            return True
        if is_universal_first(state.blocks) != self.engines.outermost:
            return False
        for level, (_, block) in enumerate(state.blocks, self.engines.outermost):
            if any(self._input(variable, level)[0] != level for variable in block):
                return False
        self._blocks = state.blocks
        self.engines.suits_expansion = not self.engines.outermost and len(state.blocks) in (2, 3)
        return True

    def take_back(self, clauses: int, pieces: Sequence[Piece], kept: int, pushes: int) -> None:
        """All but so many clauses, so many of these pieces, and so many pushes."""
        self._clutter += max(self._told - clauses, 0) + len(self.selectors[pushes:]) + sum(map(_size, pieces[kept:]))
        self._told = min(self._told, clauses)
        for selector in self.selectors[pushes:]:
            self.engines.restrict(selector ^ 1)
        del self.selectors[pushes:], self._pieces[kept:]
        self.engines.changed()

    def tell(self, state: Checkpoint) -> None:
        """What is new in it."""
        aig, budget, store, self._state = self.engines.aig, self.engines.budget, state.form.store, state
        self.selectors += [aig.add_input() for _ in state.sizes[len(self.selectors) :]]
        for index in budget.paced(range(self._told, store.count)):
            falsified = conjunction(aig, [self.edge(-literal) for literal in store.clause(index)], budget)
            self.engines.conjuncts += self._under(bisect_right(state.sizes, index), [falsified ^ 1])
        for piece in state.pieces[len(self._pieces) :]:
            self._pieces.append(self._conjuncts_of(piece))
            self.engines.conjuncts += self._under(piece.depth, *self._pieces[-1])
            self.engines.changed()
        if self._told < store.count:
            self.engines.changed()
        self._told = store.count

    def edge(self, literal: int) -> int:
        """A variable that it has not seen is an outermost one."""
        return self._input(abs(literal), self.engines.outermost)[1] ^ (literal < 0)

    def _input(self, key: Any, level: int) -> tuple[int, int]:
        if key not in self._inputs:
            self._inputs[key] = level, self.engines.aig.add_input(level)
        return self._inputs[key]

    def _under(self, pushes: int, conjuncts: Iterable[int], premise: int = 1) -> list[int]:
        """The premise is that universal words have values, and what reads only level 0 can do without it."""
        aig = self.engines.aig
        selector = self.selectors[pushes - 1] if pushes else 1
        both = aig.conjoin(selector, premise)
        return [aig.conjoin(both if depth(aig, edge) > 0 else selector, edge ^ 1) ^ 1 for edge in conjuncts]

    def _conjuncts_of(self, piece: Piece) -> tuple[list[int], int]:
        """Its own quantifiers go just inside all that it reads. Since ∀ distributes over a conjunction, the universals
        of one name and level are one input for all pieces, and what has refuted one piece is tried on the next."""
        aig, budget, naming = self.engines.aig, self.engines.budget, naming_of(piece.circuit)
        graph = graph_of(piece.circuit, budget)
        assert graph is not None and naming is not None
        shared = {name: self._inputs[number] for name, number in piece.shared.items()}
        base = max([self.engines.outermost, *(level for level, _ in shared.values())])
        edges = []
        for number, level in zip(*graph.prefix(), strict=True):
            name, level = naming.names[number], level + base + base % 2
            if name in shared:
                edges.append(shared[name][1])
            else:
                edges.append(self._input((name, level), level)[1] if level % 2 else aig.add_input(level))
        guards: list[list[int]] = [[], []]
        for sort, bits in (word for word in naming.words.values() if word[1][0] in shared):
            guard = Algebra(aig, budget).is_value(sort, [shared[bit][1] for bit in bits])
            guards[shared[bits[0]][0] % 2].append(guard)
        conjuncts = conjuncts_of(aig, included(graph, aig, edges, budget))
        return [*conjuncts, *guards[0]], conjunction(aig, guards[1], budget)

    def _live(self) -> list[int]:
        """With gates for what clauses and equations define. The clauses before the first push also make a circuit of
        their own, which needs no selector.

        A universal first player's engine is made anew at each change, and gets no selectors at all.
        """
        state, whole = self._state, self._recovered(self._told)
        pushes = bisect_right(state.sizes, self._told - 1) if self._told and not self.engines.outermost else 0
        lasting = self._recovered(state.sizes[0]) if pushes else []
        known = set(lasting)
        live = [*lasting, *self._under(pushes, [edge for edge in whole if edge not in known])]
        unroller, premise = EquationSubstitution(self.engines.aig, self.engines.budget), 1
        unroller.rewritten(live, defines=False)
        for piece, (conjuncts, own) in zip(state.pieces, self._pieces, strict=True):
            premise, pushes = self.engines.aig.conjoin(premise, own), 0 if self.engines.outermost else piece.depth
            live += self._under(pushes, unroller.rewritten(conjuncts, defines=True), premise)
        return live

    def _recovered(self, count: int) -> list[int]:
        """The conjuncts of the circuit of the first clauses."""
        state, aig, budget = self._state, self.engines.aig, self.engines.budget
        if not count:
            return []
        kept = {*state.blocks[0][1]} if state.blocks else set()
        kept.update(number for piece in state.pieces for number in piece.shared.values())
        store = state.form.store
        if count < store.count:
            store = store.copy()
            store.truncate(count, store.largest_variable)
        graph = recovered(ClauseForm(state.blocks, store), kept, bool(self.engines.outermost), budget)
        return conjuncts_of(aig, included(graph, aig, [self.edge(number) for number in graph.prefix()[0]], budget))


def _size(piece: Piece) -> int:
    return piece.circuit.num_variables
