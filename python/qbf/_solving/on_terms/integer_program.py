"""A formula over integers as an integer program: where its sums are long, their linear relaxation prunes far more than
their bits do. It gives a value and a first move, and no strategy."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

from qbf._expressions.expression import Integer
from qbf._expressions.free_variables import name_of
from qbf._expressions.sorts import Words, owners_of
from qbf._expressions.words import word_of
from qbf._formula.circuit import source_expression
from qbf._formula.formula import Formula, naming_of
from qbfcore.queries.mip.instantiation import program_of
from qbfcore.queries.mip.rows import NotLinear as NotLinear
from qbfcore.terms.chains import QUANTIFIERS, is_existential, peeled
from qbfcore.terms.sorts import bounds_of
from qbfcore.util.budget import Budget

NAME = "branch_and_bound"


class MoveSearch:
    """For the first player's `keys`, which are Booleans and the bits of `words`. It raises `NotLinear`."""

    def __init__(
        self,
        formula: Formula,
        is_universal: bool,
        keys: Iterable[Any],
        words: Words,
        cost: Integer | None,
        budget: Budget,
    ) -> None:
        expression, naming, owners = source_expression(formula), naming_of(formula), owners_of(words)
        if expression is None or naming is None or formula.is_dqbf:
            raise NotLinear
        self._words, names = words, dict.fromkeys(owners.get(key, key) for key in keys)
        unbound = {owners.get(key, key) for key in naming.first_block[len(naming.free) :]}.intersection(names)
        body, is_negated = peeled(expression)
        while body._kind in QUANTIFIERS and not unbound.isdisjoint(bound := [*map(name_of, body._detail[0])]):
            if is_existential((body, is_negated)) == is_universal or not names.keys() >= {*bound}:
                raise NotLinear
            unbound.difference_update(bound)
            body, is_odd = peeled(body._operands[0])
            is_negated ^= is_odd
        if unbound:
            raise NotLinear
        self.names = names
        variables = [word_of(name, words[name][0]) if name in words else name for name in names]
        self.program = program_of(body, is_negated != is_universal, variables, cost, budget)

    def moves(self) -> Iterator[dict[Any, bool] | None]:
        """Ever cheaper winning ones, and None wherever the caller may pause."""
        for values in self.program.solutions():
            yield None if values is None else dict(bit for item in values.items() for bit in self._bits(*item))

    def counters(self) -> dict[str, int]:
        return {"relaxations": self.program.nodes, "scenarios": self.program.instances}

    def _bits(self, name: Any, value: int) -> list[tuple[Any, bool]]:
        if name not in self._words:
            return [(name, bool(value))]
        sort, bits = self._words[name]
        return [(bit, bool(value - bounds_of(sort)[0] >> at & 1)) for at, bit in enumerate(bits)]
