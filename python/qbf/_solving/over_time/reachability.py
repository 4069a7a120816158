"""The states that a controller can reach, by images on decision diagrams."""

from __future__ import annotations

from collections.abc import Sequence

from qbf._solving.over_time.arena import Win
from qbf._solving.over_time.witnesses import sparing
from qbfcore.games.cones import influence, substituted
from qbfcore.games.state_space import Plays, StateSpace
from qbfcore.util.budget import Budget

MOST_NODES = 4_000_000


def narrow_to_reachable(win: Win, latches: Sequence[int], budget: Budget) -> None:
    """Its regions lose the states that it does not reach, as far as these latches show, and its functions are
    simplified on the rest. Nothing changes if it raises."""
    arena, aig = win.arena, win.arena.aig
    goes_on = aig.conjoin(aig.conjoin(arena.start, arena.allowed), arena.won ^ 1)
    closed = substituted(aig, [goes_on, *map(arena.successors.__getitem__, latches)], win.functions, budget)
    twins = {latch: aig.add_input() for latch in latches}
    read = influence(aig, [*closed, *win.functions.values(), arena.initial], {}, budget)
    now = [edge for edge in dict.fromkeys([*win.order, *read, *latches]) if edge not in win.functions]
    inputs = [each for edge in now for each in (edge, twins.get(edge)) if each]
    space = StateSpace(aig, inputs, budget, MOST_NODES)
    (first,) = space.sets_of([arena.initial])
    for latch in reversed(inputs):
        if latch in arena.fixed:
            first &= space.variable(latch) if arena.fixed[latch] else ~space.variable(latch)
    first = first.exists([edge for edge in inputs if edge not in twins])
    step, *successors = space.sets_of(closed)
    for latch, twin in twins.items():
        space.set_next(twin, space.variable(latch))
    functions = dict(zip(twins.values(), successors, strict=True))
    reached = frontier = first
    while frontier:
        image = space.before(_image(space, frontier & step, functions, now))
        frontier, reached = image & ~reached, reached | image
    simpler = [sparing(function, reached) for function in space.sets_of(win.functions.values())]
    invariant, edges = reached.edge({}), [function.edge({}) for function in simpler]
    sizes = [len(aig.extract(now, own)[0][0]) for own in (edges, win.functions.values())]
    if sizes[0] < sizes[1]:
        win.functions = dict(zip(win.functions, edges, strict=True))
    win.regions = [aig.conjoin(region, invariant) for region in win.regions]


def _image(space: StateSpace, plays: Plays, functions: dict[int, Plays], now: Sequence[int]) -> Plays:
    """Over the twins. Each variable goes as soon as the last next value that reads it is in."""
    narrowed = [(twin, function.within(plays)) for twin, function in functions.items()]
    last = dict.fromkeys(now, -1) | {edge: at for at, (_, own) in enumerate(narrowed) for edge in own.support()}
    leaving: dict[int, list[int]] = {}
    for edge, at in last.items():
        leaving.setdefault(at, []).append(edge)
    plays = plays.exists(leaving.get(-1, ()))
    for at, (twin, function) in enumerate(narrowed):
        plays = plays.exists(leaving.get(at, ()), space.variable(twin).choose(function, ~function))
    return plays
