"""A player's moves in one step, from the set of plays that are good for it."""

from __future__ import annotations

from collections.abc import Sequence

from qbf._solving.over_time.arena import Arena
from qbfcore.games.state_space import Plays, StateSpace

Blocks = Sequence[tuple[bool, Sequence[int]]]


def quantified(good: Plays, blocks: Blocks, player: bool, also: Plays | None = None) -> Plays:
    """Where this player can force one of those plays, or of their conjunction with `also`."""
    for mover, block in reversed(blocks):
        if mover == player:
            good, also = good.exists(block, also), None
        else:
            good, also = ~(~good).exists(block), None if also is None else ~(~also).exists(block)
    return good if also is None else good & also


def functions_for(space: StateSpace, good: Plays, blocks: Blocks, player: bool) -> dict[int, int]:
    """As edges. A function is free where both values do the same, and shares the gates of the moves that it reads."""
    functions, present = {}, set(space.order)
    for mover, block in reversed(blocks):
        if mover != player:
            good = quantified(good, [(mover, block)], player)
            continue
        for move in filter(present.__contains__, block):
            high, low = (good.exists([move], value) for value in (space.variable(move), ~space.variable(move)))
            functions[move], good = high.within(high.choose(~low, low)), high | low
    edges: dict[int, int] = {}
    for move in reversed(functions):
        edges[move] = functions[move].edge(edges)
    return edges


def first_state(arena: Arena, space: StateSpace, states: Plays) -> list[int]:
    """The latches that are true in one of them."""
    true = {latch for latch, value in arena.fixed.items() if value}
    for latch in states.support():
        if not (narrower := states & ~space.variable(latch)):
            true.add(latch)
        states = narrower or states
    return sorted(true)
