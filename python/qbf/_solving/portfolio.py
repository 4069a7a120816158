"""Run tasks in slices of ticks until one has the answer.

Each task keeps its place on a thread of its own, and sleeps between slices. Only so many are awake, and the
scheduler says which is the next to wake.
"""

from __future__ import annotations

from qbf._display.progress import Progress
from qbf._lazy import later
from qbf._solving.tasks import REPORT_SECONDS
from qbfcore.util.budget import Budget, Limits, Stopped, give_back_memory

TYPE_CHECKING = False
if TYPE_CHECKING:
    from qbf import _processors as processors
    from qbf._solving import hands, scheduler, threads
    from qbf._solving.hands import Hand
    from qbf._solving.job import Answer
    from qbf._solving.scheduler import Scheduler
    from qbf._solving.tasks import Beside, Outcome, Report, Task
    from qbf._solving.threads import Worker
else:
    hands = later("qbf._solving.hands")
    processors = later("qbf._processors")
    scheduler = later("qbf._solving.scheduler")
    threads = later("qbf._solving.threads")

LEAST_SLICE = 2_000_000  # a few milliseconds: changing tasks costs a wake-up and a cold cache
MOST_SLICE = 40_000_000  # longer slices would let a task wait for a tenth of a second and more
CROWDED = 1.25  # threads: a task whose share comes to more is asked for helpers, ...
HELP_TICKS = 10_000_000  # ... at most so often
SETTLED_TICKS = 300_000_000  # before a core counts as spare: preprocessing may yet bring more engines
TRIM_TICKS = 500_000_000  # between returns of free memory to the system


class Portfolio:
    """After `most_ticks` it stops as cancelled. `beside` is told the ticks of each slice, and may work or raise.
    With a `hand`, other workers run the same portfolio.

    A program that exits after a limit passes a list as `abandoned`. That then keeps what the tasks have built, through
    the tracebacks, because freeing it takes longer than exiting.
    """

    def __init__(
        self,
        limits: Limits,
        most_awake: int | None,
        report: Report | None = None,
        most_ticks: int | None = None,
        abandoned: list[BaseException] | None = None,
        beside: Beside | None = None,
        hand: Hand | None = None,
    ) -> None:
        self._hand = hand
        self._limits, self._most_awake, self._report, self._most_ticks = limits, most_awake, report, most_ticks
        self.ticks, self._next_report, self._abandoned, self._beside = 0, REPORT_SECONDS, abandoned, beside

    def run(self, tasks: list[Task]) -> Answer | None:
        """None if all tasks give up. A task that is alone runs on the caller's thread."""
        while len(tasks) == 1:
            try:
                outcome = self._run_alone(tasks[0])
            except Stopped as stop:
                self._abandons(stop)
                raise
            if not isinstance(outcome, list):
                return outcome
            tasks = outcome
        return self._run_together(tasks) if tasks else None

    def _note(self, name: str, ticks: int) -> None:
        if self.ticks % TRIM_TICKS + ticks >= TRIM_TICKS:
            give_back_memory()
        self.ticks += ticks
        if self._most_ticks is not None and self.ticks > self._most_ticks:
            raise Stopped("cancelled")
        if self._beside is not None:
            self._beside(ticks)
        if self._report is not None and self._limits.elapsed >= self._next_report:
            self._next_report = self._limits.elapsed + REPORT_SECONDS
            self._report(Progress(self._limits.elapsed, name, self.ticks))

    def _run_alone(self, task: Task) -> Outcome:
        def end_slice() -> None:
            self._note(task.name, LEAST_SLICE)
            budget.grant(LEAST_SLICE)

        if self._report is None and self._most_ticks is None and self._beside is None:
            budget = Budget(self._limits)
            outcome = task.work(budget)
            self.ticks += budget.ticks
            return outcome
        budget = Budget(self._limits, end_slice)
        budget.grant(LEAST_SLICE)
        return task.work(budget)

    def _run_together(self, tasks: list[Task]) -> Answer | None:
        crew, turns = threads.Crew(self._limits, self._abandons), scheduler.Scheduler()
        workers = turns.used
        most_awake, own_budget = self._most_awake or processors.available_cores(), Budget(self._limits)

        def begin(new_tasks: list[Task], used: float, hand: Hand | None) -> None:
            own = [None] * len(new_tasks) if hand is None else hands.dealt(hand, [task.share for task in new_tasks])
            for task, held in zip(new_tasks, own, strict=True):
                turns.add(worker := threads.Worker(task, crew, held), used)
                turns.charge(worker, -task.lead, task.share)

        try:
            begin(tasks, 0, self._hand)
            while workers:
                asleep = _next_in_turn(turns, most_awake)
                for worker in asleep[: most_awake - len(workers) + len(asleep)]:
                    worker.wake(min(max(LEAST_SLICE, worker.ticks // 6), MOST_SLICE))
                event = crew.next_event()
                if event is None:
                    own_budget.check()
                    continue
                worker, outcome = event
                if worker not in workers:  # it has been called off
                    continue
                ticks = worker.rest()
                turns.charge(worker, ticks, worker.share)
                self._note(worker.task.name, ticks)
                outcome = [] if outcome is None and worker.task.is_moot() else outcome
                if isinstance(outcome, list):
                    for ended in [worker, *(other for other in workers if other is not worker and other.is_spare())]:
                        turns.remove(ended)
                        ended.cancel()  # nobody grants slices to its budget any more, so any use of it must fail
                        ended.join()
                    begin(outcome, turns.least_used(), worker.hand)
                elif isinstance(outcome, BaseException):
                    raise outcome
                elif outcome is not None:
                    return outcome
                else:
                    begin(_helpers(worker, list(workers), most_awake), turns.used[worker], worker.hand)
            return None
        except Stopped as stop:
            if self._abandons(stop):
                workers = {}
            raise
        finally:
            for worker in workers:
                worker.cancel()
            for worker in workers:
                worker.join()

    def _abandons(self, error: BaseException) -> bool:
        if self._abandoned is None or not isinstance(error, Stopped) or error.reason == "cancelled":
            return False
        self._abandoned.append(error)
        return True


def _next_in_turn(turns: Scheduler, most_awake: int) -> list[Worker]:
    favourite = next((worker for worker in reversed(turns.used) if worker.task.is_favourite and most_awake > 1), None)
    return sorted((worker for worker in turns.in_turn() if not worker.awake), key=lambda each: each is not favourite)


def _helpers(worker: Worker, workers: list[Worker], most_awake: int) -> list[Task]:
    is_crowded = worker.share * most_awake > CROWDED * sum(each.share for each in workers)
    if not is_crowded or worker.ticks < worker.helped_at + HELP_TICKS:
        return []
    worker.helped_at = worker.ticks
    return worker.task.helpers(len(workers) < most_awake and worker.ticks >= SETTLED_TICKS)
