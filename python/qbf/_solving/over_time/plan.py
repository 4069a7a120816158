"""The tasks for a game over time, and its result."""

from __future__ import annotations

from array import array
from collections.abc import Callable
from functools import partial
from itertools import count
from typing import TYPE_CHECKING, Any

from qbf._errors import OptionError
from qbf._expressions.sorts import in_words
from qbf._formats.forms import GameForm, GameStrategy
from qbf._formula.formula import Formula, game_form_of
from qbf._formula.game_over_time import words_of
from qbf._formula.moves import Move
from qbf._results.certificate import functions_of
from qbf._results.controller import Controller
from qbf._results.result import Result, Stats
from qbf._solving.job import Job
from qbf._solving.over_time.arena import Arena, Win
from qbf._solving.over_time.fixpoint import GameFixpoint
from qbf._solving.over_time.parts import look_ahead, parts_of
from qbf._solving.over_time.reduction import reduce_arena
from qbf._solving.over_time.unrolling import Unrolling, formula_of
from qbf._solving.portfolio import Portfolio
from qbf._solving.tasks import Task
from qbfcore.util.budget import Budget, Stopped

if TYPE_CHECKING:
    from qbf._solving.tasks import Outcome

Method = Callable[[Arena, Budget], Win | None]

FIXPOINT_SHARE, PARTS_SHARE, ABSTRACTION_SHARE, ONE_STEP_SHARE = 4, 3, 1, 8
LEAD = 30_000_000  # ticks, for the one task that counts the steps
LEAST_VISIBLE = 8


def solve_game(game: Formula, job: Job, portfolio: Portfolio, budget: Budget, solve: Callable[..., Result]) -> Result:
    """`solve` is for the formulas that it leads to."""
    form = game_form_of(game)
    assert form is not None
    if job.options.engine != "auto":
        raise OptionError(f"a game over time takes the engine auto, not {job.options.engine}")
    plan = _GamePlan(form, job, solve)
    win = portfolio.run([Task("reduce", 1, plan.begin) if form.seen is None else Task("unroll", 1, plan.unrolled)])
    stats = Stats(budget.limits.elapsed, job.counters())
    if not isinstance(win, Win):
        return Result(None, reason="memory", stats=stats)
    result = Result(win.value, engine=win.engine, stats=stats)
    result.steps = win.steps
    if plan.moves is not None:
        named = ({form.names[edge // 2 - 1]: value for edge, value in move.items()} for move in plan.moves)
        result.plan = [Move(in_words(move, words_of(game))) for move in named]
    if job.options.certificate and form.seen is None:
        result.certificate = Controller(game, _strategy(win, form))  # type: ignore[assignment]
    elif job.options.certificate:
        result.note = "a game with `sees` has no certificate"
    return result


def _strategy(win: Win, form: GameForm) -> GameStrategy:
    arena, moves = win.arena, [edge for is_ours, block in form.blocks if is_ours == win.value for edge in block]
    regions = [arena.aig.conjoin(region, arena.known) for region in win.regions]
    [(gates, edges)] = arena.aig.extract([*form.inputs], [*(win.functions.get(x, 0) for x in moves), *regions])
    functions = dict(zip(moves, edges, strict=False))
    return GameStrategy(win.value, array("i", gates), functions, edges[len(moves) :], win.picks, win.order)


class _GamePlan:
    def __init__(self, form: GameForm, job: Job, solve: Callable[..., Result]) -> None:
        self._form, self._job, self._solve = form, job, solve
        self.moves: list[dict[int, bool]] | None = None

    def begin(self, budget: Budget) -> Outcome:
        arena = Arena(self._form, budget)
        if self._job.options.preprocess is not False:
            self._job.counted.append({"merged_latches": reduce_arena(arena, budget)})
        methods: list[tuple[str, int, int, Method]] = [("fixpoint", FIXPOINT_SHARE, LEAD, self._whole)]
        if not arena.successors and arena.start == arena.initial == 1 and arena.is_ours:
            methods.append(("one_step", ONE_STEP_SHARE, LEAD, self._one_step))
        elif arena.is_ours:
            methods += [("parts", PARTS_SHARE, 0, self._by_parts)]
            methods += [
                ("abstraction", ABSTRACTION_SHARE, 0, partial(self._abstracted, side)) for side in (True, False)
            ]
        return [Task(name, share, partial(self._run, method, arena), lead) for name, share, lead, method in methods]

    def _run(self, method: Method, arena: Arena, budget: Budget) -> Outcome:
        """A system's loss comes with its steps. For a file, the first answer will do."""
        try:
            win = method(arena.copy(), budget)
        except MemoryError:
            return []
        return [] if win is None or (not win.is_kept and win.steps is None and self._form.file is None) else win

    def _whole(self, arena: Arena, budget: Budget) -> Win:
        return GameFixpoint(arena, self._job, budget).run()

    def _by_parts(self, arena: Arena, budget: Budget) -> Win | None:
        start, alarmed = arena.start, look_ahead(arena, budget)
        if len(parts := parts_of(arena, budget)) < 2:
            return None
        win = GameFixpoint(arena, self._job, budget, parts).run()
        if not win.is_kept:
            win.regions[:1] = [start ^ 1, alarmed]
        return win

    def _abstracted(self, keeper: bool, arena: Arena, budget: Budget) -> Win | None:
        """This player wins though the other sets the far latches at will in each step. Ever fewer are far."""
        latches, blocks, visible = [*arena.successors.items()], arena.blocks, LEAST_VISIBLE
        if arena.start != 1 or arena.initial != 1:
            return None
        while 4 * visible < 3 * len(latches):
            arena.successors = dict(latches[:visible])
            arena.blocks = [(not keeper, [latch for latch, _ in latches[visible:]]), *blocks]
            if (win := GameFixpoint(arena, self._job, budget).run(only=keeper)).is_kept == keeper:
                win.steps = None
                return win
            visible += visible // 2
        return None

    def _one_step(self, arena: Arena, budget: Budget) -> Win:
        result = self._decided(formula_of(arena.aig, arena.blocks, arena.allowed, budget), self._job, budget)
        win = Win(arena, bool(result), str(result.engine))
        win.steps, win.regions = (None, [1]) if result else (1, [0, 1])
        win.picks = [] if result else [latch for latch, value in arena.fixed.items() if value]
        if result.certificate is not None:
            own = functions_of(result.certificate)
            win.functions = dict(
                zip(own.outputs, arena.aig.insert(own.inputs, own.gates, own.outputs.values()), strict=True)
            )
        return win

    def unrolled(self, budget: Budget) -> Outcome:
        arena = Arena(self._form, budget)
        unrolling, job = Unrolling(arena), self._job.without_certificate()
        for steps in count():
            result = self._decided(unrolling.formula(budget), job, budget)
            if result or steps == arena.within:
                break
            unrolling.add_step(budget)
        win = Win(arena, not result, str(result.engine))
        win.steps = steps if result else None
        if result and not arena.seen:
            values: dict[Any, Any] = result.assignment or {}
            self.moves = [{edge: bool(values.get(copy)) for edge, copy in move.items()} for move in unrolling.moves]
        return win

    def _decided(self, formula: Formula, job: Job, budget: Budget) -> Result:
        result = self._solve(formula, job.options, budget.limits, beside=budget.wait)
        job.counted.append({name: int(count) for name, count in result.stats.as_dict().items() if name != "seconds"})
        if result.value is None:
            raise MemoryError if result.reason == "memory" else Stopped(result.reason)
        return result
