"""A progress bar on standard error, and one in the output of a notebook's cell."""

from __future__ import annotations

import time
from abc import ABC, abstractmethod
from html import escape
from typing import TYPE_CHECKING

from qbf._lazy import later

if TYPE_CHECKING:
    from rich import console, progress
else:
    console = later("rich.console")
    progress = later("rich.progress")

display = later("IPython.display")

REDRAW_SECONDS = 0.2  # each redrawing in a notebook is a message to the browser


class Bar(ABC):
    """Without a `total`, it only shows that work goes on. One that `stays` ends by giving the time that was taken."""

    def __init__(self, title: str, total: float | None, counts: bool, stays: bool) -> None:
        self._title, self._total, self._counts, self._stays = title, total, counts, stays
        self._start, self._done, self._text = time.monotonic(), 0.0, ""

    def show(self, done: float, text: str) -> None:
        self._done, self._text = done, text
        if self._counts and self._total and 0 < done < self._total:
            left = (time.monotonic() - self._start) * (self._total - done) / done
            text += f", about {left:,.0f} s left" if left < 120 else f", about {left / 60:,.0f} min left"
        self._draw(text, is_last=False)

    def close(self, is_complete: bool) -> None:
        if is_complete or not self._total:
            self._done, self._total = is_complete, 1
        end = f"{'ended' if is_complete else 'stopped'} after {time.monotonic() - self._start:.1f} s"
        self._draw(f"{self._text}, {end}" if self._counts else end, is_last=True)

    @abstractmethod
    def _draw(self, text: str, is_last: bool) -> None: ...


class TerminalBar(Bar):
    _live: progress.Progress | None = None

    def _draw(self, text: str, is_last: bool) -> None:
        if self._live is None:
            self._live = progress.Progress(
                progress.TextColumn(self._title, markup=False),
                progress.BarColumn(bar_width=24),
                progress.TextColumn("{task.description}", markup=False),
                console=console.Console(stderr=True),
                transient=not self._stays,
                redirect_stdout=False,
            )
            self._task = self._live.add_task(text, total=self._total)
            self._live.start()
        self._live.update(self._task, description=text, total=self._total, completed=self._done)
        if is_last:
            self._live.stop()


class NotebookBar(Bar):
    """Plain HTML, so that it needs no widgets."""

    _handle = None
    _next_drawing = 0.0

    def _draw(self, text: str, is_last: bool) -> None:
        if time.monotonic() < self._next_drawing and not is_last:
            return
        self._next_drawing = time.monotonic() + REDRAW_SECONDS
        share = f' value="{min(self._done / self._total, 1):.3f}"' if self._total else ""
        bar = f'<progress{share} style="width: 16em; margin: 0 0.5em; vertical-align: middle"></progress>'
        content = {"text/html": f"<div>{self._title} {bar} {escape(text)}</div>", "text/plain": f"{self._title} {text}"}
        if is_last and not self._stays:
            content = dict.fromkeys(content, "")
        if self._handle is None:
            self._handle = display.display(content, raw=True, display_id=True)
        else:
            self._handle.update(content, raw=True)
