"""From a winning reply to terms over the first move whose values win against that move too."""

from __future__ import annotations

from collections import Counter
from itertools import islice
from typing import Any

from qbf._expressions.evaluation import Model, code_of
from qbf._expressions.expression import Expression, Word, sort_of
from qbf._expressions.lowering import lowered_parts
from qbf._expressions.sorts import in_bits
from qbf._expressions.substitution import fitted, substitute_each
from qbfcore.aig.aig import Aig
from qbfcore.terms.factory import Factory
from qbfcore.terms.passes.inverses import candidates_for
from qbfcore.util.budget import Budget

MOST_TRIALS = 200  # for one reply, of terms with another value than it has
FEW_WORDS = 4  # with more, every other reply has constants where no comparison gives a term


class ReplyTerms:
    """The first player wants the `goal`, and the other then sets the `later` variables, which are by name."""

    def __init__(self, goal: Expression, later: dict[Any, Any], make: Factory, budget: Budget) -> None:
        self._later, self._budget, self._replies = later, budget, 0
        self._solved, self._present = candidates_for(goal, [*later], make, budget)
        terms = [term for own in self._solved.values() for term, _ in own]
        terms += [term for width in {_width(each) for each in later.values()} for term in self._present.get(width, ())]
        bits = (bit for term in terms for bit in code_of(term))
        self._lowering, (self._goal, *edges) = lowered_parts(Expression("and", (goal, *bits)), budget)
        rest = iter(edges)
        self._edges = {id(term): [*islice(rest, term.width)] for term in terms}
        self._places = {name: at for at, name in enumerate(self._lowering.names())}
        self._uses: Counter[tuple[Any, int]] = Counter()
        self._play: list[int] = []
        self._trials = 0

    @property
    def first_names(self) -> list[Any]:
        return [name for name in (*self._lowering.words, *self._lowering.booleans()) if name not in self._later]

    def of(self, play: Model) -> dict[Any, Any]:
        """A variable is solved for once all that its term reads have theirs. Where none can be, the one with the
        fewest solutions gets a term that the formula has, or else its value."""
        bits = in_bits(play, self._lowering.words)
        self._play, self._trials, self._replies = (
            [int(bits[name]) for name in self._places],
            MOST_TRIALS,
            self._replies + 1,
        )
        terms = {name: fitted(each, play[name]) for name, each in self._later.items() if not isinstance(each, Word)}
        masks = {name: 1 << at for at, name in enumerate(self._later) if name not in terms}
        untried = {name: self._solved[name] for name in sorted(masks, key=lambda name: len(self._solved[name]))}
        tries_present = len(masks) <= FEW_WORDS or self._replies % 2 == 0
        while untried:
            unknown = sum(map(masks.__getitem__, untried))
            name = next((name for name, own in untried.items() if any(not mask & unknown for _, mask in own)), None)
            if name is None:
                name = next(iter(untried))
                term = self._winning(name, self._present.get(_width(self._later[name]), []) if tries_present else [])
                term = play[name] if term is None else term
            elif (term := self._winning(name, [term for term, mask in untried[name] if not mask & unknown])) is None:
                untried[name] = [each for each in untried[name] if each[1] & unknown]
                continue
            terms[name] = fitted(self._later[name], substitute_each([term], terms)[0])
            del untried[name]
        return terms

    def _winning(self, name: Any, terms: list[Any]) -> Any:
        """One whose value wins, which the play then has; or None. Those that have had least use come first."""
        terms = sorted(terms, key=lambda term: self._uses[name, id(term)])
        places = [self._places[bit] for bit in self._lowering.words[name][1]]
        values, old = iter(self._values([edge for term in terms for edge in self._edges[id(term)]])), self._play
        for term in terms:
            self._play = old.copy()
            for place in places:
                self._play[place] = next(values)
            self._trials -= self._play != old
            if self._play == old or (self._trials >= 0 and self._values([self._goal]) == [0]):
                self._uses[name, id(term)] += 1
                return term
        self._play = old
        return None

    def _values(self, edges: list[int]) -> list[int]:
        self._budget.wait(10 * (len(self._play) + len(edges)))
        return self._lowering.evaluated(Aig(), self._play, edges) if edges else []


def _width(variable: Any) -> int:
    return sort_of(variable)[1] if isinstance(variable, Word) else 0
