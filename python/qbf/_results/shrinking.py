"""Handing a strategy and its formula to the core, to get a smaller strategy back."""

from __future__ import annotations

from contextlib import suppress
from itertools import count, islice
from typing import TYPE_CHECKING, Any

from qbf._errors import FormulaError
from qbf._formats.forms import Functions
from qbf._formula.formula import form_of, graph_of, naming_of
from qbf._formula.prefix import flatten_form
from qbf._results.builder import Builder
from qbf._results.roles import claim_of, wrong_role
from qbfcore.circuit.qaig import Qaig, clause_circuit
from qbfcore.formula.strategy import imported_strategy
from qbfcore.strategy.patching import patch_of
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
        names, (numbers, levels) = _names(matrix, formula), matrix.prefix()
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


def _names(matrix: Qaig, formula: Formula) -> list[Any]:
    naming, (numbers, _) = naming_of(formula), matrix.prefix()
    return numbers if naming is None else [naming.names[number] for number in numbers]


def patched(value: bool | None, formula: Formula, budget: Budget) -> tuple[Functions, Functions] | None:
    """Where the winner moves second and last in a circuit: some of its signals, as functions of the opponent's move,
    and winning functions of those. None if it finds none."""
    with suppress(Stopped, MemoryError):
        matrix = None if formula.is_dqbf else graph_of(formula, budget)
        if matrix is None or value != (matrix.depth % 2 == 0) or (found := patch_of(matrix, budget)) is None:
            return None
        (aig, read, functions), names, (_, levels) = found, _names(matrix, formula), matrix.prefix()
        theirs = {2 * at + 2: name for at, name in enumerate(names) if (levels[at] % 2 == 1) == value}
        ours = {name: functions.get(at, 0) for at, name in enumerate(names) if 2 * at + 2 not in theirs}
        labels = list(islice((label for at in count(1) if (label := f"signal{at}") not in names), len(read)))
        [(gates, edges)] = aig.extract([*theirs], read)
        signals = Functions(value, [*theirs.values()], gates, dict(zip(labels, edges, strict=True)))
        [(gates, edges)] = aig.extract(read, ours.values())
        return signals, Functions(value, labels, gates, dict(zip(ours, edges, strict=True)))
    return None


def composed(signals: Functions, patch: Functions) -> Functions:
    builder = Builder(signals.inputs)
    return builder.finish(patch.claim, builder.include(patch, builder.include(signals, builder.edges)))
