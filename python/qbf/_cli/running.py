"""One solve under the limits and signals of a command, and its answer in the QDIMACS output standard."""

from __future__ import annotations

import sys

from qbf._api import solve_under
from qbf._cli.common import move_line, move_lines, progress_line, read_input
from qbf._formula.formula import clause_count
from qbf._lazy import later
from qbf._results.result import Result, reason_of, unknown_result
from qbfcore.util.budget import Budget, Limits, Stopped

TYPE_CHECKING = False
if TYPE_CHECKING:
    import argparse
    import signal
    from collections.abc import Callable
    from typing import Any, TypeVar

    from qbf._formula.formula import Formula
    from qbf._options.options import Options
    from qbf._queries.regions import solutions
    from qbf._solving.tasks import Report

    T = TypeVar("T")
else:
    import _signal as signal  # without the enums, which take longer to make than a small formula to solve

    solutions = later("qbf._queries.regions.solutions")

EXIT_STATUS = {True: 10, False: 20, None: 0}
UNFINISHED = 4  # a question that has no partial answer has met a limit
ANSWER = {True: 1, False: 0, None: -1}
SIGNAL_REASONS: dict[int, str] = {
    signal.SIGINT: "interrupted",
    signal.SIGTERM: "interrupted",
    signal.SIGXCPU: "timeout",
    signal.SIGALRM: "timeout",
}


class Run:
    """Within its `with` block, a signal makes the result unknown, and cannot come between the result and its output."""

    def __init__(self, options: Options) -> None:
        self.options, self.limits = options, Limits(options.timeout, options.memory_mb, whole_process=True)
        self.formula: Formula | None = None
        self.moves: list[dict[Any, bool]] | None = None
        self._reason = "interrupted"

    def __enter__(self) -> Run:
        self._before = {number: signal.signal(number, self._stop) for number in SIGNAL_REASONS}
        return self

    def __exit__(self, *_: object) -> None:
        for number, handler in self._before.items():
            signal.signal(number, handler)

    def _stop(self, number: int, _: object) -> None:
        self._reason = SIGNAL_REASONS[number]
        self.limits.interrupt()

    def solve(self, arguments: argparse.Namespace, scheduler: str | None = None, lists_moves: bool = False) -> Result:
        try:
            self.formula = read_input(arguments, Budget(self.limits))
            with progress_line(self.options.timeout, arguments.quiet, "solving") as progress:
                result = solve_under(self.formula, self.options, self.limits, progress, scheduler, arguments.abandoned)
            if lists_moves and result.value is not None:
                options, self.moves = self.options.replace(certificate=False), []
                self.moves.extend(solutions.solutions_within(self.formula, None, options, self.limits))
        except (Stopped, MemoryError) as stop:
            result = unknown_result(stop, self.limits)
        result.reason = self.reason_for(result.reason)
        return result

    def ask(
        self,
        arguments: argparse.Namespace,
        title: str,
        question: Callable[[Formula, Options, Limits, Report | None], T],
    ) -> T | None:
        """None at a limit, which it names on standard error."""
        try:
            self.formula = read_input(arguments, Budget(self.limits))
            with progress_line(self.options.timeout, arguments.quiet, title) as progress:
                return question(self.formula, self.options, self.limits, progress)
        except (Stopped, MemoryError) as stop:
            print(f"qbf: {title} did not finish ({self.reason_for(reason_of(stop))})", file=sys.stderr)
        return None

    def reason_for(self, reason: str | None) -> str | None:
        """Some signals count as timeouts."""
        return self._reason if reason == "interrupted" else reason

    def counts(self) -> tuple[int, int]:
        """Of variables and clauses."""
        return (0, 0) if self.formula is None else (self.formula.num_variables, clause_count(self.formula))

    def qdimacs_lines(self, result: Result) -> list[str]:
        variables, clauses = self.counts()
        moves = move_lines(result.assignment) if self.moves is None else map(move_line, self.moves)
        return [f"s cnf {ANSWER[result.value]} {variables} {clauses}", *moves]
