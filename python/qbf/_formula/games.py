"""Any formula as a prefix of the user's variables over one expression, to which a question can add."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import groupby
from typing import Any

from qbf._errors import FormulaError
from qbf._expressions.expression import FALSE, Expression, Word, mentioning, sort_of
from qbf._expressions.free_variables import free_variables, name_of
from qbf._expressions.logic import exists, forall
from qbf._expressions.nodes import pairs
from qbf._expressions.sorts import Words, code_of, owners_of, truth_of, value_of
from qbf._expressions.substitution import substitute
from qbf._expressions.words import booleans_named, variables_named
from qbf._formats.forms import ClauseForm
from qbf._formula.circuit import Circuit, expression_with_words, prefix_of
from qbf._formula.formula import Formula, exported, form_of, naming_of
from qbf._formula.moves import number_or_key
from qbfcore.terms.rebuilding import Rebuilder
from qbfcore.terms.term import terms_of_graph
from qbfcore.util.budget import Budget


class Prefix:
    """By the names of Booleans, among them the bits of the `words`. The blocks alternate, and the first is existential,
    has the free variables, and may be empty."""

    def __init__(self, formula: Formula) -> None:
        naming = naming_of(formula)
        form = prefix_of(formula) if isinstance(formula, Circuit) else form_of(formula)
        name: Any = int if naming is None else naming.names.__getitem__
        free = form.free() if naming is None else naming.free
        blocks = ClauseForm([("e", free), *((kind, [*map(name, block)]) for kind, block in form.blocks)]).blocks
        self.blocks: list[list[Any]] = [[]] * (not blocks or blocks[0][0] == "a") + [block for _, block in blocks]
        self.reads = {name(y): [*map(name, read)] for y, read in form.reads.items()}
        self.words: Words = {} if naming is None else naming.words
        self._owners = owners_of(self.words)

    def variables(self, booleans: Iterable[Any]) -> dict[Any, Any]:
        return variables_named(booleans, self.words, self._owners)

    def moves_so_far(self, first: Mapping[Any, Any], play: Mapping[Any, Any]) -> dict[Any, Any]:
        """The values of both by name, if they are whole moves in the order of play and end with the opponent's."""
        given = {number_or_key(key): value for key, value in pairs(play)}
        levels = [self.variables(block) for block in self.blocks]
        every = {name: variable for level in levels for name, variable in level.items()}
        for name, value in given.items():
            if name not in every:
                raise FormulaError(f"{name!r} is no variable of the formula")
            given[name] = _value(every[name], value)
            if first.get(name, given[name]) != given[name]:
                raise FormulaError(f"the first move gives {name!r} the value {first[name]!r}, not {value!r}")
        last = max((at for at, level in enumerate(levels) if not given.keys().isdisjoint(level)), default=0) | 1
        for name in (name for level in levels[1 : last + 1] for name in level if name not in given):
            raise FormulaError(f"the play has no value for {name!r}")
        return {**first, **given}


def _value(variable: Any, value: Any) -> Any:
    if isinstance(variable, Word):
        return value_of(sort_of(variable), code_of(sort_of(variable), value, variable.name))
    return truth_of(value, variable.name)


class PrenexGame(Prefix):
    def __init__(self, formula: Formula, budget: Budget) -> None:
        super().__init__(formula)
        self._places = {x: (level, at) for level, block in enumerate(self.blocks) for at, x in enumerate(block)}
        matrix = self._own_matrix(expression_with_words(formula))
        if matrix is None:
            graph = exported(formula, budget)
            leaves = [FALSE, *booleans_named(graph.names, self.words)]
            (matrix,) = terms_of_graph(leaves, graph.gates, [graph.output], Expression)
        self.matrix: Expression = matrix

    def _own_matrix(self, expression: Expression | None) -> Expression | None:
        """The user's terms, whose sums and symmetries the bits would hide. None unless each variable of the prefix
        is free or has one quantifier of its own."""
        if expression is None:
            return None
        stripper, every = Stripper(), self.variables(boolean for block in self.blocks for boolean in block)
        matrix, names = stripper.rebuild(expression), [*stripper.bound, *free_variables(expression)]
        is_plain = len({*names}) == len(names) and free_variables(matrix).keys() <= every.keys()
        return matrix if is_plain and not any(f"{name}__2" in every for name in names) else None

    def expression(self, condition: Expression | bool = True, fixed: Mapping[Any, Any] | None = None) -> Expression:
        """With a condition on the whole play, and without the variables that are fixed, by name."""
        body, fixed = self.matrix & condition, fixed or {}
        body = substitute(body, fixed) if fixed else body
        every = self.variables(boolean for block in self.blocks for boolean in block)
        body = mentioning(body, (variable for name, variable in every.items() if name not in fixed))
        return self.around(body)

    def around(self, body: Expression) -> Expression:
        """The quantifiers of the variables that it reads."""
        names: dict[Any, Any] = free_variables(body)
        booleans = [x for name in names for x in (self.words[name][1] if name in self.words else [name])]
        booleans = sorted(filter(self._places.__contains__, booleans), key=self._places.__getitem__, reverse=True)
        for (level, read), group in groupby(booleans, lambda x: (self._places[x][0], self.reads.get(x))):
            bound = self.variables(reversed([*group])).values()
            seen = None if read is None else [each for name, each in self.variables(read).items() if name in names]
            body = forall(bound, body) if level % 2 else exists(bound, body, seen)
        return body


class Stripper(Rebuilder):
    """It drops the quantifiers, and lists the names that they have `bound`."""

    def __init__(self) -> None:
        super().__init__(Expression)
        self.bound: list[Any] = []

    def below(self, quantifier: Any) -> tuple[Rebuilder, Any]:
        self.bound += map(name_of, quantifier._detail[0])
        return self, None
