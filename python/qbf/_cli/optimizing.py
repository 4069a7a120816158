"""What `qbf minimize` and `qbf maximize` share."""

from __future__ import annotations

import argparse
import json
from typing import Any

from qbf._cli.common import add_input, progress_line, read_input, require_new_files, source_of
from qbf._cli.options import add_options, options_of
from qbf._cli.running import EXIT_STATUS, Run
from qbf._errors import OptionError, warn
from qbf._formats.table import read_data
from qbf._formula.sources import report_doubts
from qbf._queries.optimizing.objective import Literal
from qbf._queries.optimizing.search import optimize_within
from qbf._results.optimum import Optimum
from qbf._results.result import Stats, reason_of
from qbfcore.util.budget import Budget, Stopped

EVIDENCE = {
    "certificate": "write a strategy that begins with the move",
    "better": "write the formula that asks for a better move",
    "optimality": "write the strategy or the proof that shows that formula false",
}


def configure(parser: argparse.ArgumentParser) -> None:
    add_input(parser, required=True)
    parser.add_argument("objective", metavar="OBJECTIVE", help="a file with a weight and a literal on each line")
    add_options(parser, distributes=False)
    for name, summary in EVIDENCE.items():
        parser.add_argument(f"--{name}", dest=f"{name}_path", metavar="OUT", help=summary)
    parser.add_argument("--json", action="store_true", help="print the result as one JSON object")


def optimize(arguments: argparse.Namespace, maximizes: bool) -> int:
    if arguments.file == arguments.objective == "-":
        raise OptionError("only one of FILE and OBJECTIVE can be standard input")
    wanted = {name: path for name in EVIDENCE if (path := getattr(arguments, f"{name}_path"))}
    require_new_files(wanted.values(), arguments.file, arguments.objective)
    on_move = None if arguments.json else lambda best: print(f"o {best.objective}", flush=True)
    with Run(options_of(arguments).replace(certificate=bool(wanted))) as run:
        try:
            budget = Budget(run.limits)
            run.formula, weights = read_input(arguments, budget), _weights(arguments, budget)
            with progress_line(run.options.timeout, arguments.quiet, "optimising") as bar:
                best = optimize_within(run.formula, weights, maximizes, run.options, run.limits, on_move, bar)
        except (Stopped, MemoryError) as stop:
            best = Optimum(None, reason=reason_of(stop), stats=Stats(run.limits.elapsed, {}))
        best.reason = run.reason_for(best.reason)
        print(_as_json(best) if arguments.json else _as_qdimacs(best, run), flush=True)
    for name, path in wanted.items():
        if (evidence := getattr(best, name)) is None:
            warn(f"{best.note or 'no optimal move was found'}: --{name} has written nothing")
        else:
            evidence.write(path)
    return EXIT_STATUS[None if best.reason else best.value]


def _weights(arguments: argparse.Namespace, budget: Budget) -> dict[Literal, int]:
    terms, doubts, path = read_data(source_of(arguments.objective), budget, "objective")
    report_doubts(doubts, path, arguments.strict)
    weights: dict[Literal, int] = {}
    for weight, is_negated, name in terms:
        weights[Literal(name, is_negated)] = weights.get(Literal(name, is_negated), 0) + weight
    return weights


def _as_qdimacs(best: Optimum, run: Run) -> str:
    lines = run.qdimacs_lines(best)
    if best.objective is not None:
        lines.append(f"c objective {best.objective}")
    if best.optimal:
        lines.append("c optimal")
    elif best.reason:
        lines += [f"c bound {best.bound}"] * (best.bound is not None) + [f"c unknown: {best.reason}"]
    return "\n".join(lines)


def _as_json(best: Optimum) -> str:
    names = ("value", "objective", "bound", "optimal", "reason", "engine", "assignment")
    fields: dict[str, Any] = {name: getattr(best, name) for name in names}
    return json.dumps({**fields, "stats": best.stats.as_dict()})
