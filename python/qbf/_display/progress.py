"""The `progress` argument of a public call: a callback, True for a bar, or None or False for neither."""

from __future__ import annotations

import sys

from qbf._errors import OptionError
from qbf._lazy import later

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from qbf._display import bars
else:
    bars = later("qbf._display.bars")


class Progress:
    """What a progress callback is told: the `seconds` so far, the `engine` that has just worked, and all `ticks`."""

    __module__ = "qbf"

    def __init__(self, seconds: float, engine: str, ticks: int) -> None:
        self.seconds, self.engine, self.ticks = seconds, engine, ticks

    def __repr__(self) -> str:
        return f"Progress(seconds={self.seconds:.3f}, engine={self.engine!r}, ticks={self.ticks})"


class Reporting:
    """`with Reporting(progress, "solving", timeout) as report` gives what to call with each `Progress`, or None.

    With a `count`, the bar advances by one at each call, whatever it is given. With a `delay`, the bar was not asked
    for: it comes only after so many seconds, and goes at the end.
    """

    def __init__(
        self, progress: object, title: str, timeout: float | None = None, *, count: int | None = None, delay: float = 0
    ) -> None:
        if not (progress is None or isinstance(progress, bool) or callable(progress)):
            raise OptionError(f"progress must be callable, or True for a bar, not {progress!r}")
        self._progress, self._title, self._count, self._delay = progress, title, count, delay
        self._timeout = timeout if timeout and timeout < float("inf") else None
        self._bar: bars.Bar | None = None
        self._done = 0

    def __enter__(self) -> Callable[[Any], object] | None:
        if callable(self._progress):
            return self._progress
        if not self._progress or not (_in_notebook() or _on_terminal()):
            return None
        if not self._delay:
            self._show(0, "" if self._count is None else f"0 of {self._count:,}")
        return self._show_work if self._count is None else self._show_count

    def __exit__(self, error: type[BaseException] | None, *_: object) -> None:
        if self._bar is not None:
            self._bar.close(is_complete=error is None)

    def _show_work(self, progress: Progress) -> None:
        if progress.seconds >= self._delay:
            limit = f" of {self._timeout:g}" if self._timeout else ""
            work = f"{progress.ticks / 1e6:,.0f} M ticks, {progress.engine}"
            self._show(progress.seconds, f"{progress.seconds:.0f}{limit} s, {work}")

    def _show_count(self, _: object) -> None:
        self._done += 1
        self._show(self._done, f"{self._done:,} of {self._count:,}")

    def _show(self, done: float, text: str) -> None:
        if self._bar is None:
            kind = bars.NotebookBar if _in_notebook() else bars.TerminalBar
            self._bar = kind(self._title, self._count or self._timeout, self._count is not None, not self._delay)
        self._bar.show(done, text)


def _in_notebook() -> bool:
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    return getattr(shell, "kernel", None) is not None


def _on_terminal() -> bool:
    try:
        return sys.stderr.isatty()
    except (AttributeError, ValueError):  # there is none, or it is closed
        return False
