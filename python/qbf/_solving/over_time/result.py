"""From a game over time to its result."""

from __future__ import annotations

from array import array
from typing import TYPE_CHECKING

from qbf._errors import OptionError
from qbf._formats.forms import GameForm, GameStrategy
from qbf._formula.formula import Formula, game_form_of
from qbf._lazy import later
from qbf._results.result import Result, Stats
from qbf._solving.job import Job
from qbf._solving.over_time.arena import Win
from qbf._solving.over_time.plan import GamePlan
from qbf._solving.portfolio import Portfolio
from qbf._solving.tasks import Task
from qbfcore.util.budget import Budget

if TYPE_CHECKING:
    from qbf._results import controller
    from qbf._solving.over_time import partial_sight, shrinking
else:
    controller = later("qbf._results.controller")
    partial_sight = later("qbf._solving.over_time.partial_sight")
    shrinking = later("qbf._solving.over_time.shrinking")


def solve_game(game: Formula, job: Job, portfolio: Portfolio, budget: Budget) -> Result:
    """A system's loss comes with its steps. For a file, the first answer will do."""
    form = game_form_of(game)
    assert form is not None
    if job.options.engine != "auto":
        raise OptionError(f"a game over time takes the engine auto, not {job.options.engine}")
    planner = None if form.seen is None else partial_sight.Planner(game, form, job)
    work = GamePlan(form, job, counts_steps=form.file is None).tasks if planner is None else planner.run
    win = portfolio.run([Task("reduce" if planner is None else "unrolling", 1, work)])
    stats = Stats(budget.limits.elapsed, job.counters())
    if not isinstance(win, Win):
        return Result(None, reason="memory", stats=stats)
    result = Result(win.value, engine=win.engine, stats=stats)
    result.steps = win.steps
    if planner is not None:
        result.plan, result.certificate = planner.plan, planner.certificate  # type: ignore[assignment]
    elif job.options.certificate:
        win = shrinking.shrunk_win(win, form, job, budget, portfolio.ticks)
        result.certificate = controller.Controller(game, _strategy(win, form))  # type: ignore[assignment]
        stats.seconds = budget.limits.elapsed
    return result


def _strategy(win: Win, form: GameForm) -> GameStrategy:
    arena, moves = win.arena, form.moves(win.value)
    regions = [arena.aig.conjoin(region, arena.known) for region in win.regions]
    [(gates, edges)] = arena.aig.extract([*form.inputs], [*(win.functions.get(x, 0) for x in moves), *regions])
    functions = dict(zip(moves, edges, strict=False))
    return GameStrategy(win.value, array("i", gates), functions, edges[len(moves) :], win.picks, win.order)
