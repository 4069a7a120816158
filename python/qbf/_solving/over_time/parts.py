"""The ways to fail, in groups that read different latches (Brenguier, Pérez, Raskin and Sankur 2015)."""

from __future__ import annotations

from functools import reduce

from qbf._solving.over_time.arena import Arena
from qbfcore.circuit.subgraphs import conjuncts_of
from qbfcore.games.cones import substituted
from qbfcore.util.budget import Budget

MOST_PARTS = 2000


def look_ahead(arena: Arena, budget: Budget) -> int:
    """A latch that only records a failure hides its parts. So a state with one is lost, and so is a step to it.

    Returns those states, in which any move of the attacker wins.
    """
    alarms = [edge for edge in conjuncts_of(arena.aig, arena.allowed) if edge & ~1 in arena.successors]
    quiet = reduce(arena.aig.conjoin, alarms, 1)
    arena.start = arena.aig.conjoin(arena.start, quiet)
    stays = substituted(arena.aig, [quiet], arena.successors, budget)[0]
    values = {edge & ~1: ~edge & 1 for edge in alarms}
    arena.allowed = arena.either(arena.won, arena.aig.conjoin(arena.allowed, stays))
    (arena.allowed,) = substituted(arena.aig, [arena.allowed], values, budget)
    return quiet ^ 1


def parts_of(arena: Arena, budget: Budget) -> list[list[int]]:
    """Those with the fewest latches come first."""
    conditions = [part for each in conjuncts_of(arena.aig, arena.allowed) for part in _distributed(arena, each)]
    groups: dict[frozenset[int], list[int]] = {}
    for condition in conditions if len(conditions) <= MOST_PARTS else ():
        latches = frozenset(filter(arena.successors.__contains__, arena.read([condition], budget)))
        groups.setdefault(latches, []).append(condition)
    return [groups[latches] for latches in sorted(groups, key=len)]


def _distributed(arena: Arena, condition: int) -> list[int]:
    """A disjunction, over its widest conjunction."""
    failures = conjuncts_of(arena.aig, condition ^ 1)
    widest = max(failures, key=lambda edge: len(conjuncts_of(arena.aig, edge ^ 1)), default=1)
    rest = reduce(arena.aig.conjoin, (edge for edge in failures if edge != widest), 1)
    return [arena.either(rest ^ 1, edge) for edge in conjuncts_of(arena.aig, widest ^ 1)]
