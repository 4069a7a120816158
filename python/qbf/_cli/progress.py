"""A command's bar on a terminal, once a run has turned out to be long."""

from __future__ import annotations

from qbf._display.progress import Reporting

QUIET_SECONDS = 1.0  # a shorter run shows no bar, and so does not pay for loading one


class ProgressLine(Reporting):
    def __init__(self, timeout: float | None, quiet: bool, title: str = "working") -> None:
        super().__init__(not quiet, title, timeout, delay=QUIET_SECONDS)
