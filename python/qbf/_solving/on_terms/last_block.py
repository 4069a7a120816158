"""A game's matrix as what its last player wants."""

from __future__ import annotations

from typing import Any

from qbf._expressions.free_variables import free_variables
from qbf._expressions.logic import all_of
from qbf._formula.games import PrenexGame
from qbfcore.terms.chains import conjuncts_of
from qbfcore.terms.independence import groups_of
from qbfcore.util.budget import Budget


class LastBlock:
    """`facts` are the conjuncts of the matrix that do not read its `variables`. Given those, its player wins by making
    all that is `wanted` true."""

    def __init__(self, game: PrenexGame, budget: Budget) -> None:
        self._game, self._budget, self._is_universal = game, budget, len(game.blocks) % 2 == 0
        self.variables = game.variables(game.blocks[-1])
        self.facts, self.wanted = self.apart(conjuncts_of(game.matrix))
        if self._is_universal:
            self.wanted = conjuncts_of(~all_of(self.wanted))

    def apart(self, terms: list[Any]) -> tuple[list[Any], list[Any]]:
        """Those that do not read the block, and those that do."""
        parts: tuple[list[Any], list[Any]] = [], []
        read = free_variables(all_of(terms)) if len(terms) < len(self.variables) else self.variables
        groups = groups_of(terms, filter(self.variables.__contains__, read), self._budget)
        for term, group in zip(terms, groups, strict=True):
            parts[group >= 0].append(term)
        return parts

    def want(self, conjuncts: list[Any]) -> None:
        """In the game, too."""
        self.wanted = conjuncts
        self._game.matrix = all_of(self.facts, ~all_of(conjuncts) if self._is_universal else conjuncts)
