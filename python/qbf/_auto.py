"""The default engine: which engines get which form of the formula, and what share of the time."""

from __future__ import annotations

from qbf import _engines as engines
from qbf._portfolio import Task
from qbf._stage import Stage
from qbfcore.base.budget import Budget, Stopped
from qbfcore.tractable.renaming import Renaming

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from qbf._portfolio import Outcome
    from qbf._stage import Answer

SMALL_LITERALS = 1500  # up to here a short search comes first, since it needs no threads and no preprocessing
QUICK_TICKS = 1_000_000
SIMPLIFY_TICKS = 1_500_000_000
EXPAND_TICKS = 600_000_000


def easy_answer(stage: Stage, budget: Budget) -> Answer | None:
    """The tractable classes, and small formulas that yield to a short search."""
    renaming = Renaming(stage.flat, budget)
    if renaming.is_horn:
        return engines.horn(stage, budget, renaming)
    if stage.flat.longest_clause <= 2:
        return engines.krom(stage, budget)
    if stage.flat.dependent or stage.flat.literal_count > SMALL_LITERALS or stage.job.options.preprocess:
        return None
    short = Budget(budget.limits)
    short.grant(QUICK_TICKS)
    try:
        return (engines.abstraction if stage.job.options.certificate else engines.lookahead)(stage, short)
    except Stopped as stop:
        if stop.reason != "cancelled":
            raise
    return None


def task(stage: Stage, share: float, engine: Callable[..., Answer | None], **settings: Any) -> Task:
    def work(budget: Budget) -> Outcome:
        answer = engine(stage, budget, **settings)
        return [] if answer is None or (stage.job.options.certificate and answer.certificate is None) else answer

    return Task(engine.__name__, share, work)


def plan(stage: Stage) -> list[Task]:
    tasks = raw_tasks(stage)
    if stage.job.options.preprocess is False:
        return tasks
    return [*tasks, Task("preprocess", 6, lambda budget: simplify(stage, budget))]


def raw_tasks(stage: Stage) -> list[Task]:
    if stage.flat.blocks <= 1:
        return [task(stage, 1, engines.cdcl), task(stage, 1, engines.lookahead)]
    return [task(stage, 1, engines.expansion), task(stage, 1, engines.abstraction)]


def simplify(stage: Stage, budget: Budget) -> Outcome:
    return []
