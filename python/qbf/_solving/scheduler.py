"""The one rule for whose turn it is: the task that has had the fewest ticks for its share.

It counts ticks, not seconds, so a run on one thread repeats.
"""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Scheduler:
    """A task is any object. `used` has its ticks so far, each divided by the share that it had then."""

    def __init__(self) -> None:
        self.used: dict[Any, float] = {}

    def least_used(self) -> float:
        """Where a task that joins late begins, so that it gains nothing from having been away."""
        return min(self.used.values(), default=0)

    def add(self, task: object, used: float = 0) -> None:
        self.used[task] = used

    def remove(self, task: object) -> None:
        del self.used[task]

    def charge(self, task: object, ticks: float, share: float = 1) -> None:
        """Negative ticks are a head start."""
        self.used[task] += ticks / share

    def in_turn(self) -> list[Any]:
        """The next comes first. Among equals, that is the one that was added first."""
        return sorted(self.used, key=self.used.__getitem__)

    def ticks_due(self, task: object) -> int:
        """What it may take, at a share of 1, before it has caught up with all the others."""
        return int(max(self.used.values()) - self.used[task])
