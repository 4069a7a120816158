"""Checking a strategy in a game of which we see only a part, by playing all its steps."""

from __future__ import annotations

from array import array
from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import islice

from qbf._checking.claims import Claims
from qbf._formats.forms import Functions, GameForm, PlanStrategy
from qbf._formula.formula import Formula
from qbf._results.certificate import flaw_of
from qbfcore.check.copying import copied, latest_read, new_inputs
from qbfcore.util.budget import Budget


def flaw_of_plan(form: GameForm, plan: PlanStrategy) -> str | None:
    circuit, seen, edges = plan.circuit, [*(form.seen or ())], [*plan.circuit.outputs.values()]
    if flaw := flaw_of(
        Functions(None, range(1, len(circuit.inputs) + 1), circuit.gates, {f"|{at}": x for at, x in enumerate(edges)})
    ):
        return f"the plan is malformed: {flaw}"
    ours, theirs, latches = form.moves(ours=True), form.moves(ours=False), len(circuit.latches)
    if plan.value:
        ports = [*circuit.inputs][: len(circuit.inputs) - latches], [*circuit.outputs][: len(edges) - latches]
        if ports != (seen, [form.names[edge // 2 - 1] for edge in ours]) or plan.steps > latches:
            return "the plan does not lead from what we see to our moves, with a latch for each step"
        return "the plan is too long" if form.within is not None and plan.steps > form.within else None
    if form.within is None or plan.steps < form.within:
        return "the opponent's strategy does not beat the longest plans"
    count = (plan.steps + 1) * (len(form.successors) * 2 + plan.steps * (len(seen) + len(theirs))) // 2
    if (len(circuit.inputs), len(edges), latches) != (plan.steps * len(ours), count, 0):
        return "the opponent's strategy is for a game with other variables"
    read = iter(latest_read([step + 1 for step in range(plan.steps) for _ in ours], array("i", circuit.gates), edges))
    for length in range(plan.steps + 1):
        if any(latest > step for step in range(length) for latest in islice(read, len(seen))):
            return "what we are shown depends on a move that is not yet made"
        if any(latest > length for latest in [*islice(read, len(form.successors) + length * len(theirs))]):
            return "the opponent's play depends on a move that is never made"
    return None


class PlanDoubts(Claims):
    def __init__(self, game: Formula, form: GameForm, plan: PlanStrategy, budget: Budget) -> None:
        super().__init__(game, plan.value, budget)
        self._form, self._gates, self._own_gates = form, array("i", form.gates), array("i", plan.circuit.gates)
        self._ours, self._theirs, self._seen = form.moves(True), form.moves(False), [*(form.seen or {}).values()]
        if plan.value:
            self._claims["the plan fails from some first state"] = self._fails(plan, budget)
            return
        moves = new_inputs(self.graph, len(plan.circuit.inputs))
        answers = iter(copied(self.graph, moves, self._own_gates, plan.circuit.outputs.values()))
        for length in budget.paced(range(plan.steps + 1)):
            self._claims[f"a plan of {length} steps is not beaten"] = self._succeeds(length, iter(moves), answers)

    def _in_step(self, edges: Sequence[int], state: Sequence[int], moves: Sequence[int] = ()) -> list[int]:
        """Our moves come first."""
        values = dict(zip([*self._form.successors, *self._ours, *self._theirs], [*state, *moves], strict=False))
        return copied(self.graph, (values.get(edge, 0) for edge in self._form.inputs), self._gates, edges)

    def _after(self, state: Sequence[int], moves: Sequence[int]) -> list[int]:
        return self._in_step([self._form.won, self._form.allowed, *self._form.successors.values()], state, moves)

    def _fails(self, plan: PlanStrategy, budget: Budget) -> int:
        form, both, count = self._form, self.graph.both, len(self._ours)
        state, memory = new_inputs(self.graph, len(form.successors)), [*map(int, plan.circuit.latches)]
        self._shown = {form.names[latch // 2 - 1]: edge for latch, edge in zip(form.successors, state, strict=True)}
        (goes_on,), fails = self._in_step([form.initial], state), 0
        for _ in budget.paced(range(plan.steps)):
            inputs = self._in_step(self._seen, state) + memory
            outputs = copied(self.graph, inputs, self._own_gates, plan.circuit.outputs.values())
            won, allowed, *state = self._after(state, outputs[:count] + new_inputs(self.graph, len(self._theirs)))
            fails, goes_on = self._either(fails, both(goes_on, allowed ^ 1)), both(goes_on, won ^ 1)
            memory = outputs[count:]
        return self._either(fails, both(goes_on, self._in_step([form.start], state)[0] ^ 1))

    def _succeeds(self, length: int, moves: Iterator[int], answers: Iterator[int]) -> int:
        """We also win where the opponent's play is no real one, or does not fit what it has shown us."""
        form, both = self._form, self.graph.both
        shown = [[*islice(answers, len(self._seen))] for _ in range(length)]
        state = [*islice(answers, len(form.successors))]
        wins, goes_on = self._in_step([form.initial], state)[0] ^ 1, 1
        for told in shown:
            lies = map(self._differ, told, self._in_step(self._seen, state))
            played = [*islice(moves, len(self._ours)), *islice(answers, len(self._theirs))]
            won, allowed, *state = self._after(state, played)
            wins, goes_on = self._either(wins, both(goes_on, reduce(self._either, lies, won))), both(goes_on, allowed)
        return self._either(wins, both(goes_on, self._in_step([form.start], state)[0]))
