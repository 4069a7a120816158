"""The winning region: the valuations of level 0 under which the existential player wins the rest of a game.

Independent parts are eliminated apart. For each, decision diagrams race two covers by cubes, of the moves that win and
of those that lose. A cube is over gates, so one reply of the opponent may settle a large part of the space.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from qbf._solving.racing import Way, race
from qbfcore.aig.aig import Aig
from qbfcore.circuit.subgraphs import (
    bare_circuit,
    conjunction,
    conjuncts_of,
    copied,
    depth,
    independent_parts,
    inputs_of,
)
from qbfcore.engines.abstraction.incremental import IncrementalAbstraction
from qbfcore.engines.bdd import Buckets
from qbfcore.engines.common.engine import Unsuitable
from qbfcore.util.budget import Budget

DIAGRAM_NODES = 8_000_000  # a few hundred megabytes
PART_NODES = 8  # of a part that is worth a race of its own
NO_PAUSE = 2**60  # ticks


class Excerpt(NamedTuple):
    """Edges in a graph of their own, and for each of its inputs the edge that it came from."""

    aig: Aig
    edges: list[int]
    origins: dict[int, int]

    def brought_back(self, aig: Aig, budget: Budget) -> int:
        """The first edge."""
        return copied(self.aig, self.edges[0], aig, self.origins, budget)


def excerpt_of(aig: Aig, edges: list[int], budget: Budget, level: Callable[[int], int] = int) -> Excerpt:
    """`level` gives an input's new level from its old one."""
    own = Aig()
    inputs = {edge: own.add_input(level(depth(aig, edge))) for edge in inputs_of(aig, edges)}
    origins = {new: old for old, new in inputs.items()}
    return Excerpt(own, [copied(aig, edge, own, inputs, budget) for edge in edges], origins)


def region_of(aig: Aig, goal: int, budget: Budget) -> int:
    """In the same graph. The parts of a disjunction are those of the universal player's goal."""
    sign = goal & 1
    conjuncts = conjuncts_of(aig, goal ^ sign)
    care = conjunction(aig, [edge for edge in conjuncts if depth(aig, edge) <= 0], budget)
    inner = conjunction(aig, [edge for edge in conjuncts if depth(aig, edge) > 0], budget)
    if depth(aig, inner) <= 0:  # there are none, or two contradict each other
        return aig.conjoin(care, inner) ^ sign
    regions = [care]
    for part in independent_parts(aig, inner, 2 - sign, PART_NODES, budget):
        ways: list[Way[Excerpt]] = [
            ("bdd", 2, partial(_by_diagrams, aig, part ^ sign)),
            ("abstraction", 1, partial(_by_cover, aig, part ^ sign, care, False)),
            ("abstraction", 1, partial(_by_cover, aig, part ^ sign, care, True)),
        ]
        regions.append(race(ways, budget).brought_back(aig, budget) ^ sign)
    return conjunction(aig, regions, budget) ^ sign


def _by_diagrams(aig: Aig, goal: int, budget: Budget) -> Excerpt | None:
    own = excerpt_of(aig, [goal], budget)
    try:
        found = Buckets(bare_circuit(own.aig, own.edges[0]), budget, 0, DIAGRAM_NODES).region()
    except Unsuitable:
        return None
    return found and Excerpt(found[0], [found[1]], own.origins)


def _by_cover(aig: Aig, goal: int, care: int, of_losses: bool, budget: Budget) -> Excerpt:
    """Right only where `care` is true. The moves that lose are those that win with the players swapped."""
    swap = 1 if any(depth(aig, edge) == 1 for edge in inputs_of(aig, [goal])) else -1
    own = excerpt_of(aig, [goal ^ of_losses, care], budget, lambda level: level and level + swap * of_losses)
    engine, outside = IncrementalAbstraction(own.aig, 0, budget), []
    engine.add(conjuncts_of(own.aig, own.edges[0]))
    engine.restrict(own.edges[1])
    while engine.solve((), (), NO_PAUSE):
        outside.append(conjunction(own.aig, engine.winning_edges(), budget) ^ 1)
        engine.restrict(outside[-1])
    return Excerpt(own.aig, [conjunction(own.aig, outside, budget) ^ (not of_losses)], own.origins)
