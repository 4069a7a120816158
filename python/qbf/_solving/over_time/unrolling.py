"""Some steps of a game as one QBF: for a player who sees only a part of the state, and for a game without latches."""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from functools import reduce
from typing import Any

from qbf._formula.circuit import Circuit, circuit_of_file
from qbf._solving.over_time.arena import Arena
from qbfcore.aig.aig import Aig
from qbfcore.games.cones import substituted
from qbfcore.io.aiger import netlist_of_graph
from qbfcore.util.budget import Budget


def formula_of(aig: Aig, blocks: Sequence[tuple[bool, Sequence[int]]], root: int, budget: Budget) -> Circuit:
    """The blocks say whether they are existential, and each variable is called by its edge."""
    inputs: list[Any] = [edge for _, block in blocks for edge in block]
    [(gates, (output,))], places = aig.extract(inputs, [root]), {edge: at for at, edge in enumerate(inputs)}
    prefix = [(not is_existential, [places[edge] for edge in block]) for is_existential, block in blocks if block]
    netlist = netlist_of_graph(inputs, prefix, array("i", gates).tobytes(), output, budget)
    return circuit_of_file(netlist, None, budget, print)


class Unrolling:
    """For a goal, so we are the attacker. The opponent tells us what we see before each of our `moves`, and shows the
    play that fits all that last."""

    def __init__(self, arena: Arena) -> None:
        self._arena, self._state = arena, {latch: arena.fixed.get(latch, latch) for latch in arena.successors}
        self._hidden = [latch for latch in arena.successors if latch not in arena.fixed]
        self._blocks: list[tuple[bool, Sequence[int]]] = []
        self._won, self._allowed = arena.initial ^ 1, 1
        self.moves: list[dict[int, int]] = []

    def formula(self, budget: Budget) -> Circuit:
        """That we reach the goal after the steps so far."""
        arena = self._arena
        (missed,) = substituted(arena.aig, [arena.start], self._state, budget)
        root = arena.either(self._won, arena.aig.conjoin(self._allowed, missed ^ 1))
        return formula_of(arena.aig, [*self._blocks, (False, self._hidden)], root, budget)

    def add_step(self, budget: Budget) -> None:
        arena, both = self._arena, self._arena.aig.conjoin
        told = [arena.aig.add_input() for _ in arena.seen]
        ours, theirs = (
            {edge: arena.aig.add_input() for keeps, block in arena.blocks if keeps == side for edge in block}
            for side in (False, True)
        )
        edges = [arena.allowed ^ 1, arena.won ^ 1, *arena.successors.values(), *arena.seen]
        won, allowed, *rest = substituted(arena.aig, edges, self._state | ours | theirs, budget)
        pairs = zip(told, rest[len(self._state) :], strict=True)
        won = reduce(arena.either, (arena.either(both(a, b ^ 1), both(a ^ 1, b)) for a, b in pairs), won)
        self._won, self._allowed = arena.either(self._won, both(self._allowed, won)), both(self._allowed, allowed)
        self._state = dict(zip(self._state, rest, strict=False))
        self._blocks += [(False, told), (True, [*ours.values()])]
        self._hidden += theirs.values()
        self.moves.append(ours)
