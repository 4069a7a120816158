"""The tasks for a game in which both players see the state."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from qbf._formats.forms import GameForm
from qbf._lazy import later
from qbf._solving.job import Job
from qbf._solving.over_time.arena import Arena, Win
from qbf._solving.over_time.fixpoint import GameFixpoint
from qbf._solving.over_time.parts import look_ahead, parts_of
from qbf._solving.over_time.reduction import reduce_arena
from qbf._solving.tasks import Task
from qbfcore.util.budget import Budget

if TYPE_CHECKING:
    from qbf._solving.over_time import learning, one_step, short_wins
    from qbf._solving.tasks import Outcome
else:
    learning = later("qbf._solving.over_time.learning")
    one_step = later("qbf._solving.over_time.one_step")
    short_wins = later("qbf._solving.over_time.short_wins")

Method = Callable[[Arena, Budget], Win | None]

FIXPOINT_SHARE, FUSED_SHARE, ONE_STEP_SHARE = 6, 1.5, 12
PARTS_SHARE, ABSTRACTION_SHARE, LEARNING_SHARE, UNROLLING_SHARE = 2, 0.7, 1, 0.3  # these win early or not at all
LEAD, LEARNING_LEAD = 90_000_000, 12_000_000  # ticks
LEAST_VISIBLE = 8


class GamePlan:
    """With `counts_steps`, the attacker's win is an answer only if it comes with those."""

    def __init__(self, form: GameForm, job: Job, counts_steps: bool) -> None:
        self._form, self._job, self._counts_steps = form, job, counts_steps

    def arena(self, budget: Budget) -> Arena:
        arena = Arena(self._form, budget)
        if self._job.options.preprocess is not False:
            self._job.counted.append({"merged_latches": reduce_arena(arena, budget)})
        return arena

    def tasks(self, budget: Budget) -> list[Task]:
        arena = self.arena(budget)

        def task(name: str, share: float, method: Method, lead: int = 0, fades: bool = True) -> Task:
            made = Task(name, share, partial(self._run, method, arena), lead)
            made.fades = fades
            return made

        tasks = [task("fixpoint", FIXPOINT_SHARE, self._whole, LEAD, fades=False)]
        if not arena.successors and arena.start == arena.initial == 1 and arena.is_ours:
            return [*tasks, task("one_step", ONE_STEP_SHARE, self._one_step, 2 * LEAD, fades=False)]
        tasks += [
            task("fixpoint", FUSED_SHARE, self._fused, fades=False),
            task("learning", LEARNING_SHARE, self._learnt, LEARNING_LEAD),
            task("unrolling", UNROLLING_SHARE, self._unrolled),
        ]
        if arena.is_ours:
            tasks.append(task("parts", PARTS_SHARE, self._by_parts))
            tasks += [task("abstraction", ABSTRACTION_SHARE, partial(self._abstracted, side)) for side in (True, False)]
        return tasks

    def _run(self, method: Method, arena: Arena, budget: Budget) -> Outcome:
        try:
            win = method(arena.copy(), budget)
        except MemoryError:
            return []
        return [] if win is None or (self._counts_steps and not win.is_kept and win.steps is None) else win

    def _whole(self, arena: Arena, budget: Budget) -> Win:
        return GameFixpoint(arena, self._job, budget).run()

    def _fused(self, arena: Arena, budget: Budget) -> Win:
        return GameFixpoint(arena, self._job, budget, fuses=True).run()

    def _one_step(self, arena: Arena, budget: Budget) -> Win:
        return one_step.without_latches(arena, self._job, budget)

    def _unrolled(self, arena: Arena, budget: Budget) -> Win | None:
        return short_wins.short_win(arena, self._job, budget)

    def _learnt(self, arena: Arena, budget: Budget) -> Win:
        """Exactly, where the quick way leaves out what is due."""
        if arena.within is None:
            look_ahead(quick := arena.copy(), budget)
            win = learning.ClauseLearning(quick, self._job, budget, is_exact=False).run()
            if win.is_kept or not (self._counts_steps or self._job.wants_certificate(win.value)):
                return win
        return learning.ClauseLearning(arena, self._job, budget, is_exact=True).run()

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
