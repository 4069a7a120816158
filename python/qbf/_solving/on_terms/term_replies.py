"""Two blocks, by expansion with replies that are terms over the first move.

A constant reply refutes few moves, and leaves a multiplier that is like no other in the formula. One such as y := t
or y := t - s refutes many, and its products are those that the formula already has, or cancel.
"""

from __future__ import annotations

from typing import Any

from qbf._expressions.evaluation import Model
from qbf._expressions.expression import Expression
from qbf._expressions.logic import all_of
from qbf._expressions.substitution import substitute_each
from qbf._expressions.words import ite
from qbf._solving.job import Job
from qbf._solving.on_terms.lazy_products import LazyProducts
from qbf._solving.on_terms.reply_terms import ReplyTerms
from qbf._solving.on_terms.subsolver import model_of
from qbfcore.terms.factory import Factory
from qbfcore.util.budget import Budget

MOST_ROUNDS = 60  # each solves all instances afresh


class TermReplies:
    """The first player wants the `goal`, and the other then sets the `later` variables, which are by name."""

    def __init__(self, goal: Expression, later: dict[Any, Any], make: Factory, job: Job, budget: Budget) -> None:
        self._goal, self._later, self._job, self._budget = goal, later, job, budget
        self._products = LazyProducts(make, job, budget)
        self._terms = ReplyTerms(goal, later, make, budget) if later else None
        self._instances: list[tuple[Expression, dict[Any, Any]]] = []

    def search(self) -> Model | bool:
        """A winning move, or else whether it has shown that there is none."""
        for _ in range(MOST_ROUNDS):
            move = self._products.model_of(all_of(each for each, _ in self._instances) if self._later else self._goal)
            if move is None or self._terms is None:
                return move is None or move
            first = Model({name: move[name] for name in self._terms.first_names})
            reply = model_of(~substitute_each([self._goal], first)[0], self._job, self._budget)
            if reply is None:
                return first
            terms = self._terms.of(Model({**first, **{name: reply[name] for name in self._later}}))
            self._instances.append((substitute_each([self._goal], terms)[0], terms))
            self._job.counted.append({"term_replies": 1})
        return False

    def policy(self) -> dict[Any, Any]:
        """Once there is no winning move: the first reply that wins, for each later variable."""
        policy = self._instances[-1][1] if self._later else {}
        for instance, terms in self._instances[-2::-1]:
            policy = {name: ite(instance, policy[name], terms[name]) for name in policy}
        return policy
