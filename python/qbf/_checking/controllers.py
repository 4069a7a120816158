"""Checking the winner's strategy in a game over time, by claims about one step.

Whoever must stay in a set of states has an invariant that its steps keep. Whoever must get there has ranks that its
steps lower. An opponent who need only hold out for so many steps has ranks that its steps lower by at most one.
"""

from __future__ import annotations

from array import array
from functools import reduce
from itertools import accumulate

from qbf._checking.oracle import Oracle
from qbf._checking.refuting import Lemma, Refutation
from qbf._checking.watch import Watch
from qbf._errors import Error, UnsupportedError
from qbf._expressions.sorts import in_words
from qbf._formats.forms import Functions, GameForm, GameStrategy
from qbf._formula.formula import Formula, game_form_of
from qbf._formula.game_over_time import words_of
from qbf._results.certificate import flaw_of
from qbf._results.controller import Controller, strategy_in
from qbf._results.verdict import Verdict, proved
from qbfcore.check.copying import copied, latest_read, new_inputs
from qbfcore.check.graph import Graph
from qbfcore.util.budget import Budget


def doubts_of(game: Formula, given: object, budget: Budget) -> StepDoubts | str:
    """Or what is wrong with its structure."""
    form = game_form_of(game)
    assert form is not None
    if not isinstance(given, Controller):
        raise Error(f"a game over time is checked with the Controller that solve gives, not with {given!r:.80}")
    if form.seen is not None:
        raise UnsupportedError("a game with `sees` cannot be checked")
    own, strategy = strategy_in(given)
    if [*own.names] != [*form.names]:
        return "the controller is for a game with other variables"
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


class StepDoubts:
    """Each claim has the plays in which it fails, as an edge over the state and the loser's moves."""

    def __init__(self, game: Formula, form: GameForm, strategy: GameStrategy, budget: Budget) -> None:
        self.graph, self._game, self._form, self._value = Graph(budget), game, form, strategy.value
        graph, gates, own_gates = self.graph, array("i", form.gates), array("i", strategy.gates)
        self._inputs = dict(zip(form.inputs, new_inputs(graph, len(form.names)), strict=True))
        now = copied(graph, self._inputs.values(), own_gates, [*strategy.regions, *strategy.functions.values()])
        played = self._inputs | dict(zip(strategy.functions, now[len(strategy.regions) :], strict=True))
        edges = [form.initial, form.start, form.won, form.allowed, *form.successors.values()]
        initial, start, won, allowed, *successors = copied(graph, played.values(), gates, edges)
        after = dict(zip(form.successors, successors, strict=True))
        then = copied(graph, (after.get(edge, 0) for edge in form.inputs), own_gates, strategy.regions)
        if not strategy.value:
            start, won, allowed = start ^ 1, allowed ^ 1, won ^ 1
            picks = set(strategy.picks)
            first = [int(edge in picks) for edge in form.inputs]
            self._claims = {"the first state is not initial": copied(graph, first, gates, [form.initial])[0] ^ 1}
            initial = reduce(graph.both, (self._inputs[x] ^ (x not in picks) for x in form.successors), 1)
        else:
            self._claims = {}
        self._order = Lemma(1, [played[edge] for edge in strategy.order if edge in played], ())
        self._step = won, allowed
        if form.is_safety != strategy.value:
            self._lowering(initial, start, now[: len(then)], then)
        else:
            self._keeping(initial, start, now[: len(then)], then)

    def _fails(self, states: int, target: int) -> int:
        (won, allowed), both = self._step, self.graph.both
        return both(states, both(won ^ 1, both(allowed, target) ^ 1))

    def _either(self, first: int, second: int) -> int:
        return self.graph.both(first ^ 1, second ^ 1) ^ 1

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

    def of_any_claim(self) -> int:
        return reduce(self._either, self._claims.values())

    def verdict(self, oracle: Oracle, watch: Watch) -> Verdict:
        for reason, edge in self._claims.items():
            values = Refutation(self.graph, edge, self._inputs.values(), oracle.another(), watch).run(self._order)
            if values is not None:
                own = {x for is_ours, block in self._form.blocks if is_ours == self._value for x in block}
                bits = zip(self._form.names, self._inputs.items(), strict=True)
                play = {name: values.get(copy, False) for name, (edge, copy) in bits if edge not in own}
                return Verdict(reason, in_words(play, words_of(self._game)), oracle.name)
        return proved(self._value, oracle.name)
