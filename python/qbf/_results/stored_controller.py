"""From a controller's file to its strategy for a game."""

from __future__ import annotations

from array import array

from qbf._formats.forms import Functions, GameForm, GameStrategy, PlanStrategy
from qbf._results.builder import Builder
from qbf._results.certificate import flaw_of

OTHER_GAME = "the controller is for a game with other variables"


def strategy_for(form: GameForm, machine: Functions) -> GameStrategy | PlanStrategy | str:
    """Or why it has none."""
    evidence = machine.evidence
    assert evidence is not None
    if ("steps" in evidence) != (form.seen is not None):
        return OTHER_GAME
    if form.seen is not None:
        return PlanStrategy(evidence["value"], evidence["steps"], machine)
    builder, count = Builder(form.names), len(machine.latches)
    edges, ports = (
        builder.edges,
        [*machine.inputs, *machine.outputs][: len(machine.inputs) + len(machine.outputs) - count],
    )
    if evidence["names"] != [*form.names] or not edges.keys() >= {*ports}:
        return OTHER_GAME
    latches = [edges[name] for name in machine.inputs[len(machine.inputs) - count :]]
    if not form.successors.keys() >= {*latches}:
        return "the controller has a latch that is no part of the state"
    regions = Functions(None, form.names, evidence["gates"], {f"|{at}": x for at, x in enumerate(evidence["regions"])})
    if flaw := flaw_of(regions):
        return f"the controller is malformed: {flaw}"
    outputs = [*builder.include(machine, edges).values(), *builder.include(regions, edges).values()]
    [(gates, outputs)], moves = builder.aig.extract([*form.inputs], outputs), ports[len(machine.inputs) :]
    functions, ranks = dict(zip(map(edges.__getitem__, moves), outputs, strict=False)), outputs[len(moves) + count :]
    strategy = GameStrategy(
        evidence["value"], array("i", gates), functions, ranks, evidence["picks"], evidence["order"]
    )
    strategy.memory = [*zip(latches, machine.latches, outputs[len(moves) :], strict=False)]
    return strategy
