"""Checking the winner's strategy in a game over time, by claims about one step.

Whoever must stay in a set of states has an invariant that its steps keep. Whoever must get there has ranks that its
steps lower. An opponent who need only hold out for so many steps has ranks that its steps lower by at most one.
"""

from __future__ import annotations

import os
from array import array
from functools import reduce
from itertools import accumulate
from typing import Any

from qbf._checking.claims import Claims
from qbf._checking.plans import PlanDoubts, flaw_of_plan
from qbf._checking.refuting import Lemma
from qbf._errors import Error
from qbf._formats.forms import Functions, GameForm, GameStrategy, PlanStrategy
from qbf._formats.table import read_data
from qbf._formula.formula import Formula, game_form_of
from qbf._results.certificate import flaw_of
from qbf._results.controller import Controller, strategy_in
from qbf._results.stored_controller import OTHER_GAME, strategy_for
from qbfcore.check.copying import copied, latest_read, new_inputs
from qbfcore.util.budget import Budget


def doubts_of(game: Formula, given: Any, budget: Budget) -> Claims | str:
    """For a controller or its file. Or what is wrong with its structure."""
    form = game_form_of(game)
    assert form is not None
    strategy: GameStrategy | PlanStrategy | str
    if isinstance(given, Controller):
        own, strategy = strategy_in(given)
        if [*own.names] != [*form.names] or (own.seen is None) != (form.seen is None):
            return OTHER_GAME
    elif isinstance(given, (str, os.PathLike)) or hasattr(given, "read"):
        strategy = strategy_for(form, read_data(given, budget, "controller")[0])
    else:
        raise Error(f"a game over time is checked with a Controller or its file, not with {given!r:.80}")
    if isinstance(strategy, str):
        return strategy
    if isinstance(strategy, PlanStrategy):
        return flaw_of_plan(form, strategy) or PlanDoubts(game, form, strategy, budget)
    return _flaw(form, strategy) or StepDoubts(game, form, strategy, budget)


def _flaw(form: GameForm, strategy: GameStrategy) -> str | None:
    edges = [*strategy.functions.values(), *strategy.regions]
    if flaw := flaw_of(Functions(None, form.names, strategy.gates, {f"|{at}": x for at, x in enumerate(edges)})):
        return f"the controller is malformed: {flaw}"
    own = {
        edge: at for at, (is_ours, block) in enumerate(form.blocks, 1) if is_ours == strategy.value for edge in block
    }
    if own.keys() != strategy.functions.keys() or not strategy.regions:
        return "the controller does not have a function for just each of the winner's moves, and a region"
    times = {edge: at for at, (_, block) in enumerate(form.blocks, 1) for edge in block}
    times |= dict.fromkeys(own, len(form.blocks) + 1)
    read = latest_read([times.get(edge, 0) for edge in form.inputs], array("i", strategy.gates), edges)
    for edge, latest in zip(strategy.functions, read, strict=False):
        if latest >= own[edge]:
            return f"the function of {form.names[edge // 2 - 1]!r} reads a move that is not yet known"
    return "a region reads a move" if any(read[len(own) :]) else None


class StepDoubts(Claims):
    """Each claim has the plays in which it fails, as an edge over the state and the loser's moves."""

    def __init__(self, game: Formula, form: GameForm, strategy: GameStrategy, budget: Budget) -> None:
        super().__init__(game, strategy.value, budget)
        self._form = form
        graph, gates, own_gates = self.graph, array("i", form.gates), array("i", strategy.gates)
        inputs = dict(zip(form.inputs, new_inputs(graph, len(form.names)), strict=True))
        self._shown = {
            name: inputs[x] for name, x in zip(form.names, inputs, strict=True) if x not in strategy.functions
        }
        now = copied(graph, inputs.values(), own_gates, [*strategy.regions, *strategy.functions.values()])
        played = inputs | dict(zip(strategy.functions, now[len(strategy.regions) :], strict=True))
        edges = [form.initial, form.start, form.won, form.allowed, *form.successors.values()]
        initial, start, won, allowed, *successors = copied(graph, played.values(), gates, edges)
        after = dict(zip(form.successors, successors, strict=True))
        then = copied(graph, (after.get(edge, 0) for edge in form.inputs), own_gates, strategy.regions)
        if not strategy.value:
            start, won, allowed = start ^ 1, allowed ^ 1, won ^ 1
            picks = set(strategy.picks)
            picked = [int(edge in picks) for edge in form.inputs]
            self._claims["the first state is not initial"] = copied(graph, picked, gates, [form.initial])[0] ^ 1
            initial = reduce(graph.both, (inputs[x] ^ (x not in picks) for x in form.successors), 1)
        nexts = copied(graph, inputs.values(), own_gates, [edge for _, _, edge in strategy.memory])
        strays = (
            self._either(graph.both(initial, inputs[latch] ^ first), self._differ(edge, after[latch]))
            for (latch, first, _), edge in zip(strategy.memory, nexts, strict=True)
        )
        self._claims["its latches do not follow the state"] = reduce(self._either, strays, 0)
        self._order = Lemma(1, [played[edge] for edge in strategy.order if edge in played], ())
        self._step = won, allowed
        if form.is_safety != strategy.value:
            self._lowering(initial, start, now[: len(then)], then)
        else:
            self._keeping(initial, start, now[: len(then)], then)

    def _fails(self, states: int, target: int) -> int:
        (won, allowed), both = self._step, self.graph.both
        return both(states, both(won ^ 1, both(allowed, target) ^ 1))

    def _lowering(self, initial: int, start: int, now: list[int], then: list[int]) -> None:
        both, most = self.graph.both, self._form.within
        lower, lower_then = list(accumulate(now, self._either)), list(accumulate(then, self._either))
        last = lower[-1 if most is None else min(most, len(now) - 1)]
        self._claims |= {"a first state has no rank that is low enough": both(initial, last ^ 1)}
        self._claims |= {"the play is not over at rank 0": both(now[0], start ^ 1)}
        for rank in range(1, len(now)):
            states = both(both(now[rank], lower[rank - 1] ^ 1), start ^ 1)
            self._claims[f"a step does not lower rank {rank}"] = self._fails(states, lower_then[rank - 1])

    def _keeping(self, initial: int, start: int, now: list[int], then: list[int]) -> None:
        both, most = self.graph.both, self._form.within
        holds_out = most is not None and len(now) == most + 1
        self._claims["a first state is outside the invariant"] = both(initial, now[-1] ^ 1)
        for rank in range(len(now)) if holds_out else [len(now) - 1]:
            name = f"rank {rank}" if holds_out else "the invariant"
            self._claims[f"{name} has a state that is lost"] = both(now[rank], start ^ 1)
            if rank or not holds_out:
                self._claims[f"a step from {name} fails"] = self._fails(now[rank], then[rank - holds_out])
