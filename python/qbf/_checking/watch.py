"""The work of a check goes on a thread of its own, while the caller's hears Ctrl-C and reports progress.

On the main thread PySAT would take over SIGINT, jump out of CaDiCaL, and leave the signal blocked.
"""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

from qbf._display.progress import Progress
from qbf._threads import starting_threads
from qbfcore.util.budget import Budget, Limits, prepare_thread

T = TypeVar("T")

REPORT_SECONDS = 0.1


class Watch:
    """`step` names what is being done."""

    def __init__(self, limits: Limits, progress: Callable[[Progress], object] | None) -> None:
        self.budget, self.step, self._progress = Budget(limits), "reading", progress

    def run(self, work: Callable[[], T]) -> T:
        limits = self.budget.limits
        with ThreadPoolExecutor(1, "qbf check", prepare_thread) as thread:
            try:
                with starting_threads():
                    future = thread.submit(work)
                while not wait([future], REPORT_SECONDS).done:
                    if self._progress is not None:
                        self._progress(Progress(limits.elapsed, self.step, self.budget.ticks))
            except BaseException:
                limits.interrupt()
                raise
        return future.result()
