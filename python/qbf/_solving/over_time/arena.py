"""Every game as a safety game, in which a keeper must stay in some states and an attacker wants it out."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from copy import copy
from functools import reduce

from qbf._formats.forms import GameForm
from qbf._results.controller import fixed_latches
from qbf._solving.job import Answer
from qbfcore.aig.aig import Aig
from qbfcore.games.cones import influence, substituted
from qbfcore.util.budget import Budget


class Arena:
    """As a `GameForm`, for the keeper. If we have a goal, that is the opponent, who then picks the first state.

    The initial states are those that meet `initial` and have the `fixed` values. `known` holds from then on.
    `latches` also has those that have lost their successors.
    """

    def __init__(self, form: GameForm, budget: Budget) -> None:
        self.aig, self.is_ours, self.latches = Aig(), form.is_safety, [*form.successors]
        seen = (form.seen or {}).values()
        edges = [form.initial, form.start, form.won, form.allowed, *form.successors.values(), *seen]
        initial, start, won, allowed, *rest = self.aig.insert(
            [self.aig.add_input() for _ in form.names], form.gates, edges
        )
        self.successors, self.seen = dict(zip(form.successors, rest, strict=False)), rest[len(form.successors) :]
        self.start, self.won, self.allowed = (
            (start, won, allowed) if self.is_ours else (start ^ 1, allowed ^ 1, won ^ 1)
        )
        self.blocks = [(is_ours == self.is_ours, block) for is_ours, block in form.blocks if block]
        self.fixed = fixed_latches(form)
        (self.initial,), self.known, self.within = substituted(self.aig, [initial], self.fixed, budget), 1, form.within

    def copy(self) -> Arena:
        """For a task, since a walk marks the graph."""
        arena = copy(self)
        arena.aig = self.aig.copy()
        return arena

    def read(self, roots: Sequence[int], budget: Budget) -> list[int]:
        """The latches and the moves that bear on these edges, the nearest first."""
        return influence(self.aig, roots, self.successors, budget)

    def copied(self, edges: Sequence[int], target: Aig, inputs: Mapping[int, int]) -> list[int]:
        """Into another graph, which has an edge for each input that they read."""
        [(gates, numbered)] = self.aig.extract([*inputs], edges)
        return target.insert(inputs.values(), gates, numbered)

    def first_states(self) -> int:
        return reduce(self.aig.conjoin, (latch ^ (not value) for latch, value in self.fixed.items()), self.initial)

    def either(self, first: int, second: int) -> int:
        return self.aig.conjoin(first ^ 1, second ^ 1) ^ 1


class Win(Answer):
    """With a certificate it has edges of the arena's graph, as for a `GameStrategy`. A move without a function is 0."""

    steps: int | None = None

    def __init__(self, arena: Arena, is_kept: bool, engine: str) -> None:
        super().__init__(is_kept == arena.is_ours, engine, {})
        self.arena, self.is_kept = arena, is_kept
        self.functions: dict[int, int] = {}
        self.regions: list[int] = []
        self.picks: list[int] = []
        self.order: list[int] = []
