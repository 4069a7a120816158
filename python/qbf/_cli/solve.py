"""`qbf solve`, which follows the QDIMACS output standard."""

from __future__ import annotations

import argparse
import signal
import warnings

from qbf._cli.common import add_input, move_lines, read_input
from qbf._cli.options import add_options, options_of
from qbf._cli.progress import ProgressLine
from qbf._errors import InputWarning
from qbf._result import Result, Stats
from qbf._solve import solve_within
from qbfcore.base.budget import Budget, Limits, Stopped

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from qbf._formula import Formula

    Moves = list[dict[Any, bool]] | None

EXIT_STATUS = {True: 10, False: 20, None: 0}
ANSWER = {True: 1, False: 0, None: -1}


def configure(parser: argparse.ArgumentParser) -> None:
    add_input(parser)
    add_options(parser)
    parser.add_argument("--certificate", dest="strategy", metavar="OUT", help="write the strategy: .aag, or .aig")
    parser.add_argument("--all", action="store_true", help="print every winning first move, one on a line")
    parser.add_argument("--json", action="store_true", help="print the result as one JSON object")
    parser.add_argument("--stats", action="store_true", help="print the counters as comment lines")
    parser.add_argument("--qdo", action="store_true", help="accepted for scripts written for other solvers")


def execute(arguments: argparse.Namespace) -> int:
    options = options_of(arguments).replace(certificate=bool(arguments.strategy))
    limits = Limits(options.timeout, options.memory_mb, whole_process=True)
    formula = None
    moves: Moves = None
    try:
        with _Interruptions(limits) as interruptions:
            formula = read_input(arguments, Budget(limits))
            interruptions.reading = False
            with ProgressLine(options.timeout, arguments.quiet) as progress:
                if arguments.scheduler is None:
                    result = solve_within(formula, options, limits, progress)
                else:
                    from qbf._distributed.conquer import solve_on

                    result = solve_on(arguments.scheduler, formula, options, limits, progress)
            if arguments.all and result.value is not None:
                from qbf._solutions import solutions_within

                moves = []
                moves.extend(solutions_within(formula, None, options.replace(certificate=False), limits))
    except (Stopped, MemoryError) as stop:
        result = Result(None, reason=getattr(stop, "reason", "memory"), stats=Stats(limits.elapsed, {}))
    print(_as_json(result, formula, moves) if arguments.json else _as_qdimacs(result, formula, moves, arguments.stats))
    if result.certificate is not None:
        result.certificate.write(arguments.strategy)
    elif result.note:
        warnings.warn(f"{result.note}: no certificate was written", InputWarning, stacklevel=1)
    return EXIT_STATUS[result.value]


class _Interruptions:
    """Turns Ctrl-C and SIGTERM into an unknown result."""

    def __init__(self, limits: Limits) -> None:
        self.limits, self.reading = limits, True

    def __enter__(self) -> _Interruptions:
        self.before = {number: signal.signal(number, self._stop) for number in (signal.SIGINT, signal.SIGTERM)}
        return self

    def __exit__(self, *_: object) -> None:
        for number, handler in self.before.items():
            signal.signal(number, handler)

    def _stop(self, *_: object) -> None:
        self.limits.interrupt()
        if self.reading:  # a read from a pipe would otherwise go on waiting
            raise Stopped("interrupted")


def _counts(formula: Formula | None) -> tuple[int, int]:
    return (0, 0) if formula is None else (formula.num_variables, len(formula.clauses))


def _as_qdimacs(result: Result, formula: Formula | None, moves: Moves, stats: bool) -> str:
    variables, clauses = _counts(formula)
    lines = [f"s cnf {ANSWER[result.value]} {variables} {clauses}"]
    if moves is None:
        lines += move_lines(result.assignment)
    for move in moves or ():
        lines.append(" ".join(["V", *(f"{'' if value else '-'}{variable}" for variable, value in move.items()), "0"]))
    if result.reason:
        lines.append(f"c unknown: {result.reason}")
    if stats:
        lines += [f"c engine {result.engine}"] if result.engine else []
        lines += [f"c {name} {round(count, 3)}" for name, count in result.stats.as_dict().items() if count]
    return "\n".join(lines)


def _as_json(result: Result, formula: Formula | None, moves: Moves) -> str:
    import json

    variables, clauses = _counts(formula)
    fields = {name: getattr(result, name) for name in ("value", "reason", "engine", "assignment")}
    fields |= {} if moves is None else {"solutions": moves}
    return json.dumps({**fields, "variables": variables, "clauses": clauses, "stats": result.stats.as_dict()})
