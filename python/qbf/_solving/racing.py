"""Several ways to one result, side by side."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, TypeVar

from qbf._solving.portfolio import Portfolio
from qbf._solving.scheduler import Scheduler
from qbf._solving.tasks import Task, cut_short
from qbfcore.util.budget import Budget

if TYPE_CHECKING:
    from qbf._solving.tasks import Beside, Report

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


class _OvertakenError(Exception):
    """Ends a fresh solve whose answer is no longer needed."""


def unless_overtaken(
    afresh: Callable[[Beside], T], work: Callable[[int], bool], share: Callable[[], float], budget: Budget
) -> T | None:
    """The result of a fresh solve, or None once `work` returns True.

    Between the solve's slices, `work` gets `share()` ticks of this budget for each of the solve's.
    """
    turns = Scheduler()
    turns.add(afresh)
    turns.add(work)

    def take_a_turn(ticks: int) -> None:
        turns.charge(afresh, ticks, 1 / share())
        began = budget.ticks
        if work(turns.ticks_due(work)):
            raise _OvertakenError
        turns.charge(work, budget.ticks - began)

    try:
        return afresh(take_a_turn)
    except _OvertakenError:
        return None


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
