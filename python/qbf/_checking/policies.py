"""A policy that a user has written, as the functions of a strategy: a term for each of one player's variables."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from qbf._errors import FormulaError
from qbf._expressions.bitvectors import to_bitvec
from qbf._expressions.evaluation import code_of
from qbf._expressions.expression import Expression, Integer
from qbf._expressions.free_variables import free_variables
from qbf._expressions.logic import all_of, forall
from qbf._expressions.lowering import lowered_parts
from qbf._expressions.nodes import pairs
from qbf._expressions.sorts import owners_of, require_same_sorts
from qbf._expressions.substitution import fitted, substitute_each
from qbf._formats.forms import Functions
from qbf._formula.formula import Formula, naming_of
from qbf._formula.games import Prefix
from qbf._formula.moves import number_or_key
from qbf._results.builder import Builder
from qbfcore.util.budget import Budget


class Policy:
    """`terms` read only the opponent's variables. It is the existential player's, unless it sets a universal."""

    def __init__(self, formula: Formula, given: Mapping[Any, Any], budget: Budget) -> None:
        self._formula, self._prefix, self._budget = formula, Prefix(formula), budget
        players = [[name for block in self._prefix.blocks[at::2] for name in block] for at in (0, 1)]
        variables = [*map(self._prefix.variables, players)]
        values = {number_or_key(key): value for key, value in pairs(given)}
        self.claim = variables[1].keys().isdisjoint(values)
        self._own, self._theirs = variables if self.claim else variables[::-1]
        self._inputs = players[self.claim]
        for name in values:
            if name not in self._own:
                cause = "is the other player's" if name in self._theirs else "is no variable of the formula"
                raise FormulaError(f"the policy sets {name!r}, which {cause}")
        self.terms = self._resolved({name: fitted(self._own[name], value) for name, value in values.items()})

    def missing(self) -> Any:
        """A variable of its player that it does not set, or None."""
        read = self._prefix.variables(self._read_booleans())
        return next((name for name in self._own if name not in self.terms and name in read), None)

    def ranges(self) -> dict[Any, Expression]:
        """For each integer that its term might leave: that it does not, whatever the opponent does."""
        mentions = [variable == variable for variable in self._theirs.values()]
        return {
            name: forall(self._theirs.values(), all_of(term >= own.low, term <= own.high, *mentions))
            for name, term in self.terms.items()
            if isinstance(own := self._own[name], Integer) and (term.low < own.low or term.high > own.high)
        }

    def functions(self) -> Functions:
        names: list[Any] = []
        bits, words = [], self._prefix.words
        for name, term in self.terms.items():
            names += words[name][1] if name in words else [name]
            is_integer = isinstance(term, Integer)
            bits += code_of(to_bitvec(term - self._own[name].low, len(words[name][1])) if is_integer else term)
        lowering, edges = lowered_parts(Expression("and", tuple(bits)), self._budget)
        if lowering.has_quantifier:
            raise FormulaError("a policy cannot hold a quantifier")
        builder, owners = Builder(self._inputs), owners_of(lowering.words)
        require_same_sorts(words, lowering.words)
        for name in lowering.names():
            if name not in builder.edges:
                raise FormulaError(f"the policy reads {owners.get(name, name)!r}, which is no variable of the opponent")
        edges = lowering.evaluated(builder.aig, [builder.edges[name] for name in lowering.names()], edges)
        read = self._read_booleans()
        return builder.finish(self.claim, {name: edge for name, edge in zip(names, edges, strict=True) if name in read})

    def _read_booleans(self) -> set[Any]:
        """A circuit's free variable needs no function if no gate reads it."""
        naming = naming_of(self._formula)
        return {name for block in self._prefix.blocks for name in block if naming is None or name in naming.numbers}

    def _resolved(self, terms: dict[Any, Any]) -> dict[Any, Any]:
        """A term may read the player's other variables. Each round doubles the length of the chains that are gone."""
        for _ in range(len(terms).bit_length() + 2):
            read = free_variables(Expression("and", tuple(term == term for term in terms.values())))
            if read.keys().isdisjoint(terms):
                return terms
            terms = dict(zip(terms, substitute_each(terms.values(), terms), strict=True))
        raise FormulaError(f"the policy for {next(name for name in read if name in terms)!r} reads itself, in a circle")
