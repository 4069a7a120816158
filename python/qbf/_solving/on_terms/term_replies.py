"""Two blocks, by expansion with replies that are terms over the first move.

A constant reply refutes few moves, and leaves a multiplier that is like no other in the formula. One such as y := t
or y := t - s refutes many, and its products are those that the formula already has, or cancel.
"""

from __future__ import annotations

from collections import Counter
from typing import Any

from qbf._expressions.evaluation import Model, values_under
from qbf._expressions.expression import Expression, Word, sort_of
from qbf._expressions.logic import all_of
from qbf._expressions.lowering import lowered
from qbf._expressions.sorts import in_bits
from qbf._expressions.substitution import fitted, substitute_each
from qbf._expressions.words import ite
from qbf._solving.job import Job
from qbf._solving.on_terms.lazy_products import LazyProducts
from qbf._solving.on_terms.subsolver import model_of
from qbfcore.aig.aig import Aig
from qbfcore.terms.factory import Factory
from qbfcore.terms.passes.inverses import candidates_for
from qbfcore.util.budget import Budget

MOST_ROUNDS = 60  # each solves all instances afresh
MOST_TRIALS = 300  # in a round, of terms with another value than the reply's


class TermReplies:
    """The first player wants the `goal`, and the other then sets the `later` variables, which are by name."""

    def __init__(self, goal: Expression, later: dict[Any, Any], make: Factory, job: Job, budget: Budget) -> None:
        self._goal, self._later, self._job, self._budget = goal, later, job, budget
        self._products, self._lowering = LazyProducts(make, job, budget), lowered(goal, budget) if later else None
        solved, present = candidates_for(goal, [*later], make, budget)
        # By name: terms, each with a bit for each later variable that it reads.
        self._candidates = {
            name: [*solved[name], *((term, 0) for term in present.get(sort_of(word)[1], ()))]
            for name, word in later.items()
            if isinstance(word, Word)
        }
        self._terms = list({id(term): term for own in self._candidates.values() for term, _ in own}.values())
        self._uses: Counter[tuple[Any, int]] = Counter()
        self._instances: list[tuple[Expression, dict[Any, Any]]] = []

    def search(self) -> Model | bool:
        """A winning move, or else whether it has shown that there is none."""
        for _ in range(MOST_ROUNDS):
            move = self._products.model_of(all_of(each for each, _ in self._instances) if self._later else self._goal)
            if move is None or not self._later:
                return move is None or move
            first = Model({name: move[name] for name in self._first_names()})
            reply = model_of(~substitute_each([self._goal], first)[0], self._job, self._budget)
            if reply is None:
                return first
            terms = self._as_terms(Model({**first, **{name: reply[name] for name in self._later}}))
            self._instances.append((substitute_each([self._goal], terms)[0], terms))
            self._job.counted.append({"term_replies": 1})
        return False

    def policy(self) -> dict[Any, Any]:
        """Once there is no winning move: the first reply that wins, for each later variable."""
        policy = self._instances[-1][1] if self._later else {}
        for instance, terms in self._instances[-2::-1]:
            policy = {name: ite(instance, policy[name], terms[name]) for name in policy}
        return policy

    def _first_names(self) -> list[Any]:
        assert self._lowering is not None
        lowering = self._lowering[0]
        return [name for name in (*lowering.words, *lowering.booleans()) if name not in self._later]

    def _wins(self, play: Model) -> bool:
        """For the later player."""
        assert self._lowering is not None
        lowering, edges, _ = self._lowering
        bits = in_bits(play, lowering.words)
        self._budget.wait(100 * len(bits))
        return lowering.evaluated(Aig(), [int(bits[name]) for name in lowering.names()], [*edges]) == [0]

    def _as_terms(self, play: Model) -> dict[Any, Any]:
        """Terms over the first move whose values win against this one too. Those that have had least use come first.

        A term of the first move alone may change the reply. One that reads other later variables must have its value.
        """
        chosen: dict[Any, tuple[Any, int]] = {}
        values, trials = self._values(play), MOST_TRIALS
        for name, own in self._candidates.items():
            word = self._later[name]
            for term, mask in sorted(own, key=lambda each: self._uses[name, id(each[0])]):
                value = values[id(term)] - (values[id(term)] >> word.width - 1 << word.width) * word.signed
                trials -= not mask and value != play[name]
                if mask or (value != play[name] and (trials < 0 or not self._wins(Model({**play, name: value})))):
                    continue
                chosen[name], play[name] = (term, 0), value
                break
        values, places = self._values(play), {name: 1 << at for at, name in enumerate(self._later)}
        readers = dict(places)  # by name: the variables whose terms lead to it
        for name, own in self._candidates.items():
            for term, mask in own:
                if (
                    mask
                    and not mask & readers[name]
                    and values[id(term)] == play[name] % (1 << self._later[name].width)
                ):
                    if name not in chosen or self._uses[name, id(term)] <= self._uses[name, id(chosen[name][0])]:
                        chosen[name] = term, mask
                        break
            for other in places if name in chosen else ():
                if readers[other] & chosen[name][1]:
                    readers[other] |= readers[name]
        self._uses.update((name, id(term)) for name, (term, _) in chosen.items())
        terms = {name: fitted(variable, play[name]) for name, variable in self._later.items() if name not in chosen}
        for name in sorted(chosen, key=lambda each: -readers[each].bit_count()):
            terms[name] = fitted(self._later[name], substitute_each([chosen[name][0]], terms)[0])
        return terms

    def _values(self, play: Model) -> dict[int, int]:
        return dict(zip(map(id, self._terms), values_under(self._terms, play, self._budget), strict=True))
