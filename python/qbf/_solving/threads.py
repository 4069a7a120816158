"""The threads on which the portfolio's tasks keep their place."""

from __future__ import annotations

from queue import Empty, SimpleQueue
from threading import Lock, Thread

from qbf._solving.hands import OTHERS_PART, Hand
from qbf._solving.progress_estimate import ProgressEstimate
from qbf._solving.tasks import REPORT_SECONDS
from qbf._threads import starting_threads
from qbfcore.util.budget import Budget, Limits, prepare_thread

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from qbf._solving.tasks import Outcome, Task

    Event = tuple["Worker", Outcome | BaseException | None]  # None at the end of a slice


class Crew:
    """What the workers of one portfolio share. `abandons` says whether an error is to keep its traceback."""

    def __init__(self, limits: Limits, abandons: Callable[[BaseException], bool]) -> None:
        self.limits, self.abandons = limits, abandons
        self.events: SimpleQueue[Event] = SimpleQueue()

    def next_event(self) -> Event | None:
        """None after a short wait."""
        try:
            return self.events.get(timeout=REPORT_SECONDS / 5)
        except Empty:
            return None


class Worker:
    def __init__(self, task: Task, crew: Crew, hand: Hand | None = None) -> None:
        self.task, self.hand = task, hand
        self._part = OTHERS_PART if hand is not None and hand.place is None else 1
        self.share = self._part * task.share
        self.awake = False
        self.ticks = self.helped_at = 0
        self._crew = crew
        self._estimate = ProgressEstimate(task.share, task.fades)
        self._budget = Budget(crew.limits, self._end_slice)
        self._thread = Thread(target=self._work, name=f"qbf {task.name}", daemon=True)
        self._turn, self._cancelled = Lock(), False
        self._turn.acquire()

    def wake(self, ticks: int) -> None:
        self._budget.grant(ticks)
        self.awake = True
        if self._thread.ident is not None:
            self._turn.release()
            return
        with starting_threads():
            self._thread.start()

    def rest(self) -> int:
        """Account for the slice that has ended, and return its ticks."""
        ticks, self.ticks = self._budget.ticks - self.ticks, self._budget.ticks
        self.share = self._part * self._estimate.share(self._budget.open_branches, self.ticks)
        self.awake = False
        return ticks

    def is_spare(self) -> bool:
        """One that is awake may be at work on what its answer has set off, so it is asked at the end of its slice."""
        return not self.awake and self.task.is_moot()

    def cancel(self) -> None:
        self._cancelled = True
        self._budget.cancel()
        if self._turn.locked():
            self._turn.release()

    def join(self) -> None:
        if self._thread.ident is not None:
            self._thread.join()

    def _end_slice(self) -> None:
        self._crew.events.put((self, None))
        while not self._cancelled and not self._turn.acquire(timeout=REPORT_SECONDS):
            pass

    def _work(self) -> None:
        prepare_thread()
        try:
            self._crew.events.put((self, self.task.work(self._budget)))
        except BaseException as error:
            self._crew.events.put((self, error if self._crew.abandons(error) else error.with_traceback(None)))
