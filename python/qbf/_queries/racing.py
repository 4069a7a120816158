"""Several ways to one result, side by side."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, TypeVar

from qbf._solving.portfolio import Portfolio
from qbf._solving.tasks import Task, cut_short
from qbfcore.util.budget import Budget

if TYPE_CHECKING:
    from qbf._solving.tasks import Report

T = TypeVar("T")
Way = tuple[str, float, Callable[[Budget], T | None]]  # its name, its share, and its work, which may give up

QUICK_TICKS = 300_000  # for each share, before any thread is started


def race(ways: Sequence[Way[T]], budget: Budget, threads: int | None = 1, report: Report | None = None) -> T:
    """The first result. The ways share nothing that they change, and their ticks go to this budget."""
    for _, share, work in ways:
        if (found := within_ticks(work, int(share * QUICK_TICKS), budget)) is not None:
            return found
    tasks = [Task(name, share, _as_task(work)) for name, share, work in ways]
    outcome: Any = Portfolio(budget.limits, threads, report, beside=budget.wait).run(tasks)
    if outcome is None:
        raise MemoryError
    result: T = outcome[0]
    return result


def within_ticks(work: Callable[[Budget], T], ticks: int, budget: Budget) -> T | None:
    """None if it needs more. Those that it takes go to the budget."""
    trial = Budget(budget.limits)
    try:
        return cut_short(work, trial, ticks)
    finally:
        budget.wait(trial.ticks)


def _as_task(work: Callable[[Budget], object]) -> Callable[[Budget], Any]:
    def run(budget: Budget) -> Any:
        try:
            found = work(budget)
        except MemoryError:
            found = None
        return [] if found is None else (found,)

    return run
