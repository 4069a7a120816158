"""What lowering needs to know beforehand: the order of the terms, their readers, and where words are bound."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from qbfcore.terms.term import Term
from qbfcore.util.budget import Budget

QUANTIFIERS = ("exists", "forall")


class Chain(NamedTuple):
    """Quantifiers with at most negations between them, from the outside in, and the matrix below them all.

    Each comes with whether it is negated, seen from the outside.
    """

    steps: list[tuple[Term, bool]]
    matrix: Term
    is_matrix_negated: bool


def peeled(term: Term) -> tuple[Term, bool]:
    """Without its negations, and whether they are odd."""
    is_negated = False
    while term._kind == "not":
        term, is_negated = term._operands[0], not is_negated
    return term, is_negated


def is_existential(step: tuple[Term, bool]) -> bool:
    return (step[0]._kind == "exists") != step[1]


def words_in(names: Iterable[Any] | None) -> list[Term]:
    return [name for name in names or () if isinstance(name, Term)]


def name_of(word: Term) -> str:
    return str(word._detail[1])


def chain_from(top: Term) -> Chain:
    """It ends before a word is bound again."""
    steps: list[tuple[Term, bool]] = []
    bound: set[str] = set()
    term, is_negated = peeled(top)
    while term._kind in QUANTIFIERS and bound.isdisjoint(names := [*map(name_of, words_in(term._detail[0]))]):
        steps.append((term, is_negated))
        bound.update(names)
        term, is_odd = peeled(term._operands[0])
        is_negated ^= is_odd
    return Chain(steps, term, is_negated)


class TermOrder:
    """`order` has each term with words after those that it reads, and leaves out negations and the insides of chains.

    A word that is in `definitions` reads the other side of an equation. All its readers lie within a conjunction that
    holds this equation, unless the word has a namesake, so there the two are interchangeable.
    """

    def __init__(self, root: Term, budget: Budget, finds_definitions: bool) -> None:
        self._budget, self.top = budget, chain_from(root)
        self.chains: dict[int, Chain] = {}
        self.definitions: dict[str, tuple[Term, Term]] = {}  # by name: the equation, and its other side
        self.order = self._sorted()
        chains = [self.top, *(self.chains[id(term)] for term in reversed(self.order) if id(term) in self.chains)]
        self.ranks: dict[str, int] = {}  # by name: greater for a word that is bound further inside
        self._binders: Counter[str] = Counter()
        self._rank(chains)
        for chain in chains if finds_definitions else ():
            self._find_definitions(chain)
        self.order = self._sorted() if self.definitions else self.order
        reads = [operand for term in budget.paced(self.order) for operand in self.operands(term)]
        self.readers = Counter(map(id, reads))
        self.uses = Counter(name_of(term) for term in reads if term._kind == "word")

    def operands(self, term: Term) -> list[Term]:
        if term._kind in QUANTIFIERS:
            if id(term) not in self.chains:
                self.chains[id(term)] = chain_from(term)
            return [self.chains[id(term)].matrix]
        if term._kind == "word" and name_of(term) in self.definitions:
            return [self.definitions[name_of(term)][1]]
        return [peeled(operand)[0] if operand._kind == "not" else operand for operand in term._operands]

    def _sorted(self) -> list[Term]:
        """A definition that leads back to its own word is dropped."""
        order: list[Term] = []
        is_done: dict[int, bool] = {}
        path: list[tuple[Term, Iterator[Term]]] = [(self.top.matrix, iter([self.top.matrix]))]
        for _ in self._budget.paced(iter(int, 1)):
            term = next(path[-1][1], None)
            if term is None and len(path) == 1:
                break
            if term is None:
                order.append(path.pop()[0])
                is_done[id(order[-1])] = True
            elif term._has_words and id(term) not in is_done:
                is_done[id(term)] = False
                path.append((term, iter(self.operands(term))))
            elif term._has_words and not is_done[id(term)]:
                while path[-1][0]._kind != "word":
                    del is_done[id(path.pop()[0])]
                self.definitions.pop(name_of(path[-1][0]), None)
                path[-1] = path[-1][0], iter(())
        return order

    def _rank(self, chains: list[Chain]) -> None:
        rank = 0
        for chain in chains:
            for at, step in enumerate(chain.steps):
                rank += not at or is_existential(step) != is_existential(chain.steps[at - 1])
                names = [*map(name_of, words_in(step[0]._detail[0]))]
                self.ranks.update(dict.fromkeys(names, rank))
                self._binders.update(names)

    def _find_definitions(self, chain: Chain) -> None:
        """For the words of the chain's last block, or for the free ones if there is no quantifier at the top."""
        wants_true = not chain.steps or is_existential(chain.steps[-1])
        block: set[str] = set()
        for step in reversed(chain.steps):
            if is_existential(step) != wants_true:
                break
            block.update(name for name in map(name_of, words_in(step[0]._detail[0])) if self._binders[name] == 1)
        for equation in _equations(chain.matrix, chain.is_matrix_negated == wants_true):
            for word, other in (equation._operands, reversed(equation._operands)):
                name = name_of(word) if word._kind == "word" else None
                is_own = name in block if chain.steps else name not in self._binders
                if name is not None and is_own and name not in self.definitions:
                    self.definitions[name] = equation, other
                    break


def _equations(matrix: Term, is_negated: bool) -> Iterator[Term]:
    """Those among its conjuncts."""
    pending, seen = [(matrix, is_negated)], set()
    while pending:
        term, is_negated = pending.pop()
        if not term._has_words or id(term) in seen:
            continue
        seen.add(id(term))
        if term._kind == "not":
            pending.append((term._operands[0], not is_negated))
        elif term._kind == ("or" if is_negated else "and"):
            pending += [(operand, is_negated) for operand in reversed(term._operands)]
        elif term._kind == ("!=" if is_negated else "=="):
            yield term
