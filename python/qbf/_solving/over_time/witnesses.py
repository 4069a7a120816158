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


def flat_functions(space: StateSpace, good: Plays, care: Plays, blocks: Blocks, player: bool) -> dict[int, int]:
    """As edges, for the `care` states. Each reads only the other player's moves, which makes for a short check."""
    functions, good = {}, good.within(care)
    for at, (mover, block) in enumerate(blocks):
        moves = [*filter(set(block).__contains__, reversed(space.order))] if mover == player else []
        rest = quantified(good, blocks[at + 1 :], player) if moves else good
        while moves:
            high, low = _cofactors(space, rest.exists(moves[:-1]), move := moves.pop())
            functions[move] = function = high.within(high.choose(~low, low))
            follows, is_last = space.variable(move).choose(function, ~function), rest == good
            good = good.exists([move], follows)
            rest = good if is_last else rest.exists([move], follows)
    return {move: function.edge({}) for move, function in functions.items()}


def small_functions(space: StateSpace, good: Plays, care: Plays, blocks: Blocks, player: bool) -> dict[int, int]:
    """The same, but each reads as little as it can, and shares the gates of the moves above it in the order."""
    functions, good = {}, good.within(care)
    for mover, block in reversed(blocks):
        if mover != player:
            good = quantified(good, [(mover, block)], player)
            continue
        for move in filter(set(block).__contains__, reversed(space.order)):
            high, low = _cofactors(space, good, move)
            functions[move], good = sparing(high, high.choose(~low, low) & care), high | low
    edges: dict[int, int] = {}
    for move in reversed(functions):
        edges[move] = functions[move].edge(edges)
    return edges


def _cofactors(space: StateSpace, plays: Plays, move: int) -> tuple[Plays, Plays]:
    return plays.exists([move], space.variable(move)), plays.exists([move], ~space.variable(move))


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
