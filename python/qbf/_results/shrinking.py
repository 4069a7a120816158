"""Handing a strategy and its formula to the core, to get a smaller strategy back."""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING, Any

from qbf._errors import FormulaError
from qbf._formats.forms import Functions
from qbf._formula.formula import form_of, graph_of, naming_of
from qbf._formula.prefix import flatten_form
from qbf._results.roles import claim_of, wrong_role
from qbfcore.circuit.qaig import clause_circuit
from qbfcore.formula.strategy import imported_strategy
from qbfcore.strategy.shrinker import Shrinker
from qbfcore.util.budget import Budget, Stopped

if TYPE_CHECKING:
    from qbf._formula.formula import Formula

ALL_TICKS = 1 << 60


def shrunk(functions: Functions, formula: Formula, budget: Budget, ticks: int = ALL_TICKS, seed: int = 0) -> Functions:
    """Functions that win every play that these win. At a limit, they are the smallest that it has found."""
    shrinker = None
    with suppress(Stopped, MemoryError):
        matrix = graph_of(formula, budget) or clause_circuit(flatten_form(form_of(formula), budget), budget)
        naming, (numbers, levels) = naming_of(formula), matrix.prefix()
        names: list[Any] = numbers if naming is None else [naming.names[number] for number in numbers]
        is_universal = {name: level % 2 == 1 for name, level in zip(names, levels, strict=True)}
        value = claim_of(functions, is_universal)
        if fault := wrong_role(functions, value, is_universal, formula.is_dqbf):
            raise FormulaError(f"the certificate is for another formula: {fault}")
        if functions.gates:
            place = {name: at for at, name in enumerate(names, 1)}
            inputs, outputs = [place[x] for x in functions.inputs], {place[y]: e for y, e in functions.outputs.items()}
            strategy = imported_strategy(matrix.formula, inputs, functions.gates, outputs)
            shrinker = Shrinker(matrix, strategy, value, budget, seed)
            shrinker.run(ticks)
    if shrinker is None:
        return functions
    name_of = dict(zip(numbers, names, strict=True))
    read, gates, edges, _ = shrinker.result().export(value)
    return Functions(functions.claim, [name_of[x] for x in read], gates, {name_of[y]: e for y, e in edges.items()})
