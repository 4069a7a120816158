"""An objective as users give it, and as weights on the edges of a graph."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from qbf._errors import FormulaError
from qbf._expressions.cardinality import as_weight
from qbf._expressions.expression import Expression, Integer, Name
from qbf._expressions.logic import valid_name
from qbf._expressions.lowering import lowered
from qbf._expressions.nodes import Node, members, own_term, pairs
from qbf._expressions.sorts import Words, as_whole, owners_of, require_no_boolean, require_same_sorts
from qbf._expressions.words import to_integer, weighted_sum, word_of
from qbf._formula.circuit import Circuit
from qbf._formula.conditions import require_distinct_leading_names
from qbf._formula.formula import form_of, naming_of
from qbf._queries.first_move import FirstMove
from qbf._scalars import as_integer
from qbfcore.aig.aig import Aig
from qbfcore.terms.linear import Linear, unsigned_word
from qbfcore.util.budget import Budget


class Literal(NamedTuple):
    """A key of a mapping to weights: a Boolean variable of the formula, or its negation."""

    name: Name
    is_negated: bool


class Objective:
    """`cost` is to be made small. It is `constant` plus the `weights` of some edges that are true.

    `keys` are the Booleans that it reads. The formula need not mention them, and they are then free.
    """

    def __init__(self, given: object, maximizes: bool, first_move: FirstMove, budget: Budget) -> None:
        self.given = _as_integer(own_term(given), first_move)
        self.cost = -self.given if maximizes else self.given
        self._lowering, weighted, self.constant = lowered(self.cost, budget)
        self._edges, self.weights, self._guards = list(weighted), list(weighted.values()), self._lowering.guards()
        if self._lowering.has_quantifier:
            raise FormulaError("an objective cannot hold a quantifier: define a variable by it in the formula")
        self.keys, self.words = self._lowering.names(), {**self._lowering.words, **first_move.words}
        self.reads_later_moves = _reads_later_moves(self.keys, self._lowering.words, first_move)

    def edges(self, aig: Aig, inputs: Mapping[Any, int]) -> tuple[list[int], list[int]]:
        """One for each weight, and the guards of its words."""
        edges = self._lowering.evaluated(aig, [inputs[key] for key in self.keys], [*self._edges, *self._guards])
        return edges[: len(self._edges)], edges[len(self._edges) :]

    def sum_over(self, edges: list[int]) -> Linear:
        """The cost, with an edge for each weight."""
        cost = Linear(self.constant)
        for edge, weight in zip(edges, self.weights, strict=True):
            cost.add(unsigned_word([edge]), weight)
        return cost

    def cost_of(self, move: Mapping[Any, bool]) -> int:
        return self.sum_over(self.edges(Aig(), {key: int(move[key]) for key in self.keys})[0]).constant


def _as_integer(given: Any, first_move: FirstMove) -> Integer:
    if isinstance(given, Mapping):
        return weighted_sum([(_term(key, first_move), as_weight(weight)) for key, weight in pairs(given)])
    if isinstance(given, Iterable) and not isinstance(given, (Node, str, bytes)):
        return weighted_sum([(_term(key, first_move), 1) for key in members(given)])
    if not isinstance(given, (Node, str)) and as_whole(given) is None:
        raise FormulaError(f"an objective is an integer expression, or a mapping to weights, not {given!r:.80}")
    return to_integer(_term(given, first_move) if isinstance(given, str) else given)


def _term(key: Any, first_move: FirstMove) -> Any:
    """For a literal, a name, an expression or a word."""
    key = key.name if isinstance(key, Literal) and not key.is_negated and key.name in first_move.words else key
    if isinstance(key, str) and key in first_move.words:
        return word_of(key, first_move.words[key][0])
    if (number := as_integer(key)) is not None:
        key = Literal(valid_name(abs(number)), number < 0)
    key, naming = Literal(key, False) if isinstance(key, str) else key, naming_of(first_move.formula)
    if not isinstance(key, Literal):
        return key
    if naming is not None and key.name not in naming.numbers and key.name not in first_move.keys:
        raise FormulaError(f"the objective names {key.name!r}, which is no variable of the formula")
    variable = Expression("variable", (), key.name)
    return ~variable if key.is_negated else variable


def _reads_later_moves(keys: list[Any], words: Words, first_move: FirstMove) -> bool:
    formula, owners = first_move.formula, owners_of(words)
    naming = naming_of(formula)
    if naming is None:
        known: Any = {variable for _, block in form_of(formula).blocks for variable in block}
    else:
        known = naming.numbers
        _require_same_names(keys, words, first_move)
    largest = formula.num_variables
    for key in keys:
        if naming is None and not (isinstance(key, int) and key <= largest):
            raise FormulaError(f"the objective names {owners.get(key, key)!r}, which is no variable of the formula")
    return any(key not in first_move.keys and key in known for key in keys)


def _require_same_names(keys: list[Any], words: Words, first_move: FirstMove) -> None:
    naming = naming_of(first_move.formula)
    assert naming is not None and isinstance(first_move.formula, Circuit)
    require_distinct_leading_names(first_move.formula.expression)
    require_same_sorts(words, first_move.words)
    for own, theirs, names in (
        (words, first_move.words, {*naming.numbers, *naming.free}),
        (first_move.words, words, {*keys}),
    ):
        booleans = names.difference(*(bits for _, bits in theirs.values()))
        for name, (_, bits) in own.items():
            require_no_boolean(booleans, name, bits)
