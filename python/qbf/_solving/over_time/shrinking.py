"""A smaller controller. Its moves matter only in the states that it can reach, where any that keep to those will do.

A limit that comes now costs only this part.
"""

from __future__ import annotations

from contextlib import suppress
from functools import partial

from qbf._formats.forms import Functions, GameForm
from qbf._results.shrinking import shrunk
from qbf._solving.job import Job
from qbf._solving.over_time.arena import Arena, Win
from qbf._solving.over_time.one_step import step_of
from qbf._solving.over_time.reachability import narrow_to_reachable
from qbf._solving.tasks import cut_short
from qbfcore.util.budget import Budget, Stopped

TICKS, PART = 200_000_000, 2  # for each of the two steps: these, and such a part of the solving ticks


def shrunk_win(given: Win, form: GameForm, job: Job, budget: Budget, solving_ticks: int) -> Win:
    """Only ours."""
    if not given.value or not any(edge > 1 for edge in given.functions.values()):
        return given
    win, ticks = given, TICKS + solving_ticks // PART
    with suppress(Stopped, MemoryError):
        win = _in_whole_game(given, form, budget)
        with suppress(MemoryError):
            cut_short(partial(narrow_to_reachable, win, [*given.arena.successors]), Budget(budget.limits), ticks)
        aig, read = win.arena.aig, [edge for edge in form.inputs if edge not in win.functions]
        [(gates, edges)] = aig.extract(read, win.functions.values())
        functions = Functions(True, read, gates, dict(zip(win.functions, edges, strict=True)))
        small = shrunk(functions, step_of(win, {}, budget), budget, ticks, job.options.seed)
        edges = aig.insert(small.inputs, small.gates, small.outputs.values())
        win.functions = dict(zip(small.outputs, edges, strict=True))
    return win


def _in_whole_game(given: Win, form: GameForm, budget: Budget) -> Win:
    """Its method may have won another game, in which any strategy that wins also wins this one."""
    source, win = given.arena, Win(Arena(form, budget), given.is_kept, given.engine)
    moves, inputs = form.moves(ours=True), dict(zip(form.inputs, form.inputs, strict=True))
    regions = [source.aig.conjoin(region, source.known) for region in given.regions]
    edges = source.copied([*(given.functions.get(move, 0) for move in moves), *regions], win.arena.aig, inputs)
    win.functions, win.regions, win.order = dict(zip(moves, edges, strict=False)), edges[len(moves) :], given.order
    return win
