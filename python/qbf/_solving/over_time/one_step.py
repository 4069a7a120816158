"""One step of a game as a QBF."""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from functools import reduce
from itertools import accumulate
from typing import Any

from qbf._formula.circuit import Circuit, circuit_of_file
from qbf._results.certificate import functions_of
from qbf._results.result import Result
from qbf._solving.job import Job
from qbf._solving.over_time.arena import Arena, Win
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


def functions_in(result: Result, aig: Aig) -> dict[int, int]:
    """The winner's, for such a formula of this graph."""
    if result.certificate is None:
        raise MemoryError
    own = functions_of(result.certificate)
    return dict(zip(own.outputs, aig.insert(own.inputs, own.gates, own.outputs.values()), strict=True))


def without_latches(arena: Arena, job: Job, budget: Budget) -> Win:
    """For a safety game of ours in which all states are alike."""
    result = job.decide(formula_of(arena.aig, arena.blocks, arena.allowed, budget), job.options.certificate, budget)
    win = Win(arena, bool(result), str(result.engine))
    win.steps, win.regions = (None, [1]) if result else (1, [0, 1])
    win.picks = [] if result else [latch for latch, value in arena.fixed.items() if value]
    if job.options.certificate:
        win.functions = functions_in(result, arena.aig)
    return win


def complete_functions(win: Win, job: Job, budget: Budget) -> None:
    """For the winner's moves that have none yet."""
    if any(x not in win.functions for keeps, block in win.arena.blocks if keeps == win.is_kept for x in block):
        result = job.decide(step_of(win, win.functions, budget), True, budget)
        assert result.value
        win.functions |= functions_in(result, win.arena.aig)


def step_of(win: Win, settled: dict[int, int], budget: Budget) -> Circuit:
    """That the winner, with these functions for some moves, can keep to its regions from every state."""
    arena, both = win.arena, win.arena.aig.conjoin
    regions = win.regions if win.is_kept else [lost ^ 1 for lost in accumulate(win.regions, arena.either)]
    afters = substituted(arena.aig, regions, arena.successors, budget)
    good = [arena.either(arena.won, both(arena.allowed, after)) for after in afters]
    if not win.is_kept:
        flaws = [
            both(both(*each), step) for *each, step in zip(regions, (x ^ 1 for x in regions[1:]), good, strict=False)
        ]
    else:
        starts = regions[1:] if len(regions) - 1 == arena.within else regions
        flaws = [both(region, step ^ 1) for region, step in zip(starts, good, strict=False)]
    (fails,) = substituted(arena.aig, [reduce(arena.either, flaws, 0)], settled, budget)
    blocks = [(keeps == win.is_kept, [x for x in block if x not in settled]) for keeps, block in arena.blocks]
    return formula_of(arena.aig, [(False, [*arena.successors]), *blocks], fails ^ 1, budget)
