"""Solving expressions within a task, on its thread and its budget."""

from __future__ import annotations

from typing import Any

from qbf._expressions.evaluation import Model, code_of
from qbf._expressions.expression import Expression
from qbf._expressions.lowering import lowered_parts
from qbf._expressions.sorts import in_words
from qbf._formula.circuit import quiet_circuit
from qbf._formula.formula import Naming, graph_of, naming_of
from qbf._solving.engine_tasks import run_engine
from qbf._solving.job import Answer, Job
from qbf._solving.stage import Stage
from qbfcore.aig.aig import Aig
from qbfcore.formula.strategy import Strategy, imported_strategy
from qbfcore.util.budget import Budget


def first_stage(expression: Expression, job: Job, budget: Budget) -> tuple[Stage, Naming]:
    circuit = quiet_circuit(expression, (), budget)
    graph, naming = graph_of(circuit, budget), naming_of(circuit)
    assert graph is not None and naming is not None
    return Stage(job.without_certificate(), graph.formula, graph), naming


def move_of(answer: Answer, naming: Naming) -> Model:
    """By name. A word of which it has only some bits has zeros for the others."""
    bits: dict[Any, bool] = {bit: False for _, own in naming.words.values() for bit in own}
    bits.update((naming.names[x], value) for x, value in answer.move.items() if x in naming.names)
    return Model(in_words(bits, naming.words))


def model_of(condition: Expression, job: Job, budget: Budget) -> Model | None:
    """Values that meet one without quantifiers, if there are any."""
    stage, naming = first_stage(condition, job, budget)
    answer = run_engine("abstraction", stage.tidied(budget), budget)
    if answer is None:
        raise MemoryError
    return move_of(answer, naming) if answer.value else None


def strategy_of(policy: dict[Any, Any], value: bool, stage: Stage, naming: Naming, budget: Budget) -> Strategy:
    """From a term for each of some of the winner's variables, by name. Its others are false."""
    assert stage.graph is not None
    bits: dict[Any, Expression] = {}
    for name, term in policy.items():
        bits.update(zip(naming.words[name][1] if name in naming.words else [name], code_of(term), strict=True))
    lowering, edges = lowered_parts(Expression("and", tuple(bits.values())), budget)
    aig, inputs, outputs = Aig(), {}, {}
    for place, (number, level) in enumerate(zip(*stage.graph.prefix(), strict=True), 1):
        if level % 2 == value:
            inputs[naming.names[number]] = place, aig.add_input()
        else:
            outputs[place] = naming.names[number]
    read = [inputs[name][1] if name in inputs else 0 for name in lowering.names()]
    functions = dict(zip(bits, lowering.evaluated(aig, read, edges), strict=True))
    [(gates, edges)] = aig.extract(
        [edge for _, edge in inputs.values()], [functions.get(x, 0) for x in outputs.values()]
    )
    return imported_strategy(
        stage.flat, [place for place, _ in inputs.values()], gates, dict(zip(outputs, edges, strict=True))
    )
