"""A game over Booleans and bit-vectors, simplified on its terms, with the way back for a first move."""

from __future__ import annotations

from typing import Any

from qbf._expressions.bitvectors import concat
from qbf._expressions.evaluation import Model, values_under
from qbf._expressions.expression import Expression
from qbf._expressions.free_variables import free_variables
from qbf._expressions.logic import all_of, exists, forall
from qbf._expressions.smtlib import new_factory
from qbf._expressions.substitution import substitute_each
from qbf._solving.job import Job
from qbf._solving.on_terms.subsolver import model_of
from qbfcore.terms.passes.polynomials import merged
from qbfcore.terms.passes.prenexing import prenexed
from qbfcore.terms.passes.slicing import split
from qbfcore.terms.passes.unconstrained_terms import loosened
from qbfcore.util.budget import Budget

ROUNDS = 4  # of finding unconstrained terms, each of which may leave others so


def game_of(expression: Any, budget: Budget) -> WordGame | None:
    found = prenexed(expression, new_factory(), budget)
    return None if found is None else WordGame(*found, budget)


class WordGame:
    """From what prenexing gives. `gains` counts the products and the like that have gone. While it `is_faithful`, its
    variables are the formula's, so a strategy leads back."""

    def __init__(self, matrix: Expression, levels: dict[Any, int], has_copies: bool, budget: Budget) -> None:
        self.make, self._budget, self.is_faithful = new_factory(), budget, not has_copies
        self._levels = dict.fromkeys(free_variables(matrix), 0) | levels
        self.matrix, self.gains = merged(matrix, self.make, budget)
        self._pieces: dict[str, list[Any]] = {}
        self._changes: list[dict[str, tuple[Any, Any]]] = []

    def loosen(self) -> None:
        self.is_faithful = False
        self.matrix, self._pieces = split(self.matrix, self.make, self._budget)
        self._levels |= {piece.name: self._levels[name] for name, own in self._pieces.items() for piece in own}
        for _ in range(ROUNDS):
            matrix, changes, gains = loosened(self.matrix, self._levels, self.make, self._budget)
            if not changes:
                break
            self.matrix, merges = merged(matrix, self.make, self._budget)
            self._changes.append(changes)
            self.gains += gains + merges

    def blocks(self) -> list[tuple[bool, dict[Any, Any]]]:
        """Of the variables that the matrix reads: whether each is universal, and its variables by name."""
        blocks: list[tuple[bool, dict[Any, Any]]] = []
        for name, variable in sorted(free_variables(self.matrix).items(), key=lambda item: self._levels[item[0]]):
            if not blocks or blocks[-1][0] != self._levels[name] % 2:
                blocks.append((self._levels[name] % 2 == 1, {}))
            blocks[-1][1][name] = variable
        return blocks

    def expression(self) -> Expression:
        body: Expression = self.matrix
        for is_universal, block in reversed(self.blocks()):
            body = (forall if is_universal else exists)(block.values(), body)
        return body

    def restored(self, move: Model, level: int, job: Job, budget: Budget) -> Model:
        """A first move, at this level, that gives each term the value which this one gives what stands for it."""
        move = Model({name: value for name, value in move.items() if self._levels.get(name) == level})
        for changes in reversed(self._changes):
            own = {name: pair for name, pair in changes.items() if self._levels[name] == level}
            values = values_under([new for _, new in own.values()], move)
            goal = all_of(old == value for (old, _), value in zip(own.values(), values, strict=True))
            (goal,) = substitute_each([goal], {name: move[name] for name in free_variables(goal) if name not in own})
            found = model_of(goal, job, budget) if own else Model()
            assert found is not None
            move.update((name, found[name]) for name in own)
        for name, pieces in self._pieces.items():
            move[name] = values_under([concat(reversed(pieces))], move)[0]
        return move
