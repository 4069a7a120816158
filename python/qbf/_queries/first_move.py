"""A formula as a question about its first move."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any

from qbf._errors import FormulaError
from qbf._expressions.nodes import members
from qbf._expressions.sorts import Words
from qbf._formats.directives import declared_variables, shown_variables
from qbf._formats.forms import ClauseForm
from qbf._formula.conditions import with_literals
from qbf._formula.formula import Formula, form_of, free_variables, graph_of, naming_of
from qbf._formula.moves import number_or_key
from qbf._formula.prefix import dependency_sets, flatten_form
from qbf._options.options import Options
from qbf._results.result import Result
from qbf._solving.incremental_engines import EXPANSION, IncrementalEngines
from qbf._solving.solve import solve_within
from qbfcore.aig.aig import Aig
from qbfcore.circuit.gate_recovery import recover_circuit
from qbfcore.circuit.qaig import Qaig as Graph
from qbfcore.circuit.qaig import clause_circuit
from qbfcore.circuit.subgraphs import conjuncts_of, included
from qbfcore.util.budget import Budget, Limits, Stopped

if TYPE_CHECKING:
    from qbf._solving.tasks import Beside

Blocks = list[tuple[str, list[int]]]


def outer_blocks(form: ClauseForm, free: list[int], is_dqbf: bool) -> Blocks:
    """The prefix with the free variables. For a DQBF, just the existentials that read nothing."""
    if is_dqbf:
        return [("e", [*free, *(y for y, read in dependency_sets(form).items() if not read)])]
    return ClauseForm([("e", free), *form.blocks]).blocks


def is_universal_first(blocks: Blocks) -> bool:
    return bool(blocks) and blocks[0][0] == "a"


def recovered(form: ClauseForm, kept: Collection[int], frees_first_block: bool, budget: Budget) -> Graph:
    """A circuit with the same value under any condition on the kept variables. Universal reduction would not keep
    that for the first block, so there it is made existential."""
    blocks = [("e", form.blocks[0][1]), *form.blocks[1:]] if frees_first_block else form.blocks
    flat = flatten_form(ClauseForm(blocks, form.store, form.reads), budget)
    return clause_circuit(flat, budget) if flat.dependent else recover_circuit(flat, budget, kept)


class FirstMove:
    """`keys` are the numbers or the names of the move's Booleans. With `existential` it is that player's move, which
    has none if the other begins."""

    def __init__(self, formula: Formula, budget: Budget, existential: bool = False) -> None:
        self.formula, self._budget, self._naming = formula, budget, naming_of(formula)
        self.words: Words = {} if self._naming is None else self._naming.words
        if self._naming is None:
            form = form_of(formula)
            blocks = outer_blocks(form, form.free(), formula.is_dqbf)
            self.is_universal, keys = is_universal_first(blocks), blocks[0][1] if blocks else []
        else:
            self.is_universal, keys = self._naming.universal_first, self._naming.first_block
        self.keys: dict[Any, None] = dict.fromkeys(() if existential and self.is_universal else keys)
        self.is_universal &= not existential

    def number_of(self, key: Any) -> int | None:
        """None for a variable that the formula does not mention."""
        return key if self._naming is None else self._naming.numbers.get(key)

    def projected(self, project: Iterable[Any] | None) -> list[Any]:
        """What a move is cut down to. Besides `keys`, these may be variables that only a header declares."""
        form = form_of(self.formula) if self._naming is None else ClauseForm()
        project = shown_variables(form) if project is None else project
        if project is None:
            return list(self.keys) if form.blocks or self._naming is not None else free_variables(form)
        keys: list[Any] = []
        for name in (number_or_key(x) for x in members(project)):
            bits = self.words[name][1] if isinstance(name, str) and name in self.words else [name]
            is_declared = type(name) is int and name in declared_variables(form)
            if not isinstance(name, (int, str)) or not (is_declared or bits[0] in self.keys):
                raise FormulaError(f"variable {name} is not in the outermost block")
            keys += bits
        return list(dict.fromkeys(keys))

    @cached_property
    def graph(self) -> Graph:
        given = graph_of(self.formula, self._budget)
        return given or recovered(form_of(self.formula), self.keys, self.is_universal, self._budget)

    def suits_incremental_engines(self, options: Options) -> bool:
        return options.engine == "auto" and not self.graph.formula.dependent

    def goal(self, aig: Aig, inputs: Mapping[Any, int], budget: Budget, apart: bool = False) -> int:
        """What the first player wants, as the existential one, with these inputs of level 0 for some of its keys.

        With `apart`, level 0 has no others.
        """
        given = {self.number_of(key): edge for key, edge in inputs.items()}
        own = {self.number_of(key) for key in self.keys}
        numbers, levels = self.graph.prefix()
        places = [0 if x in own else level + self.is_universal for x, level in zip(numbers, levels, strict=True)]
        least = min((place for x, place in zip(numbers, places, strict=True) if x not in given), default=0)
        shift = 2 if apart and not least else -2 if least >= 2 + apart else 0
        edges = [given.get(x) or aig.add_input(place + shift) for x, place in zip(numbers, places, strict=True)]
        return included(self.graph, aig, edges, budget) ^ self.is_universal

    def engines(
        self, options: Options, budget: Budget, extra: Iterable[Any] = ()
    ) -> tuple[IncrementalEngines, dict[Any, int]]:
        """With an input for each key, and for each extra one."""
        engines = IncrementalEngines(budget, options.seed, EXPANSION)
        inputs = {key: engines.aig.add_input() for key in {**self.keys, **dict.fromkeys(extra)}}
        engines.conjuncts += conjuncts_of(engines.aig, self.goal(engines.aig, inputs, budget))
        return engines, inputs

    def afresh(self, assumed: Mapping[Any, bool], options: Options, limits: Limits, beside: Beside | None) -> Result:
        """Its `assignment` is a winning move of this player, by key, or None."""
        numbers = ((self.number_of(key), value) for key, value in assumed.items())
        literals = [number if value else -number for number, value in numbers if number]
        fixed = with_literals(form_of(self.formula), literals, self.is_universal)
        result = solve_within(fixed, options, limits, beside=beside)
        if result.value is None:
            raise Stopped(result.reason)
        found = result.assignment or {}
        move = {key: assumed.get(key, found.get(self.number_of(key), False)) for key in self.keys}
        result.assignment = move if result.value != self.is_universal else None
        return result
