"""The rules that a lost play breaks. This only describes a verdict, which does not rest on it."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Mapping
from typing import Any

from qbf._expressions.rules import Selectors, switched
from qbf._formats.forms import Functions
from qbf._formula.circuit import Circuit, declared_free, quiet_circuit, rules_of
from qbf._formula.formula import Formula, exported
from qbfcore.aig.simulation import settled_values
from qbfcore.util.budget import Budget


def broken_rules(
    formula: Formula, strategy: Functions, play: Mapping[int, bool], names: Mapping[int, Any], budget: Budget
) -> list[str]:
    """Each loses the play alone, or with others as alternatives. The strategy and the play are in numbers."""
    if not isinstance(formula, Circuit) or (expression := rules_of(formula)) is None or not strategy.claim:
        return []
    answers = settled_values(map(play.get, strategy.inputs), array("i", strategy.gates), strategy.outputs.values())
    values = {names[x]: value for x, value in [*play.items(), *zip(strategy.outputs, answers, strict=True)]}
    selectors = Selectors()
    graph = exported(quiet_circuit(switched(expression, selectors), declared_free(formula), budget), budget)
    gates = array("i", graph.gates)

    def loses(rules: list[str]) -> bool:
        budget.check()
        enforced = {selectors[name].name for name in rules}
        inputs = [name in enforced or values.get(name, False) for name in graph.names]
        return not settled_values(inputs, gates, [graph.output])[0]

    every = [name for name in selectors if name is not None]
    broken = set() if loses([]) else _culprits(every, loses)
    return [name for name in every if name in broken]


def _culprits(rules: list[str], loses: Callable[[list[str]], bool]) -> set[str]:
    found: set[str] = set()
    pending = [rules]
    while pending:
        if loses(group := pending.pop()):
            found.update(group if len(group) == 1 else ())
            pending += [group[::2], group[1::2]] if len(group) > 1 else []
    while loses(group := [name for name in rules if name not in found]):
        for name in list(group):
            if loses(others := [each for each in group if each != name]):
                group = others
        found.update(group)
    return found
