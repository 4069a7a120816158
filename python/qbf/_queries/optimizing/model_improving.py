"""Better moves from a bound on the cost, by steps that double while they succeed."""

from __future__ import annotations

from qbf._queries.optimizing.gap import Asker
from qbfcore.terms.algebra import Algebra
from qbfcore.terms.linear import constant_bits


class ModelImproving:
    def __init__(self, asker: Asker) -> None:
        self._asker, self._algebra, self._stride = asker, Algebra(asker.engines.aig, asker.engines.budget), 1
        self._sum = self._algebra.magnitude(asker.cost.copy().shift(-asker.constant))
        self.lower = asker.constant

    def step(self) -> None:
        gap = self._asker.gap
        target = max(gap.upper - self._stride, (gap.lower + gap.upper - 1) // 2)
        room = target - self._asker.constant
        is_within = self._algebra.gates.at_least(constant_bits(room, room.bit_length()), self._sum)
        wins = self._asker.wins_without([is_within ^ 1])
        self._stride = 2 * self._stride if wins else max(self._stride // 2, 1)
        if wins is False:
            self.lower = target + 1
            self._asker.raise_to(self.lower)
