"""A piece of work for the portfolio."""

from __future__ import annotations

from qbfcore.util.budget import Stopped

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import TypeVar

    from qbf._display.progress import Progress
    from qbf._solving.job import Answer
    from qbfcore.util.budget import Budget

    # An answer, or the tasks that go on from this one: none when it gives up.
    Outcome = Answer | list["Task"]
    Report = Callable[[Progress], object]
    Beside = Callable[[int], object]
    T = TypeVar("T")

REPORT_SECONDS = 0.1


def cut_short(work: Callable[[Budget], T], trial: Budget, ticks: int) -> T | None:
    """None if it needs more than so many ticks of this budget, which is its own."""
    trial.grant(ticks)
    try:
        return work(trial)
    except Stopped as stop:
        if stop.reason != "cancelled":
            raise
    return None


class Task:
    """`lead` is a head start in ticks, or a delay if negative. One that `is_moot` is called off. One that `fades`
    wins early or not at all, so its share falls with time. Given two threads or more, one that `is_favourite` never
    waits: the newest, since that has the simplest form of the formula.

    One whose share is more than a thread can use is asked for `helpers` between its slices, and is told whether there
    is a spare core.
    """

    def __init__(self, name: str, share: float, work: Callable[[Budget], Outcome], lead: int = 0) -> None:
        self.name, self.share, self.work, self.lead = name, share, work, lead
        self.fades = self.is_favourite = False
        self.is_moot: Callable[[], bool] = lambda: False
        self.helpers: Callable[[bool], list[Task]] = lambda has_spare_core: []

    def for_at_most(self, ticks: int) -> Task:
        """It is called off after so many, and has no helpers."""
        budgets: list[Budget] = []

        def work(budget: Budget) -> Outcome:
            budgets.append(budget)
            return self.work(budget)

        task = Task(self.name, self.share, work, self.lead)
        task.is_moot = lambda: self.is_moot() or any(budget.ticks > ticks for budget in budgets)
        return task

    def followed_by(
        self, finish: Callable[[Answer, Budget], Outcome], is_moot: Callable[[], bool], gain: float = 1
    ) -> Task:
        """Its answer, or that of a task that goes on from it, is to a smaller question, and goes to `finish`.

        Their shares are multiplied by `gain`.
        """

        def work(budget: Budget) -> Outcome:
            outcome = self.work(budget)
            if isinstance(outcome, list):
                return followed(outcome)
            return finish(outcome, budget)

        def followed(tasks: list[Task]) -> list[Task]:
            return [task.followed_by(finish, is_moot, gain) for task in tasks]

        task = Task(self.name, gain * self.share, work, self.lead)
        task.fades, task.is_favourite = self.fades, self.is_favourite
        task.is_moot = lambda: is_moot() or self.is_moot()
        task.helpers = lambda has_spare_core: followed(self.helpers(has_spare_core))
        return task
