"""A formula in the checker's own numbering."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import groupby
from typing import Any

from qbf._formula.formula import Formula, form_of, naming_of
from qbfcore.advice.gates import find_gates
from qbfcore.check.matrix import Gates, Matrix, circuit_gates
from qbfcore.util.budget import Budget


class Problem:
    """`place` numbers the variables from 0, from the outside in. A circuit's gates come last, in their order."""

    def __init__(self, formula: Formula, budget: Budget) -> None:
        self.budget, self.form, self.naming = budget, form_of(formula, budget), naming_of(formula)
        self.names = {} if self.naming is None else self.naming.names
        self.blocks = [("e", self.form.free()), *self.form.blocks]
        self._groups = self._by_dependencies()
        order = [variable for group in self._groups for variable in group]
        self.place = {variable: at for at, variable in enumerate(budget.paced(order))}
        self.matrix = Matrix(self.form.store, order, budget)
        self._add_scopes()

    def numbers(self, names: Iterable[Any]) -> list[int]:
        """In the clauses. A name that the formula lacks gives something that has no place."""
        return [name if self.naming is None else self.naming.numbers.get(name, 0) for name in names]

    def known_gates(self) -> Gates:
        """A circuit's own. Clauses have none."""
        return Gates(self.matrix) if self.naming is None else circuit_gates(self.matrix)

    def likely_gates(self, read: Iterable[int] = ()) -> Gates:
        """Advice on where they are among clauses. A strategy reads the places in `read`."""
        return find_gates(self.matrix, map(len, self._groups), read) if self.naming is None else self.known_gates()

    def _by_dependencies(self) -> list[list[int]]:
        """The blocks of a QBF. In a DQBF the universals come first, and then those who read fewer before the others."""
        if not self.form.reads:
            return [block for _, block in self.blocks]
        universals: list[int] = []
        counts = {}
        for kind, block in self.blocks:
            if kind == "a":
                universals += block
            else:
                counts.update({y: len(self.form.reads.get(y, universals)) for y in block})
        ordered = sorted(counts, key=counts.__getitem__)
        return [universals, *(list(group) for _, group in groupby(ordered, counts.__getitem__))]

    def _add_scopes(self) -> None:
        budget = self.budget
        outer: list[int] = []
        readers: dict[tuple[int, ...], list[int]] = {}
        by_identity: dict[int, list[int]] = {}  # hashing a long tuple for each of its variables would be quadratic
        for kind, block in self.blocks:
            budget.check()
            if kind == "a":
                outer += map(self.place.__getitem__, block)
            else:
                self.matrix.add_scope(outer, [self.place[y] for y in block if y not in self.form.reads])
        for existential, universals in budget.paced(self.form.reads.items()):
            if id(universals) not in by_identity:
                by_identity[id(universals)] = readers.setdefault(universals, [])
            by_identity[id(universals)].append(self.place[existential])
        for universals, existentials in budget.paced(readers.items()):
            self.matrix.add_scope(sorted(map(self.place.__getitem__, universals)), existentials)
