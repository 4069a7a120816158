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


def functions_for(
    space: StateSpace, good: Plays, care: Plays, blocks: Blocks, player: bool, is_sparing: bool
) -> dict[int, int]:
    """As edges, for the `care` states. A function is free where both values do the same, and shares the gates of the
    moves that it reads, which are those above it in the order. With `is_sparing`, it reads as little as it can."""
    functions, good = {}, good.within(care)
    for mover, block in reversed(blocks):
        if mover != player:
            good = quantified(good, [(mover, block)], player)
            continue
        for move in filter(set(block).__contains__, reversed(space.order)):
            high, low = (good.exists([move], value) for value in (space.variable(move), ~space.variable(move)))
            matters, good = high.choose(~low, low), high | low
            functions[move] = sparing(high, matters & care) if is_sparing else high.within(matters)
    edges: dict[int, int] = {}
    for move in reversed(functions):
        edges[move] = functions[move].edge(edges)
    return edges


def sparing(function: Plays, care: Plays) -> Plays:
    """The same on the care set, without the variables that it can do without. They are tried by halves."""
    on, off = care & function, care & ~function
    pending = [every := [*dict.fromkeys(on.support() + off.support())]]
    while pending:
        wider = on.exists(group := pending.pop())
        if not wider.exists(every, off):
            on, off = wider, off.exists(group)
        elif len(group) > 1:
            pending += [group[: len(group) // 2], group[len(group) // 2 :]]
    return on.within(on | off)


def first_state(arena: Arena, space: StateSpace, states: Plays) -> list[int]:
    """The latches that are true in one of them."""
    true = {latch for latch, value in arena.fixed.items() if value}
    for latch in states.support():
        if not (narrower := states & ~space.variable(latch)):
            true.add(latch)
        states = narrower or states
    return sorted(true)
