"""The winner's strategy in a game of which we see only a part."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterable, Mapping, Sequence
from copy import copy
from itertools import islice
from typing import Any

from qbf._display import drawing
from qbf._errors import FormulaError, UnsupportedError, require_version
from qbf._expressions.sorts import in_bits, in_words, owners_of, truth_of
from qbf._formats.forms import Functions, PlanStrategy
from qbf._formula.formula import Formula
from qbf._formula.game_over_time import words_of
from qbf._formula.moves import Move
from qbf._results.builder import next_names
from qbf._results.controller import Controller, names_in, values_in
from qbfcore.aig.simulation import settled_values

PICKLE_VERSION = 1


class ConditionalPlan(Controller):
    """The certificate of a `game` with `sees`, made from the `strategy` that `solve` has found. Ours remembers what it
    has seen, and reaches the goal after so many `steps`. The opponent's beats every plan of up to so many.

    >>> light, press = qbf.variables("light press")
    >>> lamp = qbf.System(True, [("e", [press])], {light: light ^ press})
    >>> qbf.solve(lamp.reaches(light, sees=[light]), certificate=True).certificate.evaluate([False])
    {'press': True}
    """

    __module__ = "qbf"

    _strategy: Any

    def __init__(self, game: Formula, strategy: PlanStrategy) -> None:
        self._source, self._strategy, self.value, self.steps = game, strategy, strategy.value, strategy.steps

    @property
    def size(self) -> int:
        """The number of its and-gates."""
        return len(self._strategy.circuit.gates) // 2

    def evaluate(self, given: Iterable[Any]) -> dict[Any, Any]:
        """Our next moves, where `given` lists what we have seen before each step so far: the values of the terms of
        `sees`, or the value of the only one."""
        if not self.value:
            raise UnsupportedError("the opponent picks the play once it knows the whole plan: give that to play")
        words, sights = words_of(self._source), []
        sensors = [*dict.fromkeys(owners_of(words).get(bit, bit) for bit in self._form.seen or ())]
        for each in given:
            values = [each] if len(sensors) == 1 else each
            if not isinstance(values, (list, tuple)) or len(values) != len(sensors):
                raise FormulaError(
                    f"we see {len(sensors)} terms in each step, so give as many values, not {each!r:.80}"
                )
            bits = in_bits(dict(zip(sensors, values, strict=True)), words)
            sights.append([truth_of(value, name) for name, value in bits.items()])
        if not 0 < len(sights) <= self.steps:
            raise FormulaError(f"the plan has {self.steps} steps: list what we see before each, up to the one at hand")
        return Move(in_words(self._moves_after(sights), words))

    def play(
        self,
        opponent: Iterable[Any] | Callable[[list[dict[Any, Any]]], Any] = (),
        steps: int | None = None,
        start: Mapping[Any, Any] | None = None,
    ) -> list[dict[Any, Any]]:
        """As for a `Controller`, with the same `opponent`, `steps` and `start`. The opponent's strategy takes a whole
        plan of ours instead, with one move for each step, and shows the first state and the play that beat it."""
        if self.value:
            return super().play(opponent, self.steps if steps is None else min(steps, self.steps), start)
        if callable(opponent) or len(plan := [*islice(opponent, self.steps + 1)]) > self.steps:
            raise FormulaError(f"the opponent needs our whole plan, as a list of at most {self.steps} moves")
        form = self._form
        ours, theirs = names_in(form, form.moves(True)), names_in(form, form.moves(False))
        moves = [self._move(move, ours) for move in plan]
        state, *replies = self._play_against([move[name] for move in moves for name in ours], len(plan), theirs)
        length = len(plan) if steps is None else min(steps, len(plan))
        return self._played(state, lambda history: replies[len(history) - 1], lambda rows: moves[len(rows) - 1], length)

    def _play_against(self, bits: list[bool], length: int, theirs: list[Any]) -> list[dict[Any, bool]]:
        """The first state, and the opponent's moves in each step."""
        form, circuit = self._form, self._strategy.circuit
        seen, latches = len(form.seen or ()), names_in(form, form.successors)
        skipped = sum(len(latches) + each * (seen + len(theirs)) for each in range(length)) + length * seen
        values = iter(self._outputs(bits + [False] * (len(circuit.inputs) - len(bits)))[skipped:])
        return [dict(zip(names, values, strict=False)) for names in (latches, *[theirs] * length)]

    def _outputs(self, inputs: Sequence[bool | None]) -> list[bool]:
        circuit = self._strategy.circuit
        return [*map(bool, settled_values(inputs, array("i", circuit.gates), circuit.outputs.values()))]

    def _moves_after(self, sights: Iterable[Sequence[bool | None]]) -> dict[Any, Any]:
        names, memory = names_in(self._form, self._form.moves(True)), self._strategy.circuit.latches
        for seen in sights:
            outputs = self._outputs([*seen, *memory])
            memory = outputs[len(names) :]
        return dict(zip(names, outputs, strict=False))

    def _answers(self, history: Sequence[Mapping[Any, bool]]) -> dict[Any, Any]:
        return self._moves_after(values_in(self._form, bits, (self._form.seen or {}).values()) for bits in history)

    def _machine(self) -> Functions:
        circuit: Functions = copy(self._strategy.circuit)
        return circuit

    def _evidence(self) -> dict[str, Any]:
        return {"value": self.value, "steps": self.steps}

    def _repr_svg_(self) -> str | None:
        return drawing.strategy_svg(self._machine())

    def __repr__(self) -> str:
        whose = "ours" if self.value else "of the opponent"
        return f"<qbf.ConditionalPlan {whose}: {self.steps} steps, {self.size} gates>"

    def __getstate__(self) -> dict[str, Any]:
        circuit = self._strategy.circuit
        ports = [*circuit.inputs], [*circuit.outputs][: len(circuit.outputs) - len(circuit.latches)]
        parts = ports, array("i", circuit.gates), [*circuit.outputs.values()], [*circuit.latches]
        return {"version": PICKLE_VERSION, "game": self._source, **self._evidence(), "circuit": parts}

    def __setstate__(self, state: dict[str, Any]) -> None:
        require_version(state, PICKLE_VERSION)
        (inputs, outputs), gates, edges, latches = state["circuit"]
        outputs = [*outputs, *next_names(inputs[len(inputs) - len(latches) :])]
        circuit = Functions(None, inputs, gates, dict(zip(outputs, edges, strict=True)))
        circuit.latches = latches
        ConditionalPlan.__init__(self, state["game"], PlanStrategy(state["value"], state["steps"], circuit))
