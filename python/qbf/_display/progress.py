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
    """What a progress callback is told: the `seconds` so far, the `engine` that has just worked, and all `ticks`.

    >>> def show(progress):
    ...     print(f"{progress.engine} after {progress.seconds:.0f} s")
    >>> show(qbf.Progress(seconds=2.0, engine="bdd", ticks=10**9))
    bdd after 2 s
    """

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
        self._progress = progress
        self._title, self._count, self._delay = title, count, delay
        self._timeout = timeout if timeout and timeout < float("inf") else None
        self._bar: bars.Bar | None = None

    def __enter__(self) -> Callable[[Any], object] | None:
        if callable(self._progress):
            return self._progress
        if not self._progress or not (_in_notebook() or _on_terminal()):
            return None
        if not self._delay:
            self._shown_bar()
        return self._show_work if self._count is None else lambda _: self._shown_bar().update()

    def __exit__(self, error: type[BaseException] | None, *_: object) -> None:
        if self._bar is None:
            return
        if self._count is None:
            seconds = self._bar.format_dict["elapsed"]
            self._bar.set_description_str(f"{'stopped' if error else 'ended'} after {seconds:.1f} s", refresh=False)
            self._bar.n = self._bar.n if error else self._timeout or 0
        self._bar.close()

    def _show_work(self, progress: Progress) -> None:
        if progress.seconds >= self._delay:
            limit = f" of {self._timeout:g}" if self._timeout else ""
            work = f"{progress.ticks / 1e6:,.0f} M ticks, {progress.engine}"
            bar = self._shown_bar()
            bar.n = min(progress.seconds, self._timeout or 0)
            bar.set_description_str(f"{progress.seconds:.0f}{limit} s, {work}")

    def _shown_bar(self) -> bars.Bar:
        if self._bar is None:
            total, layout, text = self._count or self._timeout, None, self._title
            if self._count is None:
                layout, text = self._title + (" |{bar}| {desc}" if self._timeout else " {desc}"), ""
            # Without `nrows`, tqdm draws nothing on a terminal that does not know its size.
            self._bar = bars.Bar(desc=text, total=total, leave=not self._delay, bar_format=layout, unit="file", nrows=2)
        return self._bar


def _in_notebook() -> bool:
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    return getattr(shell, "kernel", None) is not None


def _on_terminal() -> bool:
    try:
        return sys.stderr.isatty()
    except (AttributeError, ValueError):  # there is none, or it is closed
        return False
