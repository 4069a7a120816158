"""Sweeping the circuit, and dropping the latches that are constant, equal to another or unread. No step is lost."""

from __future__ import annotations

from qbf._solving.over_time.arena import Arena
from qbfcore.games.cones import substituted, swept
from qbfcore.util.budget import Budget

MOST_ROUNDS = 400  # of splitting the classes; a shift register takes one for each latch


def reduce_arena(arena: Arena, budget: Budget) -> int:
    """Returns how many latches have gone."""
    count = len(arena.successors)
    _drop_unread(arena, budget)
    _put(arena, swept(arena.aig, _edges(arena), budget))
    if equal := _equal_latches(arena, budget):
        arena.successors = {latch: edge for latch, edge in arena.successors.items() if latch not in equal}
        _put(arena, swept(arena.aig, substituted(arena.aig, _edges(arena), equal, budget), budget))
        for latch, edge in equal.items():
            same = arena.either(arena.aig.conjoin(latch, edge), arena.aig.conjoin(latch ^ 1, edge ^ 1))
            arena.known = arena.aig.conjoin(arena.known, same)
        _drop_unread(arena, budget)
    return count - len(arena.successors)


def _edges(arena: Arena) -> list[int]:
    return [arena.start, arena.won, arena.allowed, *arena.successors.values()]


def _put(arena: Arena, edges: list[int]) -> None:
    arena.start, arena.won, arena.allowed, *successors = edges
    arena.successors = dict(zip(arena.successors, successors, strict=True))


def _drop_unread(arena: Arena, budget: Budget) -> None:
    read = arena.read(_edges(arena)[:3], budget)
    arena.successors = {edge: arena.successors[edge] for edge in read if edge in arena.successors}


def _equal_latches(arena: Arena, budget: Budget) -> dict[int, int]:
    """All that start with a fixed value are taken to keep it, and classes split until their next values have the same
    gates (van Eijk 1998). Returns what stands for each latch that is not the first of its class."""
    signs = {latch: arena.fixed[latch] for latch in arena.successors if latch in arena.fixed}
    leaders, successors = dict.fromkeys(signs, 0), [arena.successors[latch] ^ sign for latch, sign in signs.items()]
    for _ in range(MOST_ROUNDS):
        equal = {x: leader ^ signs[x] for x, leader in leaders.items() if leader & ~1 != x}
        firsts, values = {(0, 0): 0}, substituted(arena.aig.copy(), successors, equal, budget)
        split = {
            x: firsts.setdefault((leaders[x], value), x ^ signs[x]) for x, value in zip(signs, values, strict=True)
        }
        if split == leaders:
            return equal
        leaders = split
    return {}
